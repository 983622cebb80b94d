import { mediaEndOf, mediaTimeAt, PicturePlacer, placeSound, placeText, type PlacedEdit } from '../timeline/edits.js';
import type { AudioSample, Demuxed, Edit } from '../types.js';
import { SOUND_MARGIN, type MoviePlan } from './movie-plan.js';

/** Demuxes from a random-access point for a media time, to the end of the file. */
type ReadMedia = (time: number) => AsyncGenerator<Demuxed[]>;

/** The samples of two tracks lie at most this many seconds apart in a read. */
const MAX_SKEW = 5;
/** Keeps the rounding of times from putting a picture at the edge of a span outside it. */
const SPAN_SLACK = 1e-4;

/** Reads the sound of some edits, each from its own place in the file, for a span of the movie. */
async function* readSound(readMedia: ReadMedia, edits: Edit[], from: number, until: number) {
  for (const edit of edits.filter(({ start, end, rate }) => rate === 1 && start < until && end > from)) {
    const [mediaFrom, mediaUntil] = [mediaTimeAt(edit, from), Math.min(mediaEndOf(edit), mediaTimeAt(edit, until))];
    for await (const batch of readMedia(mediaFrom)) {
      const samples = batch.flatMap((item) => (item.kind === 'audio' ? item.sample : []));
      const isInside = ({ presentationTime: time, duration }: AudioSample) =>
        time + duration / 2 >= mediaFrom && time + duration / 2 < mediaUntil;
      yield* samples.filter(isInside).map((sample) => placeSound(sample, edit));
      const isPast = (item: Demuxed) =>
        'sample' in item &&
        item.kind !== 'text' &&
        item.sample.presentationTime > mediaUntil + (item.kind === 'video' ? MAX_SKEW : 0);
      if (batch.some(isPast)) break;
    }
  }
}

/** Reads one edit of the picture from a time of the movie on, with the sound that goes with it. */
export async function* readEdit(
  readMedia: ReadMedia,
  plan: MoviePlan,
  edit: PlacedEdit,
  time: number,
): AsyncGenerator<Demuxed[]> {
  const pictures = new PicturePlacer(edit);
  // As a rule the sound lies beside its pictures. Where either track is spliced, it takes a read of its own.
  const [soundEdit] = plan.audio;
  const isSpliced = plan.video.length > 1 || plan.audio.length > 1 || edit.rate !== 1 || soundEdit.rate !== 1;
  const sound = readSound(readMedia, isSpliced ? plan.audio : [], Math.max(time - SOUND_MARGIN, edit.from), edit.until);
  let nextSound = await sound.next();
  const takeSound = async (until: number) => {
    const items: Demuxed[] = [];
    for (; !nextSound.done && nextSound.value.presentationTime < until; nextSound = await sound.next()) {
      items.push({ kind: 'audio', sample: nextSound.value });
    }
    return items;
  };

  const span: Demuxed = { kind: 'edit', start: Math.max(edit.from - SPAN_SLACK, 0), end: edit.until + SPAN_SLACK };
  const opening = isSpliced || plan.cutsPictures ? [span] : [];
  const place = (item: Demuxed): Demuxed[] => {
    if (item.kind === 'video') return pictures.isDone ? [] : pictures.place(item.sample);
    if (item.kind === 'text') return placeText(item.sample, edit);
    if (item.kind !== 'audio') return [item, ...(item.kind === 'tracks' ? opening.splice(0) : [])];
    const sample = placeSound(item.sample, soundEdit);
    const isHeard =
      sample.presentationTime >= soundEdit.start - SOUND_MARGIN && sample.presentationTime < soundEdit.end;
    return !isSpliced && isHeard && sample.presentationTime >= -SOUND_MARGIN ? [{ kind: 'audio', sample }] : [];
  };
  const mediaEnd = Math.max(mediaEndOf(edit), isSpliced ? -Infinity : mediaTimeAt(soundEdit, edit.until) + MAX_SKEW);
  const isPastEnd = (item: Demuxed) => item.kind === 'video' && item.sample.decodeTime > mediaEnd;

  try {
    // Sound that comes before the first picture is found from there.
    const mediaTime = time < edit.start && !isSpliced ? -Infinity : mediaTimeAt(edit, time);
    for await (const batch of readMedia(mediaTime)) {
      const items = batch.flatMap(place);
      const reached = items.findLast((item) => item.kind === 'video')?.sample.decodeTime ?? -Infinity;
      if (items.length) yield [...items, ...(await takeSound(reached))];
      if (pictures.isDone && batch.some(isPastEnd)) break;
    }
    if (!nextSound.done) yield await takeSound(Infinity);
  } finally {
    await sound.return();
  }
}
