import { planMovie, SOUND_MARGIN, type MoviePlan } from './seeking/movie-plan.js';
import { openSeeker } from './seeking/open-seeker.js';
import { readOpening } from './seeking/opening.js';
import { readEdit } from './seeking/read-edit.js';
import { readFor } from './seeking/read-for.js';
import { CUT_PICTURES, CUT_SOUND } from './timeline/warnings.js';
import type { ByteSource, Demuxed, DemuxOptions, MediaFile, Tracks } from './types.js';

const withLeadIn = <T extends Tracks>(tracks: T): T => ({
  ...tracks,
  audio: tracks.audio && { ...tracks.audio, leadIn: SOUND_MARGIN },
});

function warningsOf({ cutsPictures, audio }: MoviePlan): Demuxed[] {
  const warnings = [cutsPictures && CUT_PICTURES, audio.some(({ rate }) => rate !== 1) && CUT_SOUND];
  return warnings.flatMap((warning) => (warning ? { kind: 'warning', warning } : []));
}

/** Opens a file for playing: finds its tracks and duration, and reads it from any time. */
export async function openMediaFile(source: ByteSource, options?: DemuxOptions): Promise<MediaFile> {
  const { format, seeker } = await openSeeker(source, options);
  const opening = await readOpening(seeker);
  const ends = await seeker.findEnds(opening.parameterSets);
  // A browser has to be told of the sound before the first picture, however late it joins.
  if (!opening.tracks.audio) Object.assign(opening.tracks, ends.sound);
  const plan = planMovie(format, opening, ends);
  const readMedia = (time: number) => readFor(seeker, opening, time);
  return {
    format,
    tracks: withLeadIn(opening.tracks),
    duration: plan.duration,
    async *read(time = 0) {
      const warnings = warningsOf(plan);
      const first = plan.video.findLastIndex(({ from }) => from <= time);
      for (const edit of plan.video.slice(Math.max(first, 0))) {
        for await (const batch of readEdit(readMedia, plan, edit, time)) {
          const items = batch.map((item) =>
            item.kind === 'tracks' ? { ...item, tracks: withLeadIn(item.tracks) } : item,
          );
          yield [...items, ...warnings.splice(0)];
        }
      }
    },
  };
}
