// npm run sweep -- [FILTER...] [--sample N] [--seed N] [--part K/N]
// Plays the public streams through <vvc-video>, and compares its frames with those that the command outputs.
// A filter is part of a file name. With --sample: the broadcast streams up to 4K, and N of the others.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import fc from 'fast-check';
import { publicStreams } from '../../support/public-streams.js';
import { Site } from '../support/site.js';
import { memoryMeter } from './browser-memory.js';
import { describeFrame, expectedFrames } from './expected-frames.js';

const MAX_MEMORY = 6e9;
/** Long enough for a group of 8K pictures on a busy machine. */
const STALL_MILLISECONDS = 90_000;

const { values, positionals: filters } = parseArgs({
  options: {
    sample: { type: 'string' },
    seed: { type: 'string', default: '266' },
    part: { type: 'string', default: '1/1' },
  },
  allowPositionals: true,
});

function streamsIn(name: 'conformance' | 'broadcast') {
  const index: any[] = JSON.parse(readFileSync(join(publicStreams(name), 'index.json'), 'utf8'));
  return index.map(({ file, pictures }) => ({ path: join(publicStreams(name), file), pictures }));
}

function chooseStreams() {
  let [broadcast, conformance] = [streamsIn('broadcast'), streamsIn('conformance')];
  if (values.sample) {
    const length = Number(values.sample);
    broadcast = broadcast.filter(({ path }) => !path.includes('7680x4320'));
    [conformance] = fc.sample(fc.subarray(conformance, { minLength: length, maxLength: length }), {
      seed: Number(values.seed),
      numRuns: 1,
    });
  }
  const [part, parts] = values.part.split('/').map(Number);
  return [...broadcast, ...conformance]
    .filter(({ path }) => !filters.length || filters.some((filter) => basename(path).includes(filter)))
    .filter((_, index) => index % parts === part - 1);
}

const PAGE = `<vvc-video id="video" width="320" muted></vvc-video>
  <script src="/dist/vvc-player.iife.js"></script>
  <script>
    const state = { frames: [], faults: [], hasEnded: false };
    const output = VvcPlayer.outputOf(video);
    output.setLayers({ maxTemporalId: 6 });
    output.frames$.subscribe((frame) => state.frames.push(frame));
    output.events$.subscribe(({ error }) => error && state.faults.push(error.message));
    video.addEventListener('error', () => (state.faults.push(video.error.message), (state.hasEnded = true)));
    video.addEventListener('ended', () => (state.hasEnded = true));
    video.src = '/stream';
    video.play().catch(() => {});
  </script>`;

/** Plays a stream to its end in a fresh page. Gives its frames, what went wrong, and the browser's peak memory. */
async function play(site: Site, path: string) {
  const measure = await memoryMeter(site.browser);
  site.server.on('/stream', { body: readFileSync(path) });
  const page = await site.open(PAGE);
  let [peak, count, lastProgress] = [0, 0, Date.now()];
  let reason: string | undefined;
  for (let hasEnded = false; !hasEnded && !reason; await sleep(100)) {
    peak = Math.max(peak, await measure());
    const progress = page.evaluate<[number, boolean]>('[state.frames.length, state.hasEnded]');
    const [shown, isOver] = await Promise.race([progress, sleep(1000, [count, false] as const)]);
    if (shown > count) [count, lastProgress] = [shown, Date.now()];
    hasEnded = isOver;
    if (peak > MAX_MEMORY) reason = 'stopped for its memory';
    if (Date.now() > lastProgress + STALL_MILLISECONDS) reason = `stalled after ${count} frames`;
  }
  const { frames = [], faults = [] } = reason ? {} : await page.evaluate<any>('state');
  return {
    frames: frames.map(describeFrame) as string[],
    faults: [reason ?? [], faults, await site.clear()].flat(),
    peak,
  };
}

function difference(frames: string[], expected: string[]): string | undefined {
  const at = [...expected, undefined].findIndex((frame, index) => frame !== frames[index]);
  if (at >= 0)
    return `${frames.length} of ${expected.length} frames; frame ${at} is ${frames[at]}, not ${expected[at]}`;
}

const streams = chooseStreams();
const site = new Site();
await site.start();
let failures = 0;
for (const { path, pictures } of streams) {
  const start = Date.now();
  const expected = await expectedFrames(path);
  const { frames, faults, peak } = await play(site, path);
  const miscount = pictures && pictures !== expected.length ? `the index has ${pictures} pictures` : [];
  const problems = [faults.slice(0, 1), miscount, difference(frames, expected) ?? []].flat();
  if (problems.length) failures++;
  const figures = `${expected.length} frames, ${((Date.now() - start) / 1000).toFixed(1)} s, ${Math.round(peak / 1e6)} MB`;
  console.log(`${basename(path)}: ${figures}: ${problems.length ? `FAIL: ${problems.join('; ')}` : 'ok'}`);
}
await site.stop();
console.log(`\n${streams.length - failures} passed, ${failures} failed`);
process.exitCode = failures || !streams.length ? 1 : 0;
