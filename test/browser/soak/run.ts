// Usage: npm run soak -- [--minutes 30] [--cycles 200] [--only cycles|hls|direct]
import { parseArgs } from 'node:util';
import { Site } from '../support/site.js';
import { directRun } from './direct.js';
import { attachCycles, BROWSER_FLAGS, liveRun, problemsOf, WARM_UP_SECONDS, type Outcome } from './soak.js';

const { values } = parseArgs({
  options: {
    minutes: { type: 'string', default: '30' },
    cycles: { type: 'string', default: '200' },
    only: { type: 'string' },
  },
});
const [seconds, cycles] = [60 * Number(values.minutes), Number(values.cycles)];
if (!(seconds > WARM_UP_SECONDS && cycles >= 2)) {
  console.error('The run needs at least 1 minute and 2 cycles.');
  process.exit(2);
}

const site = new Site();
const RUNS: Record<string, [name: string, run: () => Promise<Outcome>]> = {
  cycles: [`${cycles} attach and destroy cycles`, () => attachCycles(site, cycles)],
  hls: [`${values.minutes} minutes of live play`, () => liveRun(site, seconds)],
  direct: [`${values.minutes} minutes of a direct stream`, () => directRun(site, seconds)],
};
const runs = Object.entries(RUNS).flatMap(([key, run]) => ((values.only ?? key) === key ? [run] : []));
if (!runs.length) {
  console.error(`--only takes one of: ${Object.keys(RUNS).join(', ')}.`);
  process.exit(2);
}

await site.start('chromium', BROWSER_FLAGS);
try {
  for (const [name, run] of runs) {
    const outcome = await run();
    const delay = outcome.delays ? `, delay ${outcome.delays.join(' to ')} ms` : '';
    const problems = [...problemsOf(outcome), ...(await site.clear())];
    const megabytes = [outcome.earlyBytes, outcome.lateBytes].map((bytes) => (bytes / 1e6).toFixed(2));
    console.log(
      `${name}: ${outcome.framesShown} frames, ${megabytes.join(' to ')} MB${delay}: ${problems.join('; ') || 'fine'}`,
    );
    if (problems.length) process.exitCode = 1;
  }
} finally {
  await site.stop();
}
