import { Remuxer } from '../../src/containers/remuxer.js';
import type { MediaFile } from '../../src/containers/types.js';
import { portsOf } from '../../src/pipeline/output.js';
import { FileBuffer } from './file-buffer.js';
import { nextEvent } from './next-event.js';

/** How far ahead of the playhead a file is read, in seconds. */
const READ_AHEAD = 30;
/** How far back a seek can count on what was buffered, in seconds. */
const KEPT_BEHIND = 15;

/** One pass through the file, from a time to its end. */
interface Pass {
  /** Every picture from here on has been appended, or will be. */
  from: number;
  /** The decode time that has been appended so far; Infinity once all has. */
  reached: number;
  readonly cancel: AbortController;
}

/** Feeds a file to a video element as fragmented MP4, following its seeks, until `signal` aborts or reading fails. */
export async function playFile(video: HTMLVideoElement, file: MediaFile, signal: AbortSignal): Promise<void> {
  const buffer = await FileBuffer.open(video, file.duration, signal);
  const { audio } = file.tracks;
  const hasPlayableSound = !audio || buffer.canPlay(`audio/mp4; codecs="${audio.codec}"`);
  let pass: Pass;

  async function feed(current: Pass): Promise<void> {
    const { signal: cancelled } = current.cancel;
    const remuxer = new Remuxer(hasPlayableSound ? undefined : 'video');
    await buffer.clear(cancelled);
    for await (const batch of file.read(current.from)) {
      cancelled.throwIfAborted();
      let { reached } = current;
      for (const item of batch) {
        remuxer.push(item);
        if (item.kind === 'video') reached = item.sample.decodeTime;
        if (item.kind === 'damage') portsOf(video).events$.next({ type: 'damage', time: reached, error: item.error });
        if (item.kind === 'warning') portsOf(video).warn(item.warning, reached);
      }
      const remuxed = remuxer.take();
      if (remuxed) await buffer.append(remuxed, cancelled);
      current.reached = reached;
      skipGap(video, reached);
      while (reached > video.currentTime + READ_AHEAD) await nextEvent(video, ['timeupdate', 'seeking'], cancelled);
    }
    cancelled.throwIfAborted();
    current.reached = Infinity;
    buffer.end();
    skipGap(video, Infinity);
  }

  return new Promise((resolve, reject) => {
    const begin = (from: number) => {
      const cancel = new AbortController();
      feed((pass = { from, reached: from, cancel })).catch((error: unknown) => {
        if (!cancel.signal.aborted) reject(error);
      });
    };
    const on = (type: string, listener: () => void) => video.addEventListener(type, listener, { signal });
    on('seeking', () => {
      const target = video.currentTime;
      if (target >= pass.from && target <= pass.reached && rangeAt(video, target) >= 0) return;
      pass.cancel.abort();
      begin(target);
    });
    on('timeupdate', () => {
      if (!video.seeking) pass.from = Math.max(pass.from, video.currentTime - KEPT_BEHIND);
    });
    on('waiting', () => skipGap(video, pass.reached));
    on('error', () => pass.cancel.abort());
    signal.addEventListener('abort', () => resolve(pass.cancel.abort()));
    begin(0);
  });
}

/** Browsers start from a range that begins this near, and stall this near to the end of one. In seconds. */
const START_SLACK = 0.25;
const STALL_SLACK = 0.25;
/** Reordered pictures leave holes that later samples fill. One this far behind them, in seconds, is there to stay. */
const SETTLED = 3;

function rangeAt({ buffered }: HTMLVideoElement, time: number): number {
  for (let index = 0; index < buffered.length; index++) {
    if (time >= buffered.start(index) - START_SLACK && time <= buffered.end(index)) return index;
  }
  return -1;
}

/** A damaged or spliced file has gaps, at which a browser would wait for ever. */
function skipGap(video: HTMLVideoElement, reached: number): void {
  const { buffered, currentTime } = video;
  const current = rangeAt(video, currentTime);
  if (current >= 0 && (video.paused || buffered.end(current) > currentTime + STALL_SLACK)) return;
  for (let index = current + 1; index < buffered.length; index++) {
    const start = buffered.start(index);
    if (start <= currentTime) continue;
    if (reached > start + SETTLED) video.currentTime = start;
    return;
  }
}
