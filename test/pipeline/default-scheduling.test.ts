// With a decoder that keeps up, and nothing fixed by the page, no frame is lost.
import { expect, test } from 'vitest';
import { TestStore, timeOf } from '../mse/samples.js';
import { range, screen, startPlayback } from './support/playback.js';

const STREAMS = {
  hierarchical: () => new TestStore().put('arc/360p', [1, 2]),
  'low-delay': () => new TestStore().put('gdr/video', range(0, 4)),
};
const SCREENS_AND_RATES = [
  [60, 24],
  [60, 25],
  [60, 30],
  [60, 50],
  [60, 59.94],
  [60, 60],
  [50, 50],
  [120, 60],
  [144, 120],
];

test.each(Object.keys(STREAMS).flatMap((kind) => SCREENS_AND_RATES.map((rates) => [kind, ...rates] as const)))(
  'a %s stream on a screen of %f Hz shows every frame on time at %f a second',
  async (kind, hertz, frameRate) => {
    screen.hertz = hertz;
    const { element, seen, playToEnd, dropped, eventsOf } = startPlayback(STREAMS[kind](), 128, 3);
    element.playbackRate = frameRate / 30;
    expect(await playToEnd()).toEqual(range(0, 128));
    expect([dropped(), eventsOf('warning')]).toEqual([0, []]);
    const refreshesLate = seen.painted.map(({ lag }) => (lag / element.playbackRate) * hertz);
    expect(refreshesLate.filter((count) => count < -0.5 || count > 2)).toEqual([]);
    expect(element.currentTime).toBe(timeOf(128));
  },
);

test.each([0.05, 0.1, 0.3, 0.8])(
  'a script gets no frame ahead of a clock that halts for %f s without an event',
  async (seconds) => {
    const { element, surface, seen, until } = startPlayback(STREAMS.hierarchical(), 128, 3);
    surface.keepCurrent();
    element.play();
    await until(() => element.currentTime > 1);
    element.halt(seconds);
    await until(() => element.ended);
    expect(seen.frames).toEqual(range(0, 128));
    expect(Math.min(...seen.lags)).toBeGreaterThan(-timeOf(1));
  },
);
