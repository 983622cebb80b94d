import { expect, test } from 'vitest';
import type { HeldFrame, PlaybackConfig } from '../../src/decoder/held-samples.js';
import { VvcDecoder } from '../../src/decoder/index.js';
import { accessUnitsOf } from '../sequence/support/streams.js';
import { baseUrl, decodeAll, digestOf } from './support/decode.js';

const accessUnits = accessUnitsOf('tools/all-main-tools.266');

async function holdAll() {
  const frames: HeldFrame[] = [];
  const decoder = new VvcDecoder({ output: (frame) => frames.push(frame as HeldFrame), error: expect.unreachable });
  decoder.configure({ baseUrl, threads: 1, holdsSamples: true } as PlaybackConfig);
  accessUnits.forEach((data, timestamp) => decoder.decode({ data, timestamp }));
  await decoder.flush();
  return { decoder, frames };
}

/** Node has no drawer, so the answer is the planes that one would be given. */
async function digestOfHeld(frame: HeldFrame): Promise<[number, string]> {
  const drawn: any = await frame.draw({});
  const digest = digestOf(drawn);
  drawn.close();
  frame.close();
  return [frame.timestamp, digest];
}

test('held frames keep their samples after their decoder has closed', async () => {
  const { decoder, frames } = await holdAll();
  decoder.close();
  const expected = (await decodeAll(accessUnits)).frames;
  expect(frames.flatMap(({ planes }) => planes)).toEqual([]);
  expect(await Promise.all(frames.map(digestOfHeld))).toEqual([...expected]);
});

test('a closed frame draws nothing, and its memory is used again', async () => {
  const first = await holdAll();
  for (const frame of first.frames) frame.close();
  expect(await first.frames[0].draw({})).toBeUndefined();
  const { memoryBytes } = first.decoder.stats;
  for (let round = 0; round < 4; round++) {
    const { decoder, frames } = await holdAll();
    for (const frame of frames) frame.close();
    decoder.close();
  }
  expect(first.decoder.stats.memoryBytes).toBeLessThan(1.5 * memoryBytes);
  first.decoder.close();
});
