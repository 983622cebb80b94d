import { Remuxer, type Remuxed } from '../../src/containers/remuxer.js';
import type { AudioTrack, Demuxed, Tracks } from '../../src/containers/types.js';
import { installedOptions } from '../../src/shell/install.js';
import { outletOf } from '../../src/shell/output.js';
import { SEGMENT_SKEW } from '../../src/sound/gap-filler.js';
import type { SoundRun } from '../../src/sound/runs.js';
import { SoundPath } from '../../src/sound/sound-path.js';
import type { Warning } from '../../src/warnings.js';
import type { CurrentMedia } from './adapter.js';
import { TsReader } from './ts-reader.js';

function warn(media: CurrentMedia, warning: Warning): void {
  const element = media();
  if (element) outletOf(element).warn(warning);
}

/** A sound path that reports its warnings on a player's element. Its workers end when the signal aborts. */
export const soundPathFor = (media: CurrentMedia, signal: AbortSignal): SoundPath =>
  new SoundPath({ warn: (warning) => warn(media, warning), baseUrl: () => installedOptions().baseUrl, signal });

/**
 * Writes the pictures among some items as one segment of MP4. Given the sound track that the stream opened with, it
 * has the runs of sound too. Its tracks may differ from those of the segment before.
 */
export function remux(items: Demuxed[], runs: SoundRun[] = [], opening?: AudioTrack): Remuxed | undefined {
  const remuxer = new Remuxer();
  // Players read the times of each segment with the timescales of the playlist's initialisation segment.
  const soundOf = (run?: SoundRun) => opening && { ...(run?.track ?? opening), timescale: opening.timescale };
  let video: Tracks['video'];
  for (const item of items) {
    if (item.kind === 'tracks') {
      video = item.tracks.video ?? video;
      remuxer.push({ kind: 'tracks', tracks: { video, audio: soundOf(runs[0]) } });
    } else if (item.kind !== 'audio') {
      remuxer.push(item);
    }
  }
  for (const run of runs) {
    remuxer.push({ kind: 'tracks', tracks: { video, audio: soundOf(run) } });
    for (const sample of run.samples) remuxer.push({ kind: 'audio', sample });
  }
  return remuxer.take();
}

/** No player can demux VVC from MPEG-TS. This makes what they can play of the segments of one presentation. */
export class TsConverter {
  readonly reader = new TsReader();
  readonly sound: SoundPath;
  private readonly lifetime = new AbortController();

  constructor(private readonly media: CurrentMedia) {
    this.sound = soundPathFor(media, this.lifetime.signal);
  }

  /** Reads a segment that is to be played, and tells the element what is wrong with it. */
  read(...segment: Parameters<TsReader['read']>): Demuxed[] | undefined {
    const items = this.reader.read(...segment);
    const element = this.media();
    for (const item of items ?? []) {
      if (item.kind === 'warning') warn(this.media, item.warning);
      if (item.kind === 'damage' && element)
        outletOf(element).events$.next({ type: 'damage', time: element.currentTime, error: item.error });
    }
    return items;
  }

  /** A segment's audio in a form that the browser accepts, covering the time of every picture. */
  async soundOf(items: Demuxed[]): Promise<SoundRun[]> {
    for (const item of items) this.sound.push(item);
    return this.sound.take(SEGMENT_SKEW);
  }

  /** Leaves a segment's sound out, with a warning if it has any. */
  discardSound(items: Demuxed[]): void {
    for (const item of items) this.sound.push(item);
    this.sound.discard();
  }

  /** Ends the workers that decode sound. */
  close(): void {
    this.lifetime.abort();
  }
}
