import { mediaEndOf, placeEdits, type PlacedEdit } from '../timeline/edits.js';
import { SAME_TIME } from '../timeline/entry.js';
import type { ContainerFormat, Edit } from '../types.js';
import { MAX_REORDER } from '../video-track.js';
import type { Opening } from './opening.js';
import type { Ends } from './seeker.js';

/** Audio that starts or ends within this many seconds of the video counts as starting or ending with it. */
export const SOUND_MARGIN = 0.25;
/** A cut in a transport stream leaves them further apart, since video is sent well ahead of its presentation time. */
const TRANSPORT_SOUND_MARGIN = 2;

/** Which media plays when. A file without edit lists has one edit for each track. */
export interface MoviePlan {
  video: PlacedEdit[];
  audio: Edit[];
  /** NaN if it cannot be known. */
  duration: number;
  /** Whether some pictures are not shown. */
  cutsPictures: boolean;
}

const wholeFrom = (time: number): Edit => ({ start: time, end: Infinity, mediaStart: time, rate: 1 });

/** The edits of the picture, which start no earlier than it does. */
function videoEdits({ tracks, firstPicture, step, hasMendedTimes }: Opening): Edit[] {
  const [first, ...others] = tracks.video.edits ?? [];
  if (!first) return [wholeFrom(firstPicture)];
  const cut = first.mediaStart - firstPicture;
  // A muxer that gets no timestamps guesses the reordering delay, and writes an edit that would cut that many pictures.
  if (hasMendedTimes && !others.length && cut > 0 && cut < MAX_REORDER * step) {
    return [{ ...wholeFrom(firstPicture), start: first.start }];
  }
  const late = Math.max(-cut, 0);
  const start = Math.min(first.start + late / (first.rate || Infinity), first.end);
  return [{ ...first, start, mediaStart: first.mediaStart + late }, ...others];
}

/** Ends the last edit where its media does, if that is sooner or within a rounding error. */
function closeAt(edits: Edit[], mediaEnd: number, slack: number): Edit[] {
  const last = edits.at(-1)!;
  if (!(last.rate && mediaEnd > last.mediaStart && mediaEnd < mediaEndOf(last) + slack)) return edits;
  return [...edits.slice(0, -1), { ...last, end: last.start + (mediaEnd - last.mediaStart) / last.rate }];
}

/** Whether edits show all the media in a span. */
function cover(edits: readonly Edit[], start: number, end: number): boolean {
  let reached = start;
  for (const edit of [...edits].sort((a, b) => a.mediaStart - b.mediaStart)) {
    if (edit.mediaStart <= reached) reached = Math.max(reached, mediaEndOf(edit) + SAME_TIME);
  }
  return !(reached < end);
}

/** Time 0 is the first picture, unless sound or an empty edit comes well before it. */
export function planMovie(format: ContainerFormat, opening: Opening, ends: Ends): MoviePlan {
  const { tracks, firstPicture, firstSound, step } = opening;
  const margin = format === 'mpeg-ts' ? TRANSPORT_SOUND_MARGIN : SOUND_MARGIN;
  const video = closeAt(videoEdits(opening), ends.video, step / 2);
  const [{ start: pictureStart }] = video;
  const soundStart = Math.max(firstSound, format === 'mp4' ? 0 : -Infinity);
  const hasEmptyEdit = (tracks.video.edits?.[0].start ?? 0) > margin;
  const origin = hasEmptyEdit ? 0 : soundStart < pictureStart - margin ? soundStart : pictureStart;

  const audio = closeAt(tracks.audio?.edits ?? [wholeFrom(origin)], ends.audio, 0);
  const [pictureEnd, soundEnd] = [video.at(-1)!.end, audio.at(-1)!.end];
  const end = Number.isFinite(soundEnd) && soundEnd > pictureEnd + margin ? soundEnd : pictureEnd;
  const move = (edit: Edit) => ({ ...edit, start: edit.start - origin, end: edit.end - origin });
  return {
    video: placeEdits(video.map(move), end - origin),
    audio: audio.map(move),
    duration: Number.isFinite(end) && end > origin ? end - origin : NaN,
    cutsPictures: !cover(video, firstPicture + step / 2, ends.video - step),
  };
}
