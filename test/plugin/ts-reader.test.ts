import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { TsReader } from '../../plugin/adapter/ts-reader.js';

const PACKET = 188;
const SEGMENT_SECONDS = 64 / 30;

const segment = (sn: number) => readFileSync(new URL(`../../examples/media/closed-ts/180p-${sn}.ts`, import.meta.url));
const fragment = (sn: number) => ({ sn, level: 0, cc: 0, start: sn * SEGMENT_SECONDS }) as any;
const picturesIn = (items) => items?.filter(({ kind }) => kind === 'video').length;

test('a later part needs no program tables, even if the segment before was read in between', () => {
  const reader = new TsReader();
  const frag = fragment(1);
  const bytes = segment(1);
  // The second picture starts with packet 24, and only the first three packets have tables.
  const parts = [bytes.subarray(0, 24 * PACKET), bytes.subarray(24 * PACKET, 60 * PACKET)];
  const readPart = (index: number) => reader.read(parts[index], frag, { index, start: frag.start } as any);

  expect(picturesIn(readPart(0))).toBe(1);
  expect(picturesIn(reader.read(segment(0), fragment(0)))).toBe(64);
  expect(picturesIn(readPart(1))).toBe(12);
});
