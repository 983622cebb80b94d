import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import type { BrowserName } from './browsers.js';
import { Site } from './site.js';

export type Suite = Site;

/** The browsers of this vitest project. */
const THREE_ENGINES = (process.env.ENGINES ?? 'chromium').split(',') as BrowserName[];

/** `describe.each(ENGINES)` runs a block in all of them but WebKit, which has one page at a time and no sound device. */
export const ENGINES = THREE_ENGINES.filter((name) => name !== 'webkit');

/** The headers that make a page cross-origin isolated. */
export const ISOLATED = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };

/**
 * Gives the tests of a file or `describe` block one browser and one server. Pages and rules last for one test, which
 * fails if a page threw an uncaught error. They are skipped in a project that is for another browser.
 */
export function browserSuite(name: BrowserName = 'chromium', args: string[] = []): Suite {
  const site = new Site();
  if (!THREE_ENGINES.includes(name)) {
    beforeEach(({ skip }) => skip());
    return site;
  }
  beforeAll(() => site.start(name, args));
  afterEach(async () => expect(await site.clear()).toEqual([]));
  afterAll(() => site.stop());
  return site;
}
