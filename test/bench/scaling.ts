// How random access would scale on more cores than this machine has, on a page without shared memory.
import { readFileSync } from 'node:fs';
import { VvcDecoder } from '../../src/decoder/index.js';
import { splitChunk } from '../../src/decoder/split-chunk.js';
import { Sequence } from '../../src/sequence/sequence.js';
import { inBrowser } from './in-browser.js';
import { interleaved, median, printTable, ratios, spread } from './report.js';
import type { Settings, Stream } from './settings.js';
import { simulate } from './simulated-lanes.js';
import { costOf } from './twins/meters.js';

/** A round trip between two threads takes about twice this. */
const MESSAGE_MILLISECONDS = 0.2;
const FRAME_BYTES = 1920 * 1080 * 3;
/** As in the benchmark's page, and in a player that has four workers. */
const QUEUED_CHUNKS = [64, 32];

const alike = (count: number, speed = 1) => Array<number>(count).fill(speed);
/** The speed of each worker's core. Those of a phone are guesses: its small cores are about a third as fast. */
const MACHINES: Record<string, number[]> = {
  ...Object.fromEntries([2, 3, 4, 6, 8].map((count) => [`${count}`, alike(count)])),
  '2 fast and 2 slow': [...alike(2), ...alike(2, 0.35)],
  '2 fast and 4 slow': [...alike(2), ...alike(4, 0.35)],
  '4 fast and 2 slow': [...alike(4), ...alike(2, 0.35)],
  '4 fast and 4 slow': [...alike(4), ...alike(4, 0.35)],
};

/** The processor time of each chunk, on one thread. The first pass pays for compiling. */
async function timeChunks(chunks: Uint8Array[]): Promise<number[]> {
  const decoder = new VvcDecoder({ output: (frame) => frame.close(), error: console.error });
  const times = [];
  for (const count of [100, chunks.length]) {
    decoder.reset();
    decoder.configure({ baseUrl: new URL('../../dist/', import.meta.url), threads: 1 });
    for (const [timestamp, data] of chunks.slice(0, count).entries()) {
      const start = process.cpuUsage();
      decoder.decode({ data, timestamp });
      await new Promise((resolve) => (decoder.ondequeue = resolve));
      const { user, system } = process.cpuUsage(start);
      times[timestamp] = (user + system) / 1000;
    }
  }
  decoder.close();
  return times;
}

/** There are too many frames for the caches, as in a lane. */
function timeCopy(): number {
  const frames = Array.from({ length: 24 }, () => new Uint8Array(FRAME_BYTES).fill(1));
  const times = frames.map((frame, i) => {
    const start = performance.now();
    frame.set(frames[(i + 11) % frames.length]);
    return performance.now() - start;
  });
  return median(times);
}

/**
 * In Chromium, the gain of two workers in each round, and the milliseconds for a picture that other threads work beside
 * a single worker. That worker is never idle, so they have all the processor time beyond the elapsed time.
 */
async function measureInBrowser({ path, boundaries, pictures }: Stream, repeats: number) {
  const found = { gains: [] as number[], beside: 0 };
  await inBrowser('chromium', async ({ server, open }) => {
    server.on('/stream.266', { body: readFileSync(path) });
    const withWorkers = (count: number) => () => {
      const call = `timeDecoder('/stream.266', [${boundaries}], ${count})`;
      const script = `import('/test/bench/decoder-page.mjs').then((page) => page.${call})`;
      return open('', {}, (page) => costOf(page, () => page.evaluate<{ seconds: number }>(script)));
    };
    const [one, two] = await interleaved(repeats, [1, 2].map(withWorkers));
    const secondsOf = (rounds: typeof one) => rounds.map(({ result }) => result.seconds);
    found.gains = ratios(secondsOf(one), secondsOf(two));
    found.beside = median(one.map(({ browser, result }) => (1000 * (browser - result.seconds)) / pictures));
  });
  return found;
}

export async function scaling({ streams, repeats }: Settings): Promise<void> {
  const [stream] = streams();
  const { path, boundaries } = stream;
  const { gains, beside } = await measureInBrowser(stream, repeats);
  const bytes = readFileSync(path);
  const chunks = boundaries.slice(1).map((end, i) => bytes.subarray(boundaries[i], end));
  const sequence = new Sequence<number>({ outputOrder: 'decoding' });
  const steps = chunks.map((chunk, i) => sequence.push(splitChunk(chunk, 0), i));
  const times = await timeChunks(chunks);
  const pictures = new Map(
    steps.flat().flatMap((it) => (it.kind === 'decode' ? [[it.picture.id, times[it.tag]]] : [])),
  );
  const costs = { pictures, copy: timeCopy(), message: MESSAGE_MILLISECONDS };
  const figures = (speeds: number[]) =>
    QUEUED_CHUNKS.flatMap((queued) => {
      // One worker leaves a core free for the rest of the browser. The other machines have a worker on every core.
      const [one, all] = [simulate(steps, costs, [1], queued), simulate(steps, { ...costs, beside }, speeds, queued)];
      return [(one.milliseconds / all.milliseconds).toFixed(2), `${all.mostFrames}`];
    });
  printTable(`Simulated workers without shared memory, random access; a copy takes ${costs.copy.toFixed(2)} ms`, [
    ['Workers', ...QUEUED_CHUNKS.flatMap((queued) => [`Against one, ${queued} chunks queued`, 'Frames held'])],
    ...Object.entries(MACHINES).map(([name, speeds]) => [name, ...figures(speeds)]),
  ]);
  console.log(
    `\nIn Chromium, other threads take ${beside.toFixed(2)} ms a picture, and two workers gain ${spread(gains, 2)}.`,
  );
}
