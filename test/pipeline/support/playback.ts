import { setMaxListeners } from 'node:events';
import { Observable, share, Subject } from 'rxjs';
import { expect, onTestFinished, vi } from 'vitest';
import { DecoderPort } from '../../../src/pipeline/decoder-port.js';
import type { FrameNotice, FromPlayer, ToPlayer } from '../../../src/pipeline/protocol.js';
import { Room } from '../../../src/pipeline/room.js';
import { serve } from '../../../src/pipeline/serve.js';
import type { VvcEvent } from '../../../src/pipeline/types.js';
import { Easel } from '../../../src/render/easel.js';
import { outletOf } from '../../../src/shell/output.js';
import { play } from '../../../src/shell/play.js';
import { frameAt, timeOf, type TestStore } from '../../mse/samples.js';
import { FakeDecoder, type Machine } from './fake-decoder.js';
import { FakeElement } from './fake-element.js';
import { FakeSurface } from './fake-surface.js';

const EVENTS = 'loadeddata canplay playing waiting seeking seeked ratechange pause ended error'.split(' ');

export const range = (start: number, end: number) => Array.from({ length: end - start }, (_, i) => start + i);

// Node warns of more than ten listeners on one signal.
setMaxListeners(100);

/** A test may change it, until it ends. */
export const screen = { hertz: 62.5 };

const screen$ = new Observable<void>((subscriber) => {
  const period = 1000 / screen.hertz;
  let timer: ReturnType<typeof setTimeout>;
  const wait = () => (timer = setTimeout(refresh, Math.ceil(period - (performance.now() % period))));
  const refresh = () => (wait(), subscriber.next());
  wait();
  return () => clearTimeout(timer);
}).pipe(share());

const viewWatchers = new Map<unknown, (entries: object[]) => void>();
/** What the players of the present test share, as those of a page do. */
let page: { room: Room; ends: (() => void)[]; decoders: FakeDecoder[]; isBlocked: boolean } | undefined;

/** Starts virtual time. The test fails if a frame or a timer is left when it ends. */
function openPage() {
  vi.useFakeTimers();
  for (const name of ['VideoPlaybackQuality', 'MediaError']) vi.stubGlobal(name, class {});
  vi.stubGlobal('IntersectionObserver', function (callback) {
    return { observe: (element) => viewWatchers.set(element, callback), disconnect() {} };
  });
  vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(async () => {
    const { ends, decoders } = page!;
    for (const end of ends) end();
    await vi.advanceTimersByTimeAsync(1000);
    const left = { frames: decoders.reduce((sum, { openFrames }) => sum + openFrames, 0), timers: vi.getTimerCount() };
    page = undefined;
    screen.hertz = 62.5;
    viewWatchers.clear();
    vi.useRealTimers();
    vi.unstubAllGlobals();
    expect(left).toEqual({ frames: 0, timers: 0 });
  });
  return { room: new Room(), ends: [], decoders: [], isBlocked: false };
}

/** Passes messages on in order, a task later, and not while `isBlocked` says so. */
function channel<T>(receiver: Subject<T>, isBlocked = () => false): (message: T) => void {
  const queue: T[] = [];
  const deliver = () => {
    if (isBlocked()) setTimeout(deliver, 1);
    else for (const message of queue.splice(0)) receiver.next(message);
  };
  return (message) => void (queue.push(message) === 1 && setTimeout(deliver));
}

/** Runs the real shell and pipeline over a store of `frames` frames, on virtual time, with a fake element, decoder and surface. */
export function startPlayback(store: TestStore, frames: number, millisecondsPerPicture = 2) {
  const shared = (page ??= openPage());
  const element = new FakeElement(timeOf(frames));
  const video = element as unknown as HTMLVideoElement;
  const outlet = outletOf(video);
  const machine: Machine = { millisecondsPerPicture };
  const seen = {
    frames: [] as number[],
    lags: [] as number[],
    /** What went on screen, on either canvas, and how late. */
    painted: [] as { frame: number; lag: number }[],
    events: [] as VvcEvent[],
    fired: [] as string[],
    get prepared() {
      return decoder.drawings;
    },
  };
  outlet.frames$.subscribe(({ time }) => (seen.frames.push(frameAt(time)), seen.lags.push(video.currentTime - time)));
  outlet.events$.subscribe((event) => seen.events.push(event));
  const onPaint = (time: number) => {
    if (seen.painted.at(-1)?.frame !== frameAt(time))
      seen.painted.push({ frame: frameAt(time), lag: video.currentTime - time });
  };

  let decoder!: FakeDecoder;
  const [toPlayer$, fromPlayer$] = [new Subject<ToPlayer>(), new Subject<FromPlayer>()];
  const port = new DecoderPort((init) => (decoder = new FakeDecoder(init, machine)), {});
  const parts = { samples: store, decoder: port, easel: new Easel<FrameNotice>(), room: shared.room, screen$ };
  const subscription = serve(toPlayer$, parts).subscribe(channel(fromPlayer$, () => shared.isBlocked));
  const send = channel(toPlayer$);
  const feeder = { faults$: new Subject<any>(), warnings$: new Subject<any>() };
  const surface = new FakeSurface(element, (message) => send({ type: 'easel', message }), onPaint);
  subscription.add(
    play(video, { player: { send, messages$: fromPlayer$ }, feeder, surface, canvas: {} as any }).subscribe(),
  );
  // Node has no capture phase, so the page's listeners have to come after the shell's.
  for (const type of EVENTS) element.addEventListener(type, () => seen.fired.push(type));
  shared.decoders.push(decoder);
  shared.ends.push(() => (subscription.unsubscribe(), element.pause()));

  const wait = (seconds: number) => vi.advanceTimersByTimeAsync(1000 * seconds);
  async function until(condition: () => unknown, seconds = 120) {
    for (const end = performance.now() + 1000 * seconds; !condition(); await wait(0.004)) {
      if (performance.now() > end) throw new Error(`Gave up on ${condition} at ${video.currentTime} s`);
    }
  }

  return {
    element,
    outlet,
    feeder,
    surface,
    decoder,
    machine,
    seen,
    subscription,
    wait,
    until,
    dropped: () => video.getVideoPlaybackQuality().droppedVideoFrames,
    eventsOf: <T extends VvcEvent['type']>(type: T) => seen.events.filter((event) => event.type === type),
    setInView: (isIntersecting: boolean) => viewWatchers.get(element)!([{ isIntersecting }]),
    /** Keeps the worker's messages from the page for a time, as a long task does. */
    async block(seconds: number) {
      shared.isBlocked = true;
      await wait(seconds);
      shared.isBlocked = false;
    },
    /** Gives the frame that is on screen at `seeked`. */
    async seek(frame: number) {
      let shown: number | undefined;
      element.addEventListener('seeked', () => (shown = seen.frames.at(-1)), { once: true });
      element.currentTime = timeOf(frame + 0.5);
      await until(() => shown !== undefined);
      return shown;
    },
    /** Gives the frames that have been shown by the time of `ended`. */
    async playToEnd() {
      let shown: number[] | undefined;
      element.addEventListener('ended', () => (shown = [...seen.frames]), { once: true });
      element.play();
      await until(() => shown, 600);
      return shown!;
    },
  };
}
