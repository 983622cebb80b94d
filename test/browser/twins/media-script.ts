// Runs in the page: makes calls on the element `#video`, and logs what a page could notice of them.
import { readImage } from '../support/recorder.js';
import { FRAME_RATE } from '../support/test-card.js';

/** Four segments of 64 frames. */
export interface Stream {
  type: string;
  init: string;
  segments: string[];
  /** The same as one file. */
  file: string;
  firstFrame: number;
}

export type Call = [verb: keyof typeof VERBS, value?: number];

const EVENTS = 'abort emptied loadstart loadedmetadata loadeddata play pause seeking seeked ratechange ended error';
const SEGMENT_SECONDS = 64 / FRAME_RATE;
const QUIET_MILLISECONDS = 120;

const video = document.querySelector<HTMLVideoElement>('#video')!;
const sleep = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const next = (target: EventTarget, type: string) =>
  new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));

let stream: Stream;
let pieces: ArrayBuffer[];
let source: MediaSource;
let buffer: SourceBuffer;
/** What the present step has brought: the element's events, the ends of `play`, and the SourceBuffer's updates. */
let log: string[] = [];
let promises: string[] = [];
let updates: string[] = [];
let sourceCount = 0;
let pendingPlays = 0;

/** Logs a SourceBuffer's events apart, since their order against the element's is not defined. */
async function update(call: () => void): Promise<void> {
  const events: string[] = [];
  const listening = new AbortController();
  for (const type of ['updatestart', 'update', 'abort', 'error']) {
    buffer.addEventListener(type, () => events.push(type), { signal: listening.signal });
  }
  call();
  await next(buffer, 'updateend');
  listening.abort();
  const { buffered } = buffer;
  const spans = Array.from(buffered as never, (_, i) => [buffered.start(i), buffered.end(i)]);
  updates.push(`${events} ${spans.flat().map((time) => Math.round(time * FRAME_RATE))} ${source.readyState}`);
}

const append = (index: number) => update(() => buffer.appendBuffer(pieces[index]));

const VERBS = {
  play() {
    pendingPlays++;
    const outcome = video.play().then(
      () => 'resolved',
      ({ name }) => name,
    );
    void outcome.then((name) => (pendingPlays--, promises.push(name)));
  },
  pause: () => video.pause(),
  seek: (frame: number) => void (video.currentTime = (frame + 0.5) / FRAME_RATE),
  rate: (rate: number) => void (video.playbackRate = rate),

  defaultRate: (rate: number) => void (video.defaultPlaybackRate = rate),

  load: () => video.load(),
  changeFile: () => void (video.src = `${stream.file}?${++sourceCount}`),
  /** Takes the element out of the page and puts it back, as a framework does. */
  move: () => document.body.prepend(video),
  unload() {
    video.removeAttribute('src');
    video.load();
  },

  async changeMediaSource() {
    video.src = URL.createObjectURL((source = new MediaSource()));
    await next(source, 'sourceopen');
    const loaded = next(video, 'loadeddata');
    buffer = source.addSourceBuffer(stream.type);
    for (const index of pieces.keys()) await append(index);
    await loaded;
  },
  /** Removes one of the segments and appends it again. */
  async remove(index: number) {
    await update(() =>
      buffer.remove(index * SEGMENT_SECONDS - 0.001 * Math.sign(index), (index + 1) * SEGMENT_SECONDS - 0.001),
    );
    await append(index + 1);
  },
  /** Aborts an append in mid-segment, and makes it again. */
  async abort(index: number) {
    await update(() => {
      buffer.appendBuffer(pieces[index + 1].slice(0, 40));
      buffer.abort();
    });
    await append(index + 1);
  },
  endOfStream: () => source.endOfStream(),
};

async function settle(): Promise<void> {
  const isBusy = () => video.hasAttribute('src') && (video.seeking || video.readyState < 3 || pendingPlays > 0);
  for (let count = -1, rounds = 0; count !== log.length || isBusy(); rounds++) {
    if (rounds > 150) return void log.push(`stuck: seeking ${video.seeking}, readyState ${video.readyState}`);
    count = isBusy() ? -1 : log.length;
    await sleep(QUIET_MILLISECONDS);
  }
}

function state() {
  const { paused, seeking, ended, playbackRate, videoWidth, duration, currentTime, error } = video;
  const { frame } = videoWidth ? readImage((video as any).nativeEl ?? video) : { frame: null };
  // A pause falls anywhere between two frames.
  const showsItsTime = paused && frame !== null && Math.abs(frame - stream.firstFrame - currentTime * FRAME_RATE) < 4;
  return {
    paused,
    seeking,
    ended,
    playbackRate,
    videoWidth,
    duration: duration.toFixed(1),
    showsItsTime,
    error: error?.code,
  };
}

/** Makes the calls of each step in one task, and waits for the element to come to rest. Gives an entry for each step. */
export async function run(script: Call[][], chosen: Stream): Promise<object[]> {
  stream = chosen;
  pieces = await Promise.all([stream.init, ...stream.segments].map(async (url) => (await fetch(url)).arrayBuffer()));
  for (const type of EVENTS.split(' ')) video.addEventListener(type, () => log.push(type));
  const entries: object[] = [];
  for (const calls of script) {
    [log, promises, updates] = [[], [], []];
    for (const [verb, value] of calls) {
      try {
        const work = VERBS[verb](value!);
        if (work instanceof Promise) await work;
      } catch (error) {
        log.push(`${verb} threw ${(error as Error).name}`);
      }
    }
    await settle();
    // Changes of rate in one task are announced once.
    const events = log.filter((type, i) => type !== 'ratechange' || log[i - 1] !== type).join(' ');
    entries.push({ calls: calls.join(' '), events, promises, updates, ...state() });
  }
  return entries;
}
