import { describe, expect, test } from 'vitest';
import { NalType } from '../../src/bitstream/nal-unit.js';
import { LayerSelection } from '../../src/sequence/layer-selection.js';
import { bytesOf, nalUnit, ue } from '../bitstream/support/bits.js';
import { accessUnitsOf, range, run } from './support/streams.js';

const twoLayers = accessUnitsOf('raw/two-layers.266');
const openGop = accessUnitsOf('raw/open-gop.266');
const change = (at: number, options: object) => (i: number, sequence) =>
  void (i === at && sequence.setOptions(options));
/** The layer of each picture that is output, as a string of digits. */
const layersOf = ({ outputs }: ReturnType<typeof run>) => outputs.map(({ layerId }) => layerId).join('');
const withOpi = (accessUnits: Uint8Array[][], bits: string) =>
  accessUnits.with(0, [nalUnit(NalType.OPI, bytesOf(bits, '0 1')), ...accessUnits[0]]);

describe('layers', () => {
  test('the highest is output, predicted from the base of its access unit', () => {
    const result = run(twoLayers);
    expect(layersOf(result)).toBe('1'.repeat(128));
    const [base, upper] = result.pictures;
    expect(upper.slices[0].references[0]).toMatchObject([
      { id: base.id, isInterLayer: true, isLongTerm: true, RefPicScale: [8192, 8192] },
    ]);
    expect(result.reports[0].withheld).toBe('not-output-layer');
  });

  test('an OPI unit names the set, unless an option does', () => {
    const stream = withOpi(twoLayers, '10' + ue(0));
    expect(layersOf(run(stream))).toBe('0'.repeat(128));
    expect(layersOf(run(stream, { outputLayerSet: 1 }))).toBe('1'.repeat(128));
  });

  test('an OPI unit that does not end where its syntax does is ignored', () => {
    expect(layersOf(run(withOpi(twoLayers, '10' + ue(0) + '00')))).toBe('1'.repeat(128));
  });

  test('a set that the stream lacks means the highest', () => {
    expect(layersOf(run(twoLayers, { outputLayerSet: 7 }))).toBe('1'.repeat(128));
  });

  test('output moves up at the next IRAP picture of the upper layer, while the base runs on', () => {
    const result = run(twoLayers, { outputLayerSet: 0 }, change(10, { outputLayerSet: 1 }));
    expect(layersOf(result)).toBe('0'.repeat(32) + '1'.repeat(96));
    expect(result.pocs).toEqual(range(0, 128));
    expect(result.reports.filter(({ poc }) => poc === 32).map(({ flagReason }) => flagReason)).toEqual([
      undefined,
      'first-in-layer',
    ]);
    expect(result.damage).toEqual([]);
  });

  test('output moves down at once, and the upper layer is no longer decoded', () => {
    const result = run(twoLayers, {}, change(10, { outputLayerSet: 0 }));
    expect(layersOf(result)).toBe('1'.repeat(10) + '0'.repeat(118));
    expect(result.pictures.filter(({ layerId }) => layerId)).toHaveLength(10);
  });

  test('the upper layer cannot start before the base', () => {
    const result = run(twoLayers, { skip: 20 });
    expect(result.tags).toEqual(range(64, 128));
    expect(layersOf(result)).toBe('1'.repeat(64));
    expect(result.damage).toEqual([]);
  });

  test('a stream from which the upper layer was taken out shows its base', () => {
    const baseOf = (accessUnits: Uint8Array[][]) => accessUnits.map((units) => units.filter(([layerId]) => !layerId));
    expect(layersOf(run(baseOf(twoLayers)))).toBe('0'.repeat(128));
    expect(layersOf(run([...twoLayers, ...baseOf(twoLayers)]))).toBe('1'.repeat(128) + '0'.repeat(128));
  });

  test.each([0, 1])('a picture lost in layer %i is reported once, and output resumes when that layer can', (layer) => {
    const result = run(
      twoLayers.with(
        10,
        twoLayers[10].filter(([layerId]) => layerId !== layer),
      ),
    );
    expect(result.tags).toEqual([...range(0, 10), ...range(layer ? 32 : 64, 128)]);
    expect(result.damage).toHaveLength(1);
  });
});

describe('a handover', () => {
  const set = (...sublayers: [number, number][]) => ({
    layers: sublayers.map(([id, sublayers]) => ({ id, sublayers })),
  });
  const vps = { outputLayerSets: [set([0, 7]), set([0, 1], [1, 7]), set([1, 7])] };

  /** Takes an access unit of two layers, and gives the layer that is output and why the base is not decoded. */
  function take(selection: LayerSelection, outputLayerSet: number, type: number, withheld?: string, temporalId = 0) {
    const pictures = [0, 1].map((layerId) => ({ layerId, type, temporalId, context: { vps, ph: {} } }));
    selection.begin(pictures, { outputLayerSet }, () => false);
    const admissions = pictures.map((picture) => ({ picture, withheld: selection.exclusion(picture) }));
    admissions[1].withheld ??= withheld;
    return [selection.pick(admissions)?.picture.layerId, admissions[0].withheld];
  }

  test.each([
    [1, 'above-max-temporal-id'],
    [2, 'outside-output-layer-set'],
  ])(
    'to set %i shows the base in place of the first RASL pictures, then decodes no more of it than it must',
    (to, later) => {
      const selection = new LayerSelection();
      take(selection, 0, NalType.IDR_N_LP);
      take(selection, 0, NalType.TRAIL);
      expect(take(selection, to, NalType.TRAIL, 'awaiting-random-access', 1)).toEqual([0, undefined]);
      expect(take(selection, to, NalType.CRA)).toEqual([1, undefined]);
      expect(take(selection, to, NalType.RASL, 'rasl-after-start', 1)).toEqual([0, undefined]);
      take(selection, to, NalType.TRAIL);
      expect(take(selection, to, NalType.TRAIL, undefined, 1)).toEqual([1, later]);
      expect(take(selection, to, NalType.RASL, 'rasl-after-start')[0]).toBeUndefined();
    },
  );
});

describe('sub-layers', () => {
  test('an OPI unit limits them, unless an option does', () => {
    const stream = withOpi(openGop, '01 101');
    expect(run(stream).outputs).toHaveLength(128);
    expect(run(stream, { maxTemporalId: 5 }).outputs).toHaveLength(256);
  });

  test('go down at once', () => {
    const { reports } = run(openGop, {}, change(40, { maxTemporalId: 3 }));
    expect(reports.map(({ output }) => output)).toEqual(reports.map(({ temporalId }, i) => i < 40 || temporalId <= 3));
  });

  test('go up at each picture whose references exist, in order and with no damage', () => {
    const { pocs, reports, damage } = run(openGop, { maxTemporalId: 1 }, change(40, { maxTemporalId: undefined }));
    expect(pocs).toEqual(pocs.toSorted((a, b) => a - b));
    expect(pocs.slice(-161)).toEqual(range(95, 256));
    expect(reports[40].withheld).toBe('above-max-temporal-id');
    expect(damage).toEqual([]);
  });

  test('may have been taken out of the stream', () => {
    const thinned = openGop.map((units) => units.filter((unit) => (unit[1] & 7) === 1)).filter(({ length }) => length);
    const { pocs, damage } = run(thinned);
    expect(pocs).toEqual(run(openGop, { maxTemporalId: 0 }).pocs);
    expect(damage).toEqual([]);
  });
});
