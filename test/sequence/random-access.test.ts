import { describe, expect, test } from 'vitest';
import { NalType } from '../../src/bitstream/nal-unit.js';
import { randomAccessFlag } from '../../src/sequence/random-access.js';
import { nalUnit, typeOf, withLevel } from '../bitstream/support/bits.js';
import { accessUnitsOf, expectedResults, range, run } from './support/streams.js';

const openGop = accessUnitsOf('raw/open-gop.266');
const gdr = accessUnitsOf('raw/gdr.266');
const flagReasons = ({ reports }: ReturnType<typeof run>) => reports.flatMap(({ flagReason }) => flagReason ?? []);

describe('NoOutputBeforeRecoveryFlag', () => {
  const settings = [{}, { craAsStart: true }, { gdrAsStart: true }, { craAsStart: true, gdrAsStart: true }];

  test.each([
    ['IDR_W_RADL', 'first', '1111', 'idr'],
    ['IDR_W_RADL', 'after-end', '1111', 'idr'],
    ['IDR_W_RADL', 'within', '1111', 'idr'],
    ['IDR_N_LP', 'first', '1111', 'idr'],
    ['IDR_N_LP', 'after-end', '1111', 'idr'],
    ['IDR_N_LP', 'within', '1111', 'idr'],
    ['CRA', 'first', '1111', 'first-in-layer'],
    ['CRA', 'after-end', '1111', 'after-end-of-sequence'],
    ['CRA', 'within', '0101', 'handled-as-start'],
    ['GDR', 'first', '1111', 'first-in-layer'],
    ['GDR', 'after-end', '1111', 'after-end-of-sequence'],
    ['GDR', 'within', '0011', 'handled-as-start'],
  ] as const)('of %s, %s, is %s under the four settings', (type, position, flags, reason) => {
    expect(settings.map((options) => randomAccessFlag(NalType[type], position, options))).toEqual(
      [...flags].map((flag) => ({
        noOutputBeforeRecovery: flag === '1',
        flagReason: +flag ? reason : 'continues-sequence',
      })),
    );
  });
});

const OPTIONS = {
  '--skip': 'skip',
  '--ols': 'outputLayerSet',
  '--max-temporal-id': 'maxTemporalId',
  '--cra-as-start': 'craAsStart',
  '--gdr-as-start': 'gdrAsStart',
  '--film-grain': 'filmGrain',
};
const rows = expectedResults.filter(({ file }) => file.endsWith('.266'));

test.each(rows)('$file $args gives $pictures pictures', ({ file, args: [name, value], pictures }) => {
  const { outputs, reports, damage, mostHeld } = run(
    accessUnitsOf(file),
    name && { [OPTIONS[name]]: value ? +value : true },
  );
  expect(outputs).toHaveLength(pictures);
  expect(reports.filter(({ output }) => output)).toHaveLength(pictures);
  expect(damage).toEqual([]);
  expect(mostHeld).toBeLessThanOrEqual(16);
});

describe('a CRA picture', () => {
  test('within a sequence keeps its RASL pictures', () => {
    const result = run(openGop);
    expect(result.pocs).toEqual(range(0, 256));
    expect(flagReasons(result)).toEqual(['idr', ...Array(3).fill('continues-sequence')]);
  });

  test('is waited for when tuning in, and its RASL pictures are neither decoded nor output', () => {
    const { reports, pocs } = run(openGop, { skip: 60 });
    expect(reports.slice(0, 37).map(({ withheld, decoded }) => withheld ?? decoded)).toEqual([
      ...Array(4).fill('awaiting-random-access'),
      true,
      ...Array(31).fill('rasl-after-start'),
      true,
    ]);
    expect(reports.filter(({ decoded }) => decoded)).toHaveLength(161);
    expect(pocs).toEqual(range(95, 256));
  });

  test('is passed over, with no damage, when its parameter sets are missing', () => {
    const bare = openGop[64].filter((unit) => typeOf(unit) !== NalType.SPS);
    const { reports, pocs, damage } = run([bare, ...openGop.slice(65)]);
    expect(reports[0].withheld).toBe('missing-parameter-set');
    expect(pocs).toEqual(range(159, 256));
    expect(damage).toEqual([]);
  });

  test('uses parameter sets from access units that were skipped', () => {
    const bare = openGop[64].filter((unit) => typeOf(unit) !== NalType.SPS);
    expect(run(openGop.with(64, bare), { skip: 64 }).pocs).toEqual(range(95, 256));
  });

  test.each([NalType.EOS, NalType.EOB])(
    'starts a sequence after a NAL unit of type %i, and no earlier picture is lost',
    (type) => {
      const result = run(openGop.with(63, [...openGop[63], nalUnit(type)]));
      expect(flagReasons(result)[1]).toBe('after-end-of-sequence');
      expect(result.pocs).toEqual([...range(0, 64), ...range(95, 256)]);
    },
  );

  test('follows the option that holds when it comes', () => {
    const { pocs } = run(openGop, {}, (i, sequence) => sequence.setOptions({ craAsStart: i === 128 }));
    expect(pocs).toEqual([...range(0, 128), ...range(159, 256)]);
  });

  test('is first in its layer after a reset, which outputs nothing more', () => {
    const result = run(openGop, {}, (i, sequence) => (i === 64 ? sequence.reset() : undefined));
    expect(flagReasons(result)[1]).toBe('first-in-layer');
    expect(result.pocs).not.toContain(63);
    expect(result.pocs.slice(-161)).toEqual(range(95, 256));
  });

  test('runs on when the SPS changes in level alone', () => {
    const relevelled = openGop.map((units, i) =>
      units.map((unit) => (typeOf(unit) === NalType.SPS ? withLevel(unit, 32 + i / 4) : unit)),
    );
    expect(run(relevelled).pocs).toEqual(range(0, 256));
  });

  test('starts a sequence, with no damage, when the SPS changes otherwise', () => {
    const result = run([...accessUnitsOf('raw/switch.266').slice(0, 64), ...openGop.slice(64)]);
    expect(flagReasons(result)[1]).toBe('handled-as-start');
    expect(result.pocs).toEqual([...range(0, 64), ...range(95, 256)]);
    expect(result.damage).toEqual([]);
  });

  test('starts a sequence when it has been decoded already', () => {
    const result = run([...openGop.slice(0, 96), ...openGop.slice(64)]);
    expect(result.pocs).toEqual([...range(0, 96), ...range(95, 256)]);
    expect(result.damage).toEqual([]);
  });
});

describe('a GDR picture', () => {
  test('that starts a sequence has its references generated, and is not output until its recovery point', () => {
    const { steps, reports, pocs, pictures } = run(gdr, { skip: 32 });
    const generated = steps.filter((step) => step.kind === 'generate').map(({ id }) => id);
    expect(generated).toEqual(expect.arrayContaining(pictures[0].slices[0].references[0].map(({ id }) => id)));
    expect(generated.length).toBeGreaterThan(0);
    expect(reports.slice(0, 9)).toMatchObject(
      Array(9).fill({ decoded: true, output: false, withheld: 'gdr-recovering' }),
    );
    expect(pictures.slice(0, 10).map(({ hash }) => !!hash)).toEqual([...Array(9).fill(false), true]);
    expect(pocs).toEqual(range(41, 192));
  });

  test('within a sequence generates and withholds nothing', () => {
    const { steps, pocs } = run(gdr);
    expect(steps.filter((step) => step.kind === 'generate')).toEqual([]);
    expect(pocs).toEqual(range(0, 192));
  });
});
