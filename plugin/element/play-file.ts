import { mimeTypeOf } from '../../src/containers/remuxer.js';
import type { MediaFile } from '../../src/containers/types.js';
import { sizeOf } from '../../src/containers/video-track.js';
import { installedOptions } from '../../src/shell/install.js';
import { outletOf } from '../../src/shell/output.js';
import { SoundPath } from '../../src/sound/sound-path.js';
import { soundTypeOf } from '../../src/sound/support.js';
import { PRELOADED_SECONDS } from './demand.js';
import { FileBuffer } from './file-buffer.js';
import { FileWriter } from './file-writer.js';
import { rangeAt, secondsAhead, skipGap, STALL_SLACK } from './gaps.js';
import type { SourceOptions } from './source-options.js';

/** How far ahead of the playhead a file is read, in seconds. */
const READ_AHEAD = 30;
/** Stopping a preload before this many bytes of video would save nothing, because one request fetches more. */
const MIN_PRELOADED_BYTES = 128 * 1024;
/** How far back a seek can count on what was buffered, in seconds. */
const KEPT_BEHIND = 15;
/** How far sound may trail the pictures in a file, in seconds. A fragment of MP4 has all its pictures first. */
const MAX_SOUND_LAG = { mp4: 20, other: 6 };

/** One pass through the file, from a time to its end. */
interface Pass {
  /** Every picture from here on has been appended, or will be. */
  from: number;
  /** The decode time that has been appended so far; Infinity once all has. */
  reached: number;
  readonly cancel: AbortController;
}

/**
 * Feeds a file to a video element, following its seeks, until the signal aborts or reading fails.
 * `reopen` gives the same file with another sound track.
 */
export async function playFile(
  video: HTMLVideoElement,
  file: MediaFile,
  reopen: (audioTrackId: number) => Promise<MediaFile>,
  { signal, audioTracks, demand }: SourceOptions,
): Promise<void> {
  const outlet = outletOf(video);
  const sound = new SoundPath({ warn: outlet.warn.bind(outlet), baseUrl: () => installedOptions().baseUrl, signal });
  const hasSound = file.tracks.audio !== undefined;
  const soundLag = MAX_SOUND_LAG[file.format === 'mp4' ? 'mp4' : 'other'];
  const buffer = await FileBuffer.open(video, file.duration, signal);
  sound.push({ kind: 'tracks', tracks: file.tracks });
  buffer.text.push({ kind: 'tracks', tracks: file.tracks });
  buffer.addTrack('video', mimeTypeOf({ video: file.tracks.video }), signal);
  if (hasSound) buffer.addTrack('audio', soundTypeOf(sound.openingTrack), signal);
  let chosenFile = Promise.resolve(file);
  let pass: Pass;

  const hasEnough = (reached: number) =>
    reached > video.currentTime + READ_AHEAD || (!buffer.isStreaming && secondsAhead(video) > STALL_SLACK);

  async function feed(current: Pass, readsFrom: number, clears: boolean): Promise<void> {
    const { signal: cancelled } = current.cancel;
    const writer = new FileWriter(buffer, sound, hasSound, cancelled);
    const source = await chosenFile;
    let bytes = 0;
    const isPreloaded = () =>
      !demand.isForAll && bytes > MIN_PRELOADED_BYTES && secondsAhead(video) > PRELOADED_SECONDS;
    if (clears) await buffer.clear(cancelled);
    await buffer.setWindow(0, Infinity, cancelled);
    while (hasEnough(readsFrom)) await buffer.change(cancelled);
    cancelled.throwIfAborted();
    sound.restart(readsFrom);
    for await (const batch of source.read(readsFrom)) {
      cancelled.throwIfAborted();
      let { reached } = current;
      for (const item of batch) {
        if (item.kind === 'edit') await writer.startEdit(item.start, item.end);
        else writer.push(item);
        if (item.kind === 'video') [reached, bytes] = [item.sample.decodeTime, bytes + sizeOf(item.sample)];
        if (item.kind === 'damage') outlet.events$.next({ type: 'damage', time: reached, error: item.error });
        if (item.kind === 'warning') outlet.warn(item.warning, reached);
      }
      await writer.append(soundLag);
      current.reached = reached;
      skipGap(video, reached);
      while (isPreloaded()) await Promise.race([buffer.change(cancelled), demand.forAll]);
      while (hasEnough(reached)) await buffer.change(cancelled);
    }
    await writer.append(0);
    cancelled.throwIfAborted();
    current.reached = Infinity;
    buffer.end();
    skipGap(video, Infinity);
  }

  return new Promise((resolve, reject) => {
    /** With `keepsFrom`, what is buffered from then on stays. */
    const begin = (readsFrom: number, keepsFrom?: number) => {
      const cancel = new AbortController();
      pass?.cancel.abort();
      pass = { from: keepsFrom ?? readsFrom, reached: readsFrom, cancel };
      feed(pass, readsFrom, keepsFrom === undefined).catch((error: unknown) => {
        if (!cancel.signal.aborted) reject(error);
      });
    };
    const on = (type: string, listener: () => void) => video.addEventListener(type, listener, { signal });
    let changesTrack = false;
    // Only a seek makes the browser drop the sound that it has decoded ahead.
    const seekForTrack = (time = video.currentTime) => changesTrack && (video.currentTime = time);
    on('play', () => seekForTrack());
    on('seeking', () => {
      const target = video.currentTime;
      if (changesTrack || target < pass.from || target > pass.reached || rangeAt(video, target) < 0) begin(target);
      changesTrack = false;
    });
    on('timeupdate', () => {
      if (!video.seeking) pass.from = Math.max(pass.from, video.currentTime - KEPT_BEHIND);
    });
    on('waiting', () => skipGap(video, pass.reached));
    on('error', () => pass.cancel.abort());
    signal.addEventListener('abort', () => resolve(pass.cancel.abort()));
    buffer.onEvicted = ([start, end]) => {
      const needed = Math.max(start, video.currentTime);
      if (needed < Math.min(end, pass.reached)) begin(needed, pass.from);
    };

    const playable = file.tracks.audioChoices?.filter(({ isPlayable }) => isPlayable) ?? [];
    audioTracks?.offer(playable, async (id) => {
      const opening = (chosenFile = reopen(id));
      await opening.catch(() => {});
      if (opening !== chosenFile || signal.aborted) return;
      if (video.readyState === video.HAVE_NOTHING) return begin(0);
      changesTrack = true;
      // A seek would remove the poster, so in that case wait until playback starts.
      if (!video.poster || !video.paused || video.played.length) seekForTrack();
    });
    begin(0);
  });
}
