// How random access would scale on more cores than this machine has, on a page without shared memory.
import { readFileSync } from 'node:fs';
import { VvcDecoder } from '../../src/decoder/index.js';
import { splitChunk } from '../../src/decoder/split-chunk.js';
import { Sequence } from '../../src/sequence/sequence.js';
import { median, printTable } from './report.js';
import type { Settings } from './settings.js';
import { simulate } from './simulated-lanes.js';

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

export async function scaling({ streams }: Settings): Promise<void> {
  const [{ path, boundaries }] = streams();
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
      const [one, all] = [[1], speeds].map((each) => simulate(steps, costs, each, queued));
      return [(one.milliseconds / all.milliseconds).toFixed(2), `${all.mostFrames}`];
    });
  printTable(`Simulated workers without shared memory, random access; a copy takes ${costs.copy.toFixed(2)} ms`, [
    ['Workers', ...QUEUED_CHUNKS.flatMap((queued) => [`Against one, ${queued} chunks queued`, 'Frames held'])],
    ...Object.entries(MACHINES).map(([name, speeds]) => [name, ...figures(speeds)]),
  ]);
}
