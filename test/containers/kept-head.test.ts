import { expect, test } from 'vitest';
import { keepingHead } from '../../src/containers/sources/kept-head.js';
import type { ByteSource } from '../../src/containers/types.js';
import { countedSource } from './support/counted-source.js';
import { digest, join } from './support/demux.js';

const bytes = Uint8Array.from({ length: 400_000 }, (_, i) => (i * i) >> 7);

async function take(source: ByteSource, position: number, length = Infinity): Promise<string> {
  const chunks: Uint8Array[] = [];
  let count = 0;
  for await (const chunk of source.read(position)) {
    chunks.push(chunk);
    if ((count += chunk.length) >= length) break;
  }
  return digest(join(...chunks).subarray(0, length));
}

test('reads from anywhere give the same bytes, also when they run at once', async () => {
  const { source, counts } = countedSource(bytes);
  const kept = keepingHead(source);
  for (const length of [10, 9000, Infinity]) {
    const positions = [0, 5, 4096, 8191, 0, 262_143, 300_000, bytes.length];
    expect(await Promise.all(positions.map((position) => take(kept, position, length)))).toEqual(
      positions.map((position) => digest(bytes.subarray(position, position + length))),
    );
  }
  expect(counts.open).toBe(0);
});

test('the first 4 MB are loaded once, until they are forgotten', async () => {
  const { source, counts } = countedSource(new Uint8Array(5_000_000));
  const kept = keepingHead(source);
  await take(kept, 0);
  await take(kept, 100, 4_000_000);
  expect(counts.transfers).toBe(1);
  await take(kept, 4_500_000, 1);
  expect(counts.transfers).toBe(2);
  kept.forget();
  for (const position of [0, 0]) await take(kept, position, 1);
  expect(counts.transfers).toBe(4);
});
