// Engines that share no memory, as on a page without cross-origin isolation, here all on one thread.

import { readFileSync } from 'node:fs';
import { beforeEach, expect, test, vi } from 'vitest';
import { Engine } from '../../src/decoder/core/engine.js';
import { MovableCore } from '../../src/decoder/core/movable-core.js';
import type { PlaybackConfig } from '../../src/decoder/held-samples.js';
import { VvcDecoder, type VvcFrame } from '../../src/decoder/index.js';
import { formatOf } from '../../src/decoder/protocol.js';
import { seededIntegers } from '../core/support/kernels.js';
import { accessUnitsOf } from '../sequence/support/streams.js';
import { baseUrl, decodeAll, startDecoder } from './support/decode.js';

const binary = readFileSync(new URL('vvc-core.wasm', baseUrl));
const file = { binary, module: new WebAssembly.Module(binary) };
let log: { lane: number; type: string; inBands?: boolean }[];
/** Whether a lane crashes at the decode command with this number. */
let crashesAt: (decodes: number) => boolean;
/** A lane whose worker never finishes loading. */
let loadingLane: number | undefined;

vi.mock('../../src/decoder/platform/node.js', () => ({
  laneStarter:
    ({ threads }: any) =>
    (listen: any) => {
      const random = seededIntegers(threads);
      // Each lane keeps its own uneven pace.
      const defer = (work: () => void) => setImmediate(random(0, 2) ? () => defer(work) : work);
      const engines: Engine[] = [];
      return Array.from({ length: threads }, (_, lane) => {
        const reply = listen(lane);
        const core = new MovableCore(file, 0, () => {});
        const route = (message: any) =>
          // The first lane has no ports to the others, so its copies go through the dispatcher.
          message.type === 'exported' && lane
            ? engines[message.lane].send({ type: 'import', part: message.part })
            : reply(message);
        const engine = (engines[lane] = new Engine(core, (message) => setImmediate(route, message), defer));
        const send = (command: any) => {
          log.push({ lane, type: command.type, inBands: command.inBands });
          const isFatal = command.type === 'decode' && crashesAt(count('decode'));
          // Lanes differ in how soon they hear, so the parts of a copy can overtake the word to expect them.
          setImmediate(() => (lane % 2 ? setImmediate(() => setImmediate(take)) : take()));
          function take() {
            if (command.picture ?? command.format) core.makeRoom(command.format ?? formatOf(command.picture));
            engine.send(isFatal ? { ...command, picture: undefined } : command);
          }
        };
        return { slots: 2, isLoading: lane === loadingLane, send, close: () => engine.close() };
      });
    },
}));

const count = (type: string, lane?: number) =>
  log.filter((entry) => entry.type === type && (lane ?? entry.lane) === entry.lane).length;
const openGop = accessUnitsOf('raw/open-gop.266').slice(0, 140);
const lowDelay = accessUnitsOf('raw/rpr.266');

function restart() {
  log = [];
  crashesAt = () => false;
  loadingLane = undefined;
}
restart();
const clean = await decodeAll(openGop, { verify: true });
const cleanLowDelay = await decodeAll(lowDelay);
beforeEach(restart);

test.each([2, 3])('%i engines share the pictures and give the same frames', async (threads) => {
  const { frames, damage } = await decodeAll(openGop, { threads, verify: true });
  expect(damage).toEqual([]);
  expect([...frames]).toEqual([...clean.frames]);
  for (let lane = 0; lane < threads; lane++) expect(count('decode', lane)).toBeGreaterThan(20);
  expect(count('release')).toBe(count('decode') + count('expect'));
});

test('two engines keep to their own branches of a GOP, and copy few pictures', async () => {
  await decodeAll(openGop, { threads: 2 });
  expect(count('export')).toBeLessThan(count('decode') / 5);
});

test.each([2, 3])('%i engines take turns along a low-delay stream, and pass it on in bands', async (threads) => {
  const { frames, damage } = await decodeAll(lowDelay, { threads, verify: true });
  expect(damage).toEqual([]);
  expect([...frames]).toEqual([...cleanLowDelay.frames]);
  for (let lane = 0; lane < threads; lane++) expect(count('decode', lane)).toBeGreaterThan(20 / threads);
  expect(log.filter(({ inBands }) => inBands).length).toBeGreaterThan(20);
  expect(count('release')).toBe(count('decode') + count('expect') + count('generate'));
});

