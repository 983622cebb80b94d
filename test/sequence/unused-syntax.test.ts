// Whatever does not bear on the requested output may be odd, reserved or broken.

import { describe, expect, test } from 'vitest';
import { readDpbParameters, readTiming } from '../../src/bitstream/hrd.js';
import { extractRbsp, NalType } from '../../src/bitstream/nal-unit.js';
import { readRefPicLists, readRefPicListStruct } from '../../src/bitstream/ref-pic-lists.js';
import { parseVps } from '../../src/bitstream/vps.js';
import { readVui } from '../../src/bitstream/vui.js';
import { chooseOutputLayerSet, LayerSelection } from '../../src/sequence/layer-selection.js';
import { describeStream } from '../../src/sequence/stream-description.js';
import { bytesOf, nalUnit, readerOf, typeOf, u, ue, withProfile } from '../bitstream/support/bits.js';
import { accessUnitsOf, range, run } from './support/streams.js';

const MAIN_16 = 35;
const twoLayers = accessUnitsOf('raw/two-layers.266').slice(0, 20);
const oneLayer = accessUnitsOf('raw/open-gop.266').slice(0, 20);
const edit = (stream: Uint8Array[][], type: number, change: (unit: Uint8Array) => Uint8Array) =>
  stream.map((units) => units.map((unit) => (typeOf(unit) === type ? change(unit) : unit)));
const outputOf = (...args: Parameters<typeof run>) => {
  const { outputs, damage } = run(...args);
  return { pictures: outputs.map(({ poc, layerId }) => `${layerId}:${poc}`), damage };
};

describe('a VPS', () => {
  /** Layer 1 predicts from layer 0. Nothing follows the output layer sets. */
  const vpsWith = (sets: string) => parseVps(bytesOf('0001', u(1, 6), '000 0', u(0, 6), u(1, 6), '0 0 1', sets));
  const idsOf = ({ layers }: { layers: { id: number }[] }) => layers.map(({ id }) => id);

  test('may have empty output layer sets, which keep their index and are never chosen', () => {
    const vps = vpsWith(`10 ${u(2, 8)} 00 01 00`);
    expect(vps.outputLayerSets.map(idsOf)).toEqual([[0], [], [0, 1], []]);
    for (const outputLayerSet of [undefined, 1, 2, 3]) {
      expect(chooseOutputLayerSet(vps, { outputLayerSet }, {})).toBe(vps.outputLayerSets[2]);
    }
  });

  test('in the reserved mode has its first set', () => {
    expect(vpsWith('11').outputLayerSets.map(idsOf)).toEqual([[0]]);
  });

  test('may be cut short after its sets', () => {
    const cut = edit(twoLayers, NalType.VPS, (vps) => nalUnit(NalType.VPS, extractRbsp(vps).subarray(0, 6)));
    expect(describeStream(cut[0])?.vps?.outputLayerSets[1].profileTierLevel).toBeUndefined();
    expect(outputOf(cut)).toEqual(outputOf(twoLayers));
  });

  test('may have more layers than the limit, if fewer are decoded', () => {
    const chain = range(0, 17).map((id) => u(id, 6) + (id ? '00' + u(1, id) : ''));
    const vps = parseVps(bytesOf('0001', u(16, 6), '000 0', ...chain, '00'));
    const begin = (outputLayerSet: number) => () =>
      new LayerSelection().begin([{ context: { vps } }], { outputLayerSet }, () => false);
    expect(begin(15)).not.toThrow();
    expect(begin(16)).toThrow(expect.objectContaining({ code: 'limit-exceeded' }));
  });
});

test('the profile of a layer counts only when that layer is decoded', () => {
  const upperSps = twoLayers[0].findLast((unit) => typeOf(unit) === NalType.SPS)!;
  const stream = edit(twoLayers, NalType.SPS, (sps) => (sps[2] === upperSps[2] ? withProfile(sps, MAIN_16) : sps));
  expect(describeStream(stream[0])?.width).toBe(describeStream(twoLayers[0])!.width / 2);
  expect(outputOf(stream, { outputLayerSet: 0 })).toEqual(outputOf(twoLayers, { outputLayerSet: 0 }));
  expect(() => run(stream)).toThrow('Main 16');
});

test('parameter sets that nothing refers to, and units of reserved kinds, may hold anything', () => {
  const sps = oneLayer[0].find((unit) => typeOf(unit) === NalType.SPS)!;
  const strangers = [
    withProfile(sps, MAIN_16).with(2, 0xf0),
    nalUnit(NalType.PPS, bytesOf(u(63, 6), u(15, 4), '1')),
    nalUnit(NalType.VPS, [0xff, 0xff]),
    nalUnit(NalType.DCI, [0xff]),
    nalUnit(NalType.PREFIX_APS, [0x07, 0xff]),
    nalUnit(NalType.PREFIX_APS, [0xe0, 0xff]),
    nalUnit(NalType.PREFIX_SEI, [47, 200, 128]),
    nalUnit(26, [1, 2, 3]),
  ];
  const stream = oneLayer.with(0, [...strangers, ...oneLayer[0]]);
  expect(describeStream(stream[0])).toEqual(describeStream(oneLayer[0]));
  expect(outputOf(stream)).toEqual(outputOf(oneLayer));
});

test('a reference picture list is checked when a picture chooses it', () => {
  const sps = { refPicListStructs: [] as unknown[] };
  const long = readRefPicListStruct(readerOf(ue(30), (ue(2 ** 16) + '0').repeat(30)), sps, true);
  const short = readRefPicListStruct(readerOf(ue(1, 0), '1'), sps, true);
  sps.refPicListStructs = [
    [short, long],
    [short, long],
  ];
  expect(readRefPicLists(readerOf('1 0'), sps, {})[0]).toEqual([{ kind: 'short-term', DeltaPocValSt: -1 }]);
  expect(() => readRefPicLists(readerOf('1 1'), sps, {})).toThrow('num_ref_entries is 30');
});

test('buffering and timing may be out of range', () => {
  expect(readDpbParameters(readerOf(ue(40, 50, 0)), 0, 0)[0].dpb_max_num_reorder_pics).toBe(15);
  const hrd = `${u(1, 32)} ${u(90000, 32)} 10 00 ${u(0, 8)} ${ue(32)} 1 ${ue(2999)} ${'110'.repeat(33)}`;
  expect(readTiming(readerOf(hrd), () => [0, 0]).ticksPerPicture).toBe(3000);
});

test('a VUI that is cut short gives what it has', () => {
  expect(readVui(bytesOf('1000 1 1', u(14, 8), '0 1'))).toMatchObject({
    sampleAspectRatio: [4, 3],
    vui_colour_primaries: 2,
  });
});
