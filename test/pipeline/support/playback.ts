import { setMaxListeners } from 'node:events';
import { Subject } from 'rxjs';
import { expect, onTestFinished, vi } from 'vitest';
import { outletOf } from '../../../src/shell/output.js';
import { play } from '../../../src/pipeline/play.js';
import type { VvcEvent } from '../../../src/pipeline/types.js';
import { Refreshes } from '../../../src/render/refreshes.js';
import type { PreparedPicture, Surface } from '../../../src/render/surface.js';
import { frameAt, timeOf, type TestStore } from '../../mse/samples.js';
import { FakeDecoder, type Machine } from './fake-decoder.js';
import { FakeElement } from './fake-element.js';

const REFRESH_MILLISECONDS = 16;
const PREPARE_MILLISECONDS = 10;
const EVENTS = 'loadeddata canplay playing waiting seeking seeked ratechange pause ended error'.split(' ');

export const range = (start: number, end: number) => Array.from({ length: end - start }, (_, i) => start + i);

// Node warns of more than ten listeners on one signal.
setMaxListeners(100);

function useVirtualTime(): void {
  vi.useFakeTimers();
  const untilRefresh = () => REFRESH_MILLISECONDS - (performance.now() % REFRESH_MILLISECONDS);
  vi.stubGlobal('requestAnimationFrame', (callback: () => void) => setTimeout(callback, untilRefresh()));
  vi.stubGlobal('cancelAnimationFrame', clearTimeout);
  for (const name of ['VideoPlaybackQuality', 'MediaError']) vi.stubGlobal(name, class {});
  vi.spyOn(console, 'warn').mockImplementation(() => {});
}

function fakeSurface(onPrepare: () => void): Surface {
  let shown: PreparedPicture | undefined;
  const prepare: Surface['prepare'] = (frame) => {
    onPrepare();
    const picture = { displayWidth: frame.width, displayHeight: frame.height, close: frame.close };
    return new Promise((resolve) => setTimeout(resolve, PREPARE_MILLISECONDS, picture));
  };
  const show = (picture?: PreparedPicture) => (shown?.close(), void (shown = picture));
  const watchRefreshes: Surface['watchRefreshes'] = (listener) => new Refreshes().watch(listener);
  const idle = { canvas: {}, setVisible() {}, keepFullSize() {} };
  return { ...idle, prepare, show, watchRefreshes, destroy: () => show() } as unknown as Surface;
}

/**
 * Runs the real pipeline over a store of `frames` frames, on virtual time, with a fake element, decoder and surface.
 * The test fails if a frame or a timer is left when it ends.
 */
export function startPlayback(store: TestStore, frames: number, millisecondsPerPicture = 2) {
  useVirtualTime();
  const element = new FakeElement(timeOf(frames));
  const video = element as unknown as HTMLVideoElement;
  const outlet = outletOf(video);
  const machine: Machine = { millisecondsPerPicture };
  const seen = {
    frames: [] as number[],
    lags: [] as number[],
    events: [] as VvcEvent[],
    fired: [] as string[],
    prepared: 0,
  };
  outlet.frames$.subscribe(({ time }) => (seen.frames.push(frameAt(time)), seen.lags.push(video.currentTime - time)));
  outlet.events$.subscribe((event) => seen.events.push(event));

  let decoder!: FakeDecoder;
  const source = { video, store, faults$: new Subject(), warnings$: new Subject() } as Parameters<typeof play>[0];
  const subscription = play(source, {
    createDecoder: (init) => (decoder = new FakeDecoder(init, machine)),
    createSurface: () => fakeSurface(() => seen.prepared++),
    options: {},
  }).subscribe();
  // Node has no capture phase, so the page's listeners have to come after the pipeline's.
  for (const type of EVENTS) element.addEventListener(type, () => seen.fired.push(type));

  const wait = (seconds: number) => vi.advanceTimersByTimeAsync(1000 * seconds);
  async function until(condition: () => unknown, seconds = 120) {
    for (const end = performance.now() + 1000 * seconds; !condition(); await wait(0.004)) {
      if (performance.now() > end) throw new Error(`Gave up on ${condition} at ${video.currentTime} s`);
    }
  }

  onTestFinished(async () => {
    subscription.unsubscribe();
    element.pause();
    await wait(1);
    const left = { frames: decoder.openFrames, timers: vi.getTimerCount() };
    vi.useRealTimers();
    vi.unstubAllGlobals();
    expect(left).toEqual({ frames: 0, timers: 0 });
  });

  return {
    element,
    outlet,
    source,
    decoder,
    machine,
    seen,
    subscription,
    wait,
    until,
    dropped: () => video.getVideoPlaybackQuality().droppedVideoFrames,
    eventsOf: <T extends VvcEvent['type']>(type: T) => seen.events.filter((event) => event.type === type),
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
