import fc from 'fast-check';
import { expect, test } from 'vitest';
import { attempt, isFatal } from '../../src/bitstream/attempt.js';
import { isSlice, NalType } from '../../src/bitstream/nal-unit.js';
import { VvcError } from '../../src/errors.js';
import { nalUnit, typeOf, withProfile } from '../bitstream/support/bits.js';
import { accessUnitsOf, assemble, nalUnitsOf, range, run } from './support/streams.js';

const openGop = accessUnitsOf('raw/open-gop.266');
const gdr = accessUnitsOf('raw/gdr.266');
const cut = (units: Uint8Array[], isIt: (type: number) => boolean, length: number) =>
  units.map((unit) => (isIt(typeOf(unit)) ? unit.subarray(0, length) : unit));
const codes = ({ damage }: ReturnType<typeof run>) => damage.map(({ error }) => error.code);

test('a lost reference is reported once, and decoding waits for the next random-access point', () => {
  const result = run(openGop.toSpliced(33, 1));
  expect(codes(result)).toEqual(['missing-reference']);
  expect(result.pocs).toEqual([...range(0, 32), 63, ...range(95, 256)]);
});

test('a broken header withholds only the pictures that depend on it', () => {
  const { reports } = run(openGop);
  const index = reports.findIndex(({ poc }) => poc === 33);
  const result = run(openGop.with(index, cut(openGop[index], isSlice, 5)));
  expect(codes(result)).toEqual(['invalid-bitstream']);
  expect(result.damage[0].tag).toBe(index);
  expect(result.pocs).not.toContain(32);
  expect(result.pocs).toEqual(expect.arrayContaining([...range(0, 32), 35, ...range(63, 256)]));
});

test('a lost segment before a CRA picture costs its RASL pictures', () => {
  const result = run(openGop.toSpliced(64, 64));
  expect(codes(result)).toEqual(['missing-reference']);
  expect(result.pocs).toEqual([...range(0, 64), ...range(159, 256)]);
});

test.each([NalType.SPS, NalType.PPS])('a broken parameter set of type %i is reported once', (type) => {
  const result = run(
    openGop.with(
      64,
      cut(openGop[64], (other) => other === type, 7),
    ),
  );
  expect(codes(result)).toEqual(['invalid-bitstream']);
  expect(result.pocs).toEqual([...range(0, 64), ...range(159, 256)]);
});

test('the pictures after a broken IDR picture do not predict from the sequence before it', () => {
  const result = run([...gdr.slice(0, 2), cut(gdr[0], isSlice, 5), ...gdr.slice(1)]);
  expect(codes(result)).toEqual(['invalid-bitstream']);
  expect(result.pocs).toEqual([0, 1, ...range(41, 192)]);
});

test.each([
  ['lost', gdr.toSpliced(10, 1)],
  ['broken', gdr.with(10, cut(gdr[10], isSlice, 5))],
])('a GDR stream recovers from a %s picture', (_, stream) => {
  const result = run(stream);
  expect(result.damage).toHaveLength(1);
  expect(result.pocs).toEqual([...range(0, 10), ...range(41, 192)]);
});

test('a picture lost while a GDR picture recovers is not generated', () => {
  expect(run(gdr.toSpliced(35, 1), { skip: 32 }).pocs).toEqual(range(73, 192));
});

test('faults in separate periods are each reported', () => {
  expect(run(gdr.toSpliced(100, 1).toSpliced(10, 1)).damage).toHaveLength(2);
});

test('a repeated picture is reported, and what follows may not predict from either copy', () => {
  const result = run(gdr.toSpliced(10, 0, gdr[10]));
  expect(result.damage).toHaveLength(1);
  expect(result.pocs).toEqual([...range(0, 11), ...range(41, 192)]);
});

test('an unsupported profile is thrown', () => {
  const stream = [openGop[0].map((unit) => (typeOf(unit) === NalType.SPS ? withProfile(unit, 35) : unit))];
  expect(() => run(stream)).toThrow('Main 16');
});

test.each(['raw/two-layers', 'raw/gdr', 'tools/all-main-tools', 'tools/wavefronts-tiles', 'tools/scaling-lists'])(
  'any change to the headers of %s gives steps that can be carried out',
  (name) => {
    const original = nalUnitsOf(`${name}.266`).slice(0, 40);
    const flip = fc.tuple(fc.nat(original.length - 1), fc.oneof(fc.nat(80), fc.nat(800)));
    const property = fc.property(fc.array(flip, { minLength: 1, maxLength: 3 }), (flips) => {
      const nalUnits = original.map((unit) => unit.slice());
      for (const [unit, bit] of flips) nalUnits[unit][bit >> 3] ^= 1 << (bit & 7);
      const result = attempt(() => run(assemble(nalUnits)));
      return !(result instanceof VvcError) || isFatal(result);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  },
);

test('an end of sequence that no random-access picture follows is reported', () => {
  const result = run(gdr.with(9, [...gdr[9], nalUnit(NalType.EOS)]));
  expect(codes(result)).toEqual(['missing-reference']);
  expect(result.pocs).toEqual([...range(0, 10), ...range(41, 192)]);
});
