import { describe, expect, test } from 'vitest';
import { NalType } from '../../src/bitstream/nal-unit.js';
import { parseSei } from '../../src/bitstream/sei.js';
import { presentationOf, SeiPersistence } from '../../src/sequence/presentation.js';
import { bytesOf, nalUnit, typeOf, u } from '../bitstream/support/bits.js';
import { accessUnitsOf, range, run } from './support/streams.js';

test('SEI messages last until an IDR picture, unless they say otherwise', () => {
  const persistence = new SeiPersistence();
  const sps = {};
  let poc = 0;
  const next = (sei: object, start?: 'idr' | 'recovery') => {
    const { colour, sampleAspectRatio } = presentationOf(sps, persistence.next(sps, sei, poc++, start)());
    return `${colour.transfer} ${sampleAspectRatio.join(':')}`;
  };
  expect(next({ preferred_transfer_characteristics: 18, aspect: { ratio: [4, 3], persists: false } })).toBe('18 4:3');
  expect(next({})).toBe('18 1:1');
  next({ aspect: { ratio: [2, 1], persists: true } });
  expect(next({})).toBe('18 2:1');
  for (let i = 0; i < 200; i++) next({ orientation: { persists: false } });
  expect(next({})).toBe('18 2:1');
  poc = 0;
  expect(next({}, 'recovery')).toBe('18 2:1');
  expect(next({}, 'idr')).toBe('2 1:1');
});

test('the peak luminance is that of the content, or else of the mastering display', () => {
  const mastering = [137, 24, ...Array(16).fill(9), ...bytesOf(u(40_000_000, 32), u(50, 32))];
  const peakOf = (...payload: number[]) =>
    presentationOf({}, parseSei(nalUnit(NalType.PREFIX_SEI, [...payload, 128]))).peakLuminance;
  expect(peakOf(...mastering, 144, 4, 3, 232, 1, 1)).toBe(1000);
  expect(peakOf(...mastering, 144, 4, 0, 0, 1, 1)).toBe(4000);
  expect(peakOf()).toBeUndefined();
});

describe('the display orientation message', () => {
  const stream = accessUnitsOf('raw/open-gop.266').slice(0, 33);
  const plain = run(stream);
  const turn = (type: number, persists = 1) => `0 ${persists} ${u(type, 3)} 000`;

  /** The orientation of each picture in output order, given messages by the place of their picture in that order. */
  function orientations(messages: Record<number, string>) {
    const edited = stream.map((units, index) => {
      const bits = messages[plain.tags.indexOf(index)];
      const at = units.findIndex((unit) => typeOf(unit) <= NalType.GDR);
      return bits ? units.toSpliced(at, 0, nalUnit(NalType.PREFIX_SEI, [47, 1, ...bytesOf(bits), 128])) : units;
    });
    return run(edited).outputs.map(({ presentation }) => presentation.orientation);
  }

  test.each([
    [0, 0, false],
    [1, 0, true],
    [2, 180, false],
    [3, 180, true],
    [4, 270, true],
    [5, 270, false],
    [6, 90, true],
    [7, 90, false],
  ])('of type %i on the first coded picture turns all by %i degrees, flipped: %s', (type, rotation, flip) => {
    expect(orientations({ [plain.tags.indexOf(0)]: turn(type) })).toEqual(plain.tags.map(() => ({ rotation, flip })));
  });

  test('holds in output order until it is cancelled, or for one picture', () => {
    const [first, second] = [20, 23];
    // The picture that is shown last is decoded before both.
    expect(plain.tags[31]).toBeLessThan(Math.min(plain.tags[first], plain.tags[second]));
    const turned = (messages: Record<number, string>) => orientations(messages).flatMap((is, i) => (is ? [i] : []));
    expect(turned({ [first]: turn(7, 0) })).toEqual([first]);
    expect(turned({ [second]: turn(7) })).toEqual(range(second, plain.tags.length));
    expect(turned({ [first]: turn(7), [second]: '1' })).toEqual(range(first, second));
  });
});
