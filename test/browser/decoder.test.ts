// VvcDecoder on a page: workers with and without shared memory.

import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { baseUrl, decodeAll } from '../decoder/support/decode.js';
import { accessUnitsOf } from '../sequence/support/streams.js';
import { browserSuite, ISOLATED } from './support/suite.js';

const suite = browserSuite();
const film = accessUnitsOf('raw/open-gop.266');
/** Into the leading pictures of the first CRA picture. */
const openGop = film.slice(0, 72);
const toBase64 = (units: Uint8Array[]) =>
  Buffer.concat(units.flatMap((unit) => [Buffer.of(0, 0, 1), unit])).toString('base64');
const cleanOrder = [...(await decodeAll(openGop)).frames.keys()];

// A string, so that the test runner leaves its import alone.
const DECODE_IN_PAGE = `async ({ chunks, config, killAt }) => {
  const { VvcDecoder } = await import('/dist/decoder.js');
  const workers = [];
  const memories = new Set();
  window.Worker = class extends Worker {
    constructor(...args) {
      workers.push(super(...args));
      this.addEventListener('message', ({ data }) => [data].flat().forEach(({ type, memory }) => type === 'invite' && memories.add(memory)));
    }
  };
  const result = { timestamps: [], damage: [], kinds: new Set() };
  const decoder = new VvcDecoder({
    output(frame) {
      result.kinds.add(frame.videoFrame?.format ?? frame.planes[0].data.constructor.name);
      if (result.timestamps.push(frame.timestamp) === killAt) for (const worker of workers) worker.terminate();
      frame.close();
    },
    damage: (error) => result.damage.push(error.code),
    error: (error) => (result.error = error.code + ': ' + error.message),
  });
  decoder.configure({ verify: true, ...config });
  chunks.forEach((text, timestamp) => decoder.decode({ data: Uint8Array.from(atob(text), (c) => c.charCodeAt(0)), timestamp }));
  await decoder.flush().catch(() => {});
  decoder.close();
  return { ...result, kinds: [...result.kinds], sharedMemories: memories.size };
}`;

async function decodeInPage(
  config: object,
  headers?: Record<string, string>,
  killAt?: number,
  stream = openGop,
): Promise<any> {
  const chunks = stream.map(toBase64);
  const page = await suite.open('', headers);
  const result = await page.evaluate(`(${DECODE_IN_PAGE})(${JSON.stringify({ chunks, config, killAt })})`);
  await expect.poll(() => page.workers().length, { timeout: 20_000 }).toBe(0);
  return result;
}

describe.each([
  ['an ordinary page', undefined],
  ['an isolated page', ISOLATED],
])('on %s', (_, headers) => {
  test.each([1, 3])('%i threads give every picture, matching its hash', async (threads) => {
    expect(await decodeInPage({ threads }, headers)).toEqual({
      timestamps: cleanOrder,
      damage: [],
      kinds: ['Uint16Array'],
      sharedMemories: headers && threads > 1 ? 1 : 0,
    });
  });

  test('frames come as VideoFrames on request', async () => {
    expect(await decodeInPage({ preferVideoFrame: true }, headers)).toMatchObject({ kinds: ['I420P10'], damage: [] });
  });

  test('dead workers are replaced', async () => {
    const { damage, timestamps } = await decodeInPage({ threads: 2 }, headers, 3, film.slice(0, 140));
    expect(damage).toEqual(['decoder-crashed']);
    expect(timestamps).toContain(139);
  });
});

test('workers that take turns along a low-delay stream match its hashes', async () => {
  const lowDelay = accessUnitsOf('raw/rpr.266');
  const { timestamps, damage } = await decodeInPage({ threads: 2 }, undefined, undefined, lowDelay);
  expect([timestamps.length, damage]).toEqual([lowDelay.length, []]);
});

test('Document-Isolation-Policy is enough for threads on a shared memory', async () => {
  const headers = { 'document-isolation-policy': 'isolate-and-credentialless' };
  const result = await decodeInPage({ threads: 2 }, headers);
  expect(result).toMatchObject({ timestamps: cleanOrder, damage: [], sharedMemories: 1 });
});

test.each([
  ['gives no shared memory', 0, 0, 0],
  ['gives a small one, and then a larger one', 100, Infinity, 2],
  ['gives a small one, and then none', 100, 0, 1],
])('decoding runs on where a device %s', async (_, firstMegabytes, laterMegabytes, sharedMemories) => {
  // The first memory starts full, so that the second picture needs another.
  const smallDevice = `WebAssembly.Memory = class extends WebAssembly.Memory {
    constructor({ initial, maximum, shared }) {
      if (shared && maximum > 16 * (self.hasGiven ? ${laterMegabytes} : ${firstMegabytes})) throw new RangeError();
      super({ initial: shared && !self.hasGiven ? maximum : initial, maximum, shared });
      self.hasGiven = true;
    }
  };`;
  const body = smallDevice + readFileSync(new URL('vvc-worker.js', baseUrl), 'utf8');
  suite.server.on('/dist/vvc-worker.js', { body, headers: ISOLATED });
  const result = await decodeInPage({ threads: 3 }, ISOLATED);
  expect(result).toMatchObject({ timestamps: cleanOrder, damage: [], sharedMemories });
});

test.each(['vvc-core.wasm', 'vvc-worker.js'])('a missing %s is named', async (file) => {
  suite.server.on(`/dist/${file}`, { status: 404 });
  expect((await decodeInPage({})).error).toMatch(new RegExp(`^load-failed: .*${file}.*baseUrl`));
});
