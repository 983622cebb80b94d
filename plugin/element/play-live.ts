import { autoplayEarly } from '../../src/compat/live-autoplay.js';
import { LiveDemuxer, type LiveOptions } from '../../src/containers/live/live-demuxer.js';
import { arrivalsOf, type Feed } from '../../src/containers/live/reconnect.js';
import type { ContainerFormat, Demuxed, Tracks } from '../../src/containers/types.js';
import { VvcError } from '../../src/errors.js';
import { registerHost } from '../../src/shell/host.js';
import { outletOf } from '../../src/shell/output.js';
import { canPlayAudio } from '../../src/sound/support.js';
import { DelayKeeper, type Reading } from './delay-keeper.js';
import { skipGap } from './gaps.js';
import { LiveWriter } from './live-writer.js';
import { nextEvent } from './next-event.js';
import type { SourceOptions } from './source-options.js';

// All in seconds.
/** How far sound may trail the pictures. A fragment of MP4 has all its pictures first. */
const MAX_SOUND_LAG = { mp4: 10, other: 3 };
/** What must stay buffered for playback not to stall. The first picture of a reordered group needs several others. */
const MARGIN = { silent: 0.06, withSound: 0.2, reordered: 0.5 };
/** How far beyond its delay a stream is buffered: one that may be a file, and a live one that is paused. */
const MAX_AHEAD = { file: 30, paused: 5 };

/** Input that is played as it comes. */
export interface LiveSource extends Feed, Pick<LiveOptions, 'mayBeFile'> {
  format: ContainerFormat;
  /** Set once the input has turned out to be a file. */
  isFile?: boolean;
}

function readingOf(video: HTMLVideoElement): Reading {
  const { buffered, currentTime: time, seeking, ownerDocument } = video;
  const awaitsPicture = video.readyState < video.HAVE_CURRENT_DATA;
  const end = buffered.length ? buffered.end(buffered.length - 1) : time;
  return { now: performance.now() / 1000, time, end, awaitsPicture, isRunning: !seeking && !ownerDocument.hidden };
}

/** Starts autoplay early, unless the browser has enough data and has chosen not to, as for an element out of view. */
function autoplayUnlessRefused(video: HTMLVideoElement, signal: AbortSignal): void {
  const undecided = new AbortController();
  const check = () => video.readyState === video.HAVE_ENOUGH_DATA && undecided.abort();
  video.addEventListener('canplay', check, { signal, once: true });
  signal.addEventListener('abort', () => undecided.abort());
  autoplayEarly(video, undecided.signal);
}

/** Plays a stream at the delay that the page asks for, until it ends, the signal aborts or it cannot go on. */
export async function playLive(video: HTMLVideoElement, source: LiveSource, options: SourceOptions): Promise<void> {
  const { signal, frameRate, audioTracks, latency } = options;
  const { format, mayBeFile } = source;
  const feed = options.keys ? (await import('./decryption.js')).decryptFeed(video, source) : source;
  signal.throwIfAborted();
  const outlet = outletOf(video);
  const keeper = new DelayKeeper();
  const demuxOptions: LiveOptions = { frameRate, canPlayAudio, mayBeFile, isLive: true };
  const demuxer = new LiveDemuxer(format, receive, demuxOptions);
  const soundLag = MAX_SOUND_LAG[format === 'mp4' ? 'mp4' : 'other'];
  const writer = new LiveWriter(video, soundLag, { onOpen, onPart: () => keeper.restart(), onAppend }, signal);
  const secondsAhead = () => demuxer.newest - video.currentTime - latency();
  let lastRate = 1;
  let lastTime = 0;

  function receive(item: Demuxed): void {
    if (item.kind === 'video') {
      if (item.sample.presentationTime < lastTime) keeper.leastMargin = MARGIN.reordered;
      lastTime = item.sample.presentationTime;
    }
    if (item.kind === 'damage') outlet.events$.next({ type: 'damage', time: video.currentTime, error: item.error });
    else if (item.kind === 'warning') outlet.warn(item.warning);
    else writer.items.push(item);
  }

  function onOpen({ audio, audioChoices = [] }: Tracks): void {
    keeper.leastMargin = Math.max(keeper.leastMargin || 0, audio ? MARGIN.withSound : MARGIN.silent);
    signal.addEventListener('abort', registerHost(video, { delay }));
    for (const type of ['timeupdate', 'waiting', 'play']) video.addEventListener(type, steer, { signal });
    autoplayUnlessRefused(video, signal);
    // The other demuxers choose their track once, from headers that do not come again.
    const canSwitch = format === 'mpeg-ts' || format === 'flv';
    const offers = audioChoices.filter(({ isPlayable, isChosen }) => (canSwitch ? isPlayable : isChosen));
    audioTracks?.offer(offers, (id) => {
      demuxOptions.audioTrackId = id;
      demuxer.interrupt();
    });
  }

  /** A file has no delay, nor has a stream that has been paused for so long that it is no longer taken in. */
  function delay(shown?: number): number | undefined {
    return source.isFile || demuxer.isIgnored ? undefined : keeper.delayAt(readingOf(video), shown);
  }

  function onAppend(): void {
    if (source.isFile || !demuxer.isInPart) keeper.restart();
    else keeper.arrive(readingOf(video), demuxer.newest);
    steer();
  }

  function steer(): void {
    if (video.paused) return keeper.rest();
    const { rate, skipTo } = keeper.steer(readingOf(video), latency());
    // What turns out to be a file keeps the rate that the page sets.
    if (rate !== lastRate) video.playbackRate = lastRate = rate;
    if (skipTo) video.currentTime = skipTo;
    skipGap(video, Infinity);
  }

  for await (const arrival of arrivalsOf(feed, signal)) {
    if (video.error) return;
    const { newest } = demuxer;
    demuxer.isIgnored = keeper.isLive && video.paused && secondsAhead() > MAX_AHEAD.paused;
    if (arrival instanceof Uint8Array) demuxer.push(arrival);
    else if (arrival === 'end') demuxer.end();
    else {
      demuxer.interrupt();
      receive({ kind: 'damage', error: arrival });
    }
    source.isFile ||= demuxer.isRepeat;
    if (demuxer.isRepeat || (mayBeFile && source.isFile && arrival === 'end')) break;
    if (writer.items.length || demuxer.newest > newest) await writer.write();
    while (!keeper.isLive && secondsAhead() > MAX_AHEAD.file) {
      source.isFile = true;
      await nextEvent(video, ['timeupdate'], signal);
    }
  }
  if (Number.isNaN(demuxer.newest)) throw new VvcError('invalid-container', 'The stream holds no VVC pictures');
  await writer.end();
}
