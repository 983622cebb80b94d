import { expect, test } from 'vitest';
import { checkScalingList, diagonalScan, readScalingListData } from '../../src/bitstream/scaling-list-aps.js';
import { range } from '../sequence/support/streams.js';
import { readerOf, se, ue } from './support/bits.js';

const copy = (id: number, distance = 0) => '1' + ([0, 2, 8].includes(id) ? '' : ue(distance));
const explicit = (...differences: number[]) => '00' + se(...differences);
const zeros = (count: number) => Array(count).fill(0);

/** Reads a list in which all but the given matrices are copies of the flat one. */
function read(given: Record<number, string>, ids = range(0, 28)) {
  const reader = readerOf(...ids.map((id) => given[id] ?? copy(id)), '1');
  const list = readScalingListData(reader, +(ids.length === 28));
  reader.trailingBits();
  return { list, matrices: list.ScalingMatrixRec.map((matrix) => [...matrix]), dc: [...list.ScalingMatrixDcRec] };
}

test('scans each diagonal from its bottom left', () => {
  expect(diagonalScan(4)).toEqual([0, 4, 1, 8, 5, 2, 12, 9, 6, 3, 13, 10, 7, 14, 11, 15]);
});

test('a matrix that copies none is flat', () => {
  const { matrices, dc } = read({});
  expect(matrices.map(({ length }) => length)).toEqual([4, 4, ...Array(6).fill(16), ...Array(20).fill(64)]);
  expect(new Set([...matrices.flat(), ...dc])).toEqual(new Set([16]));
});

test('differences add up from 8 in diagonal order, and wrap', () => {
  expect(read({ 0: explicit(2, 5, -3, -20) }).matrices[0]).toEqual([10, 12, 15, 248]);
});

test('a matrix can copy an earlier one, or differ from it', () => {
  const first = explicit(2, 5, -3, 1);
  expect(read({ 0: first, 1: copy(1, 1) }).matrices[1]).toEqual([10, 12, 15, 13]);
  expect(read({ 0: first, 1: '01' + ue(1) + se(1, 0, 1, 0) }).matrices[1]).toEqual([11, 14, 16, 15]);
});

test('the DC value leads the sum, and is predicted from the DC or else the corner of the source', () => {
  const { matrices, dc } = read({
    8: explicit(22, 1, ...zeros(62)),
    14: explicit(4, 3, ...zeros(63)),
    15: copy(15, 1),
    16: copy(16, 8),
  });
  expect(matrices[14]).toEqual(Array(64).fill(15));
  expect(dc.slice(0, 3)).toEqual([12, 12, 30]);
});

test('a 64x64 matrix leaves out its bottom right quarter', () => {
  expect(read({ 26: explicit(1, ...zeros(47), 5) }).matrices[26].slice(24, 40)).toEqual([
    9, 9, 9, 9, 9, 9, 9, 14, 9, 9, 9, 9, 9, 9, 9, 14,
  ]);
});

test('without chroma, only luma matrices are sent', () => {
  const { matrices } = read({ 2: explicit(1, ...zeros(15)) }, [2, 5, 8, 11, 14, 17, 20, 23, 26, 27]);
  expect(matrices.slice(1, 4).map(([corner]) => corner)).toEqual([16, 9, 16]);
});

test('refuses a zero only in a matrix that can be used', () => {
  const chroma = read({ 0: explicit(-8, 1, 0, 0) }).list;
  expect(() => checkScalingList(chroma, { sps_chroma_format_idc: 1 })).toThrow('holds a zero');
  expect(() => checkScalingList(chroma, { sps_chroma_format_idc: 0 })).not.toThrow();
  const largest = read({ 26: explicit(-8, 1, ...zeros(47)) }).list;
  expect(() => checkScalingList(largest, { MaxTbLog2SizeY: 6 })).toThrow('holds a zero');
  expect(() => checkScalingList(largest, { MaxTbLog2SizeY: 5 })).not.toThrow();
});

test('refuses a source of another size', () => {
  expect(() => read({ 3: copy(3, 2) })).toThrow('scaling_list_pred_id_delta');
});
