import { VvcError } from '../errors.js';
import { ParameterSetCarrier } from './parameter-set-carrier.js';
import { openTimeline } from './seeking/open-timeline.js';
import { StartFinder } from './seeking/start-finder.js';
import type { Timeline } from './seeking/timeline.js';
import type { ByteSource, Demuxed, DemuxOptions, MediaFile, Tracks } from './types.js';
import { MAX_REORDER, requireVideo } from './video-track.js';

/** How far before the target a seek first looks for a random-access point, in seconds. */
const FIRST_LOOK_BACK = 3;
/** Sound from further before the first picture than this, in seconds, is left out. */
const AUDIO_LEAD_IN = 0.25;

/** What the opening pictures of a file say about all of it. */
interface Opening {
  tracks: MediaFile['tracks'];
  startTime: number;
  parameterSets: Uint8Array[];
}

async function readOpening(timeline: Timeline): Promise<Opening> {
  let tracks: Opening['tracks'] | undefined;
  const times: number[] = [];
  const carrier = new ParameterSetCarrier();
  for await (const batch of timeline.readFrom(-Infinity)) {
    for (const item of batch) {
      if (item.kind === 'tracks') tracks ??= { ...item.tracks, video: requireVideo(item.tracks) };
      if (item.kind !== 'video' || times.length > MAX_REORDER) continue;
      times.push(item.sample.presentationTime);
      carrier.complete(item.sample.nalUnits);
    }
    if (times.length > MAX_REORDER) break;
  }
  if (!tracks || !times.length) throw new VvcError('invalid-container', 'The file holds no VVC pictures');
  // Pictures before 0 were cut by an edit list.
  return { tracks, startTime: Math.max(Math.min(...times), 0), parameterSets: carrier.nalUnits };
}

/** Reads from further and further back, until that takes in a random-access point for `target`. */
async function* readFor(timeline: Timeline, opening: Opening, target: number): AsyncGenerator<Demuxed[]> {
  for (let back = FIRST_LOOK_BACK; ; back *= 4) {
    const isFromStart = target - back <= opening.startTime;
    const finder = new StartFinder(target, !!opening.tracks.audio, isFromStart ? [] : opening.parameterSets);
    const batches = timeline.readFrom(isFromStart ? -Infinity : target - back);
    try {
      for (let next; finder.needsMore && !(next = await batches.next()).done;) {
        for (const item of next.value) finder.push(item);
      }
      if (finder.isFound || isFromStart) {
        yield finder.items;
        return yield* batches;
      }
    } finally {
      await batches.return(undefined);
    }
  }
}

const withLeadIn = <T extends Tracks>(tracks: T): T => ({
  ...tracks,
  audio: tracks.audio && { ...tracks.audio, leadIn: AUDIO_LEAD_IN },
});

/** Moves an item so that `startTime` becomes 0. */
function shift(item: Demuxed, startTime: number): Demuxed | [] {
  if (item.kind === 'damage' || item.kind === 'warning') return item;
  if (item.kind === 'tracks') return { ...item, tracks: withLeadIn(item.tracks) };
  const presentationTime = item.sample.presentationTime - startTime;
  if (item.kind === 'video') {
    return { ...item, sample: { ...item.sample, presentationTime, decodeTime: item.sample.decodeTime - startTime } };
  }
  return presentationTime < -AUDIO_LEAD_IN ? [] : { ...item, sample: { ...item.sample, presentationTime } };
}

/** Opens a file for playing: finds its tracks and duration, and reads it from any time. */
export async function openMediaFile(source: ByteSource, options?: DemuxOptions): Promise<MediaFile> {
  const { format, timeline } = await openTimeline(source, options);
  const opening = await readOpening(timeline);
  const { tracks, startTime } = opening;
  const span = (await timeline.endTime()) - startTime;
  return {
    format,
    tracks: withLeadIn(tracks),
    duration: span > 0 ? span : NaN,
    async *read(time) {
      const batches = time ? readFor(timeline, opening, startTime + time) : timeline.readFrom(-Infinity);
      for await (const batch of batches) yield batch.flatMap((item) => shift(item, startTime));
    },
  };
}
