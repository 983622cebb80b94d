import type { Page } from 'playwright-core';
import { NEWEST, openWith, untilLoaded, USUAL_SET_UP } from '../players/players.js';
import { until, WATCH_FOR_END } from '../players/watching.js';
import type { Suite } from '../support/suite.js';

export type PlayerName = keyof typeof NEWEST;

/** Opens a stream with the clock held for every picture, and with its warnings and damage noted. */
export async function openWatched(suite: Suite, player: PlayerName, url: string): Promise<Page> {
  const setUp = `window.warnings = [];
    window.needsExactTimes = true;
    VvcPlayer.outputOf(video).setLayers({ maxTemporalId: 6 });
    VvcPlayer.outputOf(video).events$.subscribe(({ type, code, message, error }) => {
      if (code || error) warnings.push((code ?? type) + ': ' + (message ?? error.message));
    });
    ${USUAL_SET_UP}`;
  const page = await openWith(suite, NEWEST[player], url, { setUp });
  await untilLoaded(page);
  return page;
}

export const warningsOf = (page: Page) => page.evaluate<string[]>('warnings');

/** Plays on, and gives the frames that were drawn for the times before one, in seconds. */
export async function framesTo(page: Page, time: number): Promise<number[]> {
  await page.evaluate(`{
    const output = VvcPlayer.outputOf(video);
    window.drawn = [];
    output.frames$.subscribe(({ time }) => drawn.push({ time, frame: readImage(output.canvas).frame }));
    ${WATCH_FOR_END};
    video.play().catch(() => {});
  }`);
  await until(page, `isOver || drawn.at(-1)?.time >= ${time}`);
  return page.evaluate(`video.pause(), drawn.filter(({ time }) => time < ${time} - 0.01).map(({ frame }) => frame)`);
}
