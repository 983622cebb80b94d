// Short versions of `npm run soak`.
// Runs alone, since it measures the delay of a live stream.
import { expect, test } from 'vitest';
import { browserSuite } from '../support/suite.js';
import { attachCycles, BROWSER_FLAGS, liveRun, problemsOf, WARM_UP_SECONDS } from './soak.js';

const suite = browserSuite('chromium', BROWSER_FLAGS);

test('a live run with switches, 404s and stalls keeps its memory, and leaves no worker', async () => {
  expect(problemsOf(await liveRun(suite, WARM_UP_SECONDS + 20))).toEqual([]);
});

test('attaching and destroying keeps its memory, and leaves no worker', async () => {
  expect(problemsOf(await attachCycles(suite, 20))).toEqual([]);
});
