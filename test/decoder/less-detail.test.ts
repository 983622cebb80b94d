import { expect, test } from 'vitest';
import { parseNalHeader } from '../../src/bitstream/nal-unit.js';
import { accessUnitsOf } from '../sequence/support/streams.js';
import { decodeAll, startDecoder } from './support/decode.js';

test('with less detail, only the pictures that nothing refers to differ', async () => {
  const units = accessUnitsOf('raw/open-gop.266').slice(0, 64);
  const exact = await decodeAll(units);
  const { decoder, feed, frames } = startDecoder();
  decoder.setOptions({ mayOmitDetail: true } as object);
  feed(units);
  await decoder.flush();
  decoder.close();
  const changed = [...exact.frames].filter(([index, digest]) => frames.get(index) !== digest);
  const subLayers = changed.map(([index]) => parseNalHeader(units[index].at(-1)!).temporalId);
  expect(frames.size).toBe(64);
  expect(subLayers.length).toBeGreaterThan(16);
  expect(new Set(subLayers)).toEqual(new Set([5]));
});