test('a low-delay stream stays on one engine while that keeps up', async () => {
  const { decoder, feed } = startDecoder({ threads: 2 });
  for (const accessUnit of lowDelay) {
    feed([accessUnit]);
    await decoder.flush();
  }
  decoder.close();
  expect([count('decode', 0), count('export')]).toEqual([lowDelay.length, 0]);
});

/** Decodes one picture at a time, so that any one engine would keep up, and holds the latest frames as a player does. */
async function holdWhileDecoding(accessUnits: Uint8Array[][], threads: number, heldFrames: number) {
  const frames: VvcFrame[] = [];
  const decoder = new VvcDecoder({ output: (frame) => frames.push(frame), error: expect.unreachable });
  decoder.configure({ baseUrl, threads, holdsSamples: true, outputOrder: 'decoding' } as PlaybackConfig);
  const peaks = Array(threads).fill(0);
  const heldBy = (lane: number) => count('decode', lane) + count('expect', lane) - count('release', lane);
  for (const [timestamp, data] of accessUnits.entries()) {
    decoder.decode({ data, timestamp });
    await decoder.flush();
    peaks.forEach((peak, lane) => (peaks[lane] = Math.max(peak, heldBy(lane))));
    if (frames.length > heldFrames) frames.shift()!.close();
  }
  decoder.close();
  const heldAtEnd = peaks.reduce((sum, _, lane) => sum + heldBy(lane), 0);
  for (const frame of frames) frame.close();
  return { peaks, heldAtEnd };
}

test.each([
  ['a hierarchical', openGop],
  ['a low-delay', lowDelay],
])('no engine comes to hold all the frames of %s stream', async (_, accessUnits) => {
  const { peaks } = await holdWhileDecoding(accessUnits, 2, 30);
  expect(Math.max(...peaks)).toBeLessThan(26);
  expect(count('export')).toBeLessThan(count('decode') / 2);
});

test('a picture that is only kept to be drawn loses its copies', async () => {
  const { heldAtEnd } = await holdWhileDecoding(openGop, 3, 30);
  expect(count('export')).toBeGreaterThan(10);
  expect(heldAtEnd).toBe(30);
  expect(count('release')).toBe(count('decode') + count('expect'));
});

test('a decoder can leave while its bands are on their way', async () => {
  const leaving = startDecoder({ threads: 2 });
  leaving.feed(lowDelay);
  leaving.decoder.ondequeue = () => leaving.decoder.decodeQueueSize < 30 && leaving.decoder.close();
  expect([...(await decodeAll(lowDelay, { threads: 2 })).frames]).toEqual([...cleanLowDelay.frames]);
  expect(count('release')).toBe(count('decode') + count('expect') + count('generate'));
});

test('two decoders share one pool, and one can leave in mid-stream', async () => {
  const leaving = startDecoder({ threads: 2 });
  leaving.feed(openGop);
  leaving.decoder.ondequeue = () => leaving.decoder.decodeQueueSize < 120 && leaving.decoder.close();
  expect([...(await decodeAll(openGop, { threads: 2 })).frames]).toEqual([...clean.frames]);
  expect(count('release')).toBe(count('decode') + count('expect'));
});

test.each([1, 2])('a crash among %i engines is reported once, and output is exact again later', async (threads) => {
  crashesAt = (decodes) => decodes === 20;
  const { frames, damage, errors } = await decodeAll(openGop, { threads });
  expect([damage.map(({ error }) => error.code), errors]).toEqual([['decoder-crashed'], []]);
  expect([...frames]).toEqual([...clean.frames].filter(([timestamp]) => frames.has(timestamp)));
  expect([frames.has(19), frames.has(139)]).toEqual([false, true]);
});

test('an engine that keeps crashing is given up', async () => {
  crashesAt = () => true;
  await expect(decodeAll(openGop)).rejects.toMatchObject({ code: 'decoder-crashed' });
});

test('a lane that is still loading holds no picture up', async () => {
  loadingLane = 0;
  const { frames } = await decodeAll(openGop, { threads: 2 });
  expect([...frames]).toEqual([...clean.frames]);
  expect(count('decode', 0)).toBe(0);
});
