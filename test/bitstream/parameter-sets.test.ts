import { describe, expect, test } from 'vitest';
import { readChromaQpTable } from '../../src/bitstream/chroma-qp-table.js';
import { extractRbsp, NalType } from '../../src/bitstream/nal-unit.js';
import { ParameterSets } from '../../src/bitstream/parameter-sets.js';
import { profileName } from '../../src/bitstream/profile.js';
import { parseSps } from '../../src/bitstream/sps.js';
import { parseVps } from '../../src/bitstream/vps.js';
import { nalUnitsOf } from '../sequence/support/streams.js';
import { bytesOf, readerOf, se, typeOf, u, ue, withLevel, withPictureSize, withProfile } from './support/bits.js';

const first = (path: string, type: number) => nalUnitsOf(path).find((unit) => typeOf(unit) === type)!;
const sps = first('tools/scaling-lists.266', NalType.SPS);
const pps = first('tools/scaling-lists.266', NalType.PPS);

function storeOf(...nalUnits: Uint8Array[]) {
  const sets = new ParameterSets();
  for (const unit of nalUnits) sets.add(unit);
  return sets;
}

describe('the store', () => {
  test('takes a PPS before its SPS, and says which set is missing', () => {
    expect(() => storeOf(sps).activate(0)).toThrow('PPS 0, which never came');
    expect(() => storeOf(pps).activate(0)).toThrow('SPS 0, which never came');
    expect(storeOf(pps, sps).activate(0)).toEqual(storeOf(sps, pps).activate(0));
  });

  test('keeps the same objects while the content stays, and never changes them', () => {
    const sets = storeOf(sps, pps);
    const before = sets.activate(0);
    const snapshot = structuredClone(before);
    sets.add(sps.slice());
    sets.add(pps.slice());
    expect(sets.activate(0).pps).toBe(before.pps);
    sets.add(withLevel(sps, 102));
    expect(sets.activate(0).sps.profileTierLevel?.general_level_idc).toBe(102);
    expect(before).toEqual(snapshot);
  });

  test('reads a PPS again when its SPS changes', () => {
    const sets = storeOf(sps, pps);
    sets.activate(0);
    sets.add(withPictureSize(sps, 64, 64));
    expect(() => sets.activate(0)).toThrow('pps_pic_width_in_luma_samples');
  });
});

describe('an SPS', () => {
  test.each([
    [35, 'Main 16 4:4:4'],
    [43, 'Main 16 4:4:4 Intra'],
    [99, 'Main 16 4:4:4 Still Picture'],
    [5, 'unknown'],
  ])('of profile %i is refused as %s', (idc, name) => {
    const refusal = { code: 'unsupported-profile', message: expect.stringContaining(`The ${name} profile`) };
    expect(() => parseSps(extractRbsp(withProfile(sps, idc)))).toThrow(expect.objectContaining(refusal));
  });

  test.each([
    [1, 'Main 10'],
    [17, 'Multilayer Main 10'],
    [33, 'Main 10 4:4:4'],
    [49, 'Multilayer Main 10 4:4:4'],
    [65, 'Main 10 Still Picture'],
    [97, 'Main 10 4:4:4 Still Picture'],
    [2, 'Main 12'],
    [10, 'Main 12 Intra'],
    [34, 'Main 12 4:4:4'],
    [42, 'Main 12 4:4:4 Intra'],
    [66, 'Main 12 Still Picture'],
    [98, 'Main 12 4:4:4 Still Picture'],
  ])('of profile %i is taken as %s', (idc, name) => {
    expect(profileName(parseSps(extractRbsp(withProfile(sps, idc))).profileTierLevel!.general_profile_idc)).toBe(name);
  });

  test.each([
    [8192, 4352],
    [16888, 2104],
  ])('may ask for %ix%i, as level 6.2 allows', (width, height) => {
    expect(parseSps(extractRbsp(withPictureSize(sps, width, height))).sps_pic_width_max_in_luma_samples).toBe(width);
  });

  test.each([
    [8192, 8192],
    [17008, 64],
    [64, 2 ** 31],
  ])('may not ask for %ix%i', (width, height) => {
    const parse = () => parseSps(extractRbsp(withPictureSize(sps, width, height)));
    expect(parse).toThrow(expect.objectContaining({ code: 'limit-exceeded' }));
  });

  test('joins the points of a chroma QP table with straight lines', () => {
    // (17, 17), then 10 to the right and 5 up.
    const table = readChromaQpTable(readerOf(se(-9), ue(0, 9, 9 ^ 5)), 12);
    expect([-12, 17, 18, 19, 22, 27, 28, 63].map((qp) => table[qp + 12])).toEqual([-12, 17, 18, 18, 20, 22, 23, 58]);
  });
});

describe('a VPS', () => {
  test('gives the layers that an output layer needs, with their sub-layers', () => {
    // Layer 4 predicts from the two lowest sub-layers of layer 0; layer 2 stands alone. Sets: {0}, {4}, {2, 4}.
    const layers = `${u(0, 6)} ${u(2, 6)} 1 ${u(4, 6)} 0 1 1 010 0`;
    const head = `0001 ${u(2, 6)} 011 1 0 ${layers} 10 ${u(1, 8)} 001 011 ${u(0, 8)}`;
    const ptl = bytesOf(u(17, 7), '0', u(51, 8), '11 0 00000', '000 00000', u(0, 8));
    const dpb = bytesOf(ue(0), '0', ue(9, 3, 0), (ue(64, 64) + '01' + ue(2)).repeat(2), '0 0 1');
    const { outputLayerSets } = parseVps(Uint8Array.of(...bytesOf(head), ...ptl, ...dpb));
    const sets = outputLayerSets.map((set) => set.layers.map(({ id, sublayers }) => `${id}:${sublayers}`).join(' '));
    expect(sets).toEqual(['0:4', '0:2 4:4', '0:2 2:4 4:4']);
    expect(outputLayerSets[2].dpbParameters?.at(-1)?.dpb_max_num_reorder_pics).toBe(3);
  });
});
