import { expect, test } from 'vitest';
import { readAlfData } from '../../src/bitstream/alf-aps.js';
import { deriveLmcsTables, readLmcsData } from '../../src/bitstream/lmcs-aps.js';
import { readerOf, u, ue } from './support/bits.js';

const coefficient = (value: number) => ue(Math.abs(value)) + (value ? u(+(value < 0), 1) : '');

test('gives each ALF class the filter and clipping that it names', () => {
  const filters = coefficient(-3).repeat(12) + coefficient(127).repeat(12);
  const aps = readAlfData(readerOf('1 1', ue(1), '01'.repeat(12), '1', filters, '01'.repeat(12), '11'.repeat(12)), 0);
  expect([0, 1, 2, 24].map((index) => aps.AlfCoeffL[12 * index + 11])).toEqual([-3, 127, -3, 127]);
  expect([0, 1, 2, 24].map((index) => aps.alf_luma_clip_idx[12 * index])).toEqual([1, 3, 1, 3]);
});

test('reads chroma alternatives, and CC-ALF coefficients as powers of two', () => {
  const chroma = '0' + ue(1) + coefficient(0).repeat(6) + coefficient(-128).repeat(6);
  const aps = readAlfData(readerOf('0101', chroma, ue(0), '000 0010 0011 0100 0110 1110 1111'), 1);
  expect([...aps.AlfCoeffC.subarray(5, 7)]).toEqual([0, -128]);
  expect([...aps.CcAlfApsCoeffCr.subarray(0, 7)]).toEqual([0, 1, -1, 2, 4, 64, -64]);
});

test('an ALF coefficient that does not fit in a byte spoils the filters of its own component alone', () => {
  const luma = '0' + ue(0) + coefficient(128).repeat(12);
  const aps = readAlfData(readerOf('1100', luma, '0', ue(0), coefficient(5).repeat(6)), 1);
  expect(aps).toMatchObject({ alf_luma_filter_signal_flag: 0, alf_chroma_filter_signal_flag: 1 });
});

test('derives the LMCS tables for the bit depth in use', () => {
  const aps = readLmcsData(readerOf(ue(1, 13, 3), '1000 0', '1000 1', '010 0'), 1);
  const tables = deriveLmcsTables(aps, 10);
  expect(tables.LmcsPivot).toEqual([0, 0, 72, ...Array(14).fill(128)]);
  expect(tables.ScaleCoeff.slice(0, 4)).toEqual([0, 2304, 1792, 0]);
  expect(tables.InvScaleCoeff.slice(0, 4)).toEqual([0, 1820, 2340, 0]);
  expect(tables.ChromaScaleCoeff.slice(0, 4)).toEqual([2048, 1771, 2259, 2048]);
  expect(deriveLmcsTables(aps, 8).LmcsPivot.slice(0, 4)).toEqual([0, 0, 24, 32]);
});

test('refuses an LMCS mapping that leaves the sample range', () => {
  const aps = readLmcsData(readerOf(ue(0, 0, 0), '10'.repeat(16)), 0);
  expect(() => deriveLmcsTables(aps, 10)).toThrow('LmcsPivot');
});
