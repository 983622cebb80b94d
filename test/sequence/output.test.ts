import { describe, expect, test } from 'vitest';
import { codecString } from '../../src/sequence/codec-string.js';
import { FieldPairing } from '../../src/sequence/field-pairing.js';
import { OutputQueue } from '../../src/sequence/output-queue.js';
import { PictureOrder } from '../../src/sequence/picture-order.js';
import { buildLists } from '../../src/sequence/reference-lists.js';

const picture = (poc: number, more = {}) => ({ step: { id: poc, poc, crop: {} }, timeline: 0, ...more });

describe('picture order', () => {
  const context = (lsb: number, more = {}) => ({
    sps: { MaxPicOrderCntLsb: 16 },
    ph: { ph_pic_order_cnt_lsb: lsb, ...more },
  });

  test.each([
    [14, 2, 18],
    [18, 14, 14],
    [0, 8, 8],
    [8, 0, 16],
    [0, 9, -7],
  ])('after %i, the low bits %i mean %i', (anchor, lsb, poc) => {
    const order = new PictureOrder();
    order.record({ type: 0, temporalId: 0 }, context(0), anchor);
    expect(order.of(context(lsb), false)).toBe(poc);
    expect(order.of(context(lsb), true)).toBe(lsb);
    expect(order.of(context(lsb, { ph_poc_msb_cycle_present_flag: 1, ph_poc_msb_cycle_val: 3 }), true)).toBe(48 + lsb);
  });

  test('pictures that may be dropped are no anchors', () => {
    const order = new PictureOrder();
    order.record({ type: 0, temporalId: 0 }, context(0), 32);
    order.record({ type: 0, temporalId: 1 }, context(0), 64);
    order.record({ type: 3, temporalId: 0 }, context(0), 64);
    order.record({ type: 0, temporalId: 0 }, context(0, { ph_non_ref_pic_flag: 1 }), 64);
    expect(order.of(context(1), false)).toBe(33);
  });
});

test('list entries find their pictures by distance, by low bits, by cycle or by layer', () => {
  const entries = [
    { kind: 'short-term', DeltaPocValSt: -1 },
    { kind: 'long-term', PocLsbLt: 3 },
    { kind: 'short-term', DeltaPocValSt: -2 },
    { kind: 'long-term', PocLsbLt: 5, DeltaPocMsbCycleLt: 2 },
    { kind: 'inter-layer', ilrp_idx: 0 },
    { kind: 'short-term', DeltaPocValSt: -1 },
  ];
  const scope = { pictures: [5, 19, 21, 37, 39].map((poc) => ({ id: poc, poc })), interLayer: [{ id: 99, poc: 40 }] };
  const [list] = buildLists({ refPicLists: [entries], NumRefIdxActive: [2] }, 40, 16, scope);
  expect(list.map((entry) => entry.picture?.id)).toEqual([39, 19, 37, 5, 99, undefined]);
  expect(list.filter(({ isActive }) => isActive)).toHaveLength(2);
});

describe('the output queue', () => {
  function dueAfterEach(pictures: object[], dpb_max_num_reorder_pics: number, dpb_max_latency_increase_plus1 = 0) {
    const queue = new OutputQueue();
    const due = pictures.map((next) => queue.add(next, { dpb_max_num_reorder_pics, dpb_max_latency_increase_plus1 }));
    return [...due, queue.flush()].map((list) => list.map(({ step }) => step.poc).join());
  }

  test('holds no more pictures than may be reordered', () => {
    expect(
      dueAfterEach(
        [0, 4, 2, 1, 3].map((poc) => picture(poc)),
        2,
      ),
    ).toEqual(['', '', '0', '1', '2', '3,4']);
  });

  test('holds none beyond its latency', () => {
    expect(
      dueAfterEach(
        [4, 1, 2].map((poc) => picture(poc)),
        2,
        1,
      ),
    ).toEqual(['', '', '1,2,4', '']);
  });

  test('empties when order counts start again', () => {
    expect(dueAfterEach([picture(8), picture(4), picture(0, { timeline: 1 })], 2)).toEqual(['', '', '4,8', '0']);
  });
});

describe('field pairing', () => {
  function framesOf(...fields: [number, boolean, string?][]) {
    const pairing = new FieldPairing();
    const frames = fields.flatMap(([poc, isBottom, pairedWith]) =>
      pairing.add(picture(poc, { field: { isBottom, pairedWith } })),
    );
    return [...frames, ...pairing.flush()].map(({ id, bottomFieldId }) => `${id}/${bottomFieldId}`);
  }

  test('puts the top field first, whichever came first', () => {
    expect(framesOf([0, false], [1, true], [2, true], [3, false])).toEqual(['0/1', '3/2']);
  });

  test('shows a field alone when its partner is missing', () => {
    expect(framesOf([1, true, 'previous'], [2, false, 'next'], [3, true], [4, false], [6, false])).toEqual([
      '1/1',
      '2/3',
      '4/4',
      '6/6',
    ]);
  });
});

test('a codec string has the tier, the constraints without trailing zeros, and the sub-profiles', () => {
  const ptl = { general_profile_idc: 33, general_tier_flag: 1, general_level_idc: 83, general_sub_profile_idc: [] };
  expect(codecString({ ...ptl, constraintBytes: [0] })).toBe('vvc1.33.H83');
  expect(codecString({ ...ptl, constraintBytes: [0xa0, 0xff, 0], general_sub_profile_idc: [26, 3] }, 'vvi1')).toBe(
    'vvi1.33.H83.CUD7Q.S1A+3',
  );
});
