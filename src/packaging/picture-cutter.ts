import { SAME_TIME } from '../containers/timeline/entry.js';
import { LIMITS } from '../limits.js';
import { misfit, showTime } from './faults.js';
import { perSecond, showFrameRate } from './inputs/frame-rate.js';
import { Lookahead } from './lookahead.js';
import type { PictureTrack, Sample } from './types.js';

/** Give up if the renditions share no random-access point within this many segments or groups. */
const PATIENCE = 3;

/** One rendition, read a group of pictures at a time. */
class Rendition {
  /** The segment so far. */
  samples: Sample[] = [];
  /** Where the groups in it end, in seconds. */
  ends: number[] = [];
  end = 0;
  longestGroup = 0;
  isDone = false;
  private bytes = 0;
  private readonly ahead: Lookahead<Sample>;

  constructor(readonly track: PictureTrack) {
    this.ahead = new Lookahead(track.samples);
  }

  async readGroup(): Promise<void> {
    const { track, ahead } = this;
    const group = await ahead.takeWhile(({ sapType, data }, index) => {
      if (index && sapType) return false;
      if ((this.bytes += data.length) <= LIMITS.boxBytes) return true;
      const cause = `The segment that goes on from ${showTime(this.end)} would pass ${LIMITS.boxBytes} bytes`;
      throw misfit(`${cause}: it needs more random-access points, or shorter segments`, track.source);
    });
    for (const sample of group) this.samples.push(sample);
    const { decodeTime, duration } = group.at(-1)!;
    const end = (decodeTime + duration) / track.timescale;
    this.longestGroup = Math.max(this.longestGroup, end - this.end);
    this.ends.push((this.end = end));
    this.isDone = !(await ahead.peek());
  }

  take(): Sample[] {
    this.bytes = 0;
    this.ends = [];
    return this.samples.splice(0);
  }
}

/** A rendition may have a whole fraction of the highest rate, and so share its random-access points. */
function checkFrameRates(tracks: readonly PictureTrack[]): void {
  const fastest = tracks.reduce((a, b) => (perSecond(b.frameRate) > perSecond(a.frameRate) ? b : a));
  for (const { source, frameRate } of tracks) {
    const ratio = perSecond(fastest.frameRate) / perSecond(frameRate);
    if (Math.abs(ratio - Math.round(ratio)) < 1e-4) continue;
    const other = `${fastest.source} has ${showFrameRate(fastest.frameRate)}`;
    throw misfit(`It has ${showFrameRate(frameRate)} pictures a second, and ${other}`, source);
  }
}

/** Throws if a rendition has ended more than a picture before another. */
function checkLengths(renditions: readonly Rendition[]): void {
  const slack = Math.max(...renditions.map(({ track }) => 1 / perSecond(track.frameRate))) + SAME_TIME;
  for (const { isDone, end, track } of renditions) {
    const longer = isDone && renditions.find((other) => other.end > end + slack);
    if (longer) throw misfit(`It ends at ${showTime(end)}, and ${longer.track.source} goes on`, track.source);
  }
}

/** Throws if a rendition lacks a random-access point that another has in the segment so far. */
function checkPoints(renditions: readonly Rendition[]): void {
  const reached = Math.min(...renditions.map(({ end }) => end)) - SAME_TIME;
  for (const { track, ends } of renditions) {
    for (const time of ends.filter((end) => end < reached)) {
      const lacking = renditions.find((other) => other.ends.every((end) => Math.abs(end - time) > SAME_TIME));
      if (!lacking) continue;
      const cause = `Its random-access points are not those of ${track.source}, which starts a group at ${showTime(time)}`;
      throw misfit(`${cause}: encode both with the same intra period`, lacking.track.source);
    }
  }
}

/**
 * Cuts all renditions at the random-access points that they share, each nearest to `target` seconds after the last.
 * A segment starts with the first picture that it shows, which may be a leading one.
 */
export async function* cutPictures(
  tracks: readonly PictureTrack[],
  target: number,
): AsyncGenerator<{ segments: Sample[][]; end: number; isLast: boolean }> {
  checkFrameRates(tracks);
  const renditions = tracks.map((track) => new Rendition(track));
  let [start, shared] = [0, 0];
  for (;;) {
    const unfinished = renditions.filter(({ isDone }) => !isDone);
    await unfinished.reduce((a, b) => (b.end < a.end ? b : a)).readGroup();
    checkLengths(renditions);
    const end = Math.max(...renditions.map((rendition) => rendition.end));
    if (renditions.every(({ isDone }) => isDone)) {
      if (!shared && end > 1.5 * target) checkPoints(renditions);
      return yield { segments: renditions.map((rendition) => rendition.take()), end, isLast: true };
    }
    if (
      renditions.every((rendition) => !rendition.isDone && rendition.end > end - SAME_TIME && rendition.ends.length)
    ) {
      // The next shared point is expected as far after this one as this is after the last.
      const isNearest = end - start + (end - shared) / 2 >= target;
      shared = end;
      if (!isNearest) continue;
      yield { segments: renditions.map((rendition) => rendition.take()), end, isLast: false };
      start = end;
    } else if (end - shared > PATIENCE * Math.max(target, ...renditions.map(({ longestGroup }) => longestGroup))) {
      checkPoints(renditions);
    }
  }
}
