import { describe, expect, test } from 'vitest';
import { Fault } from '../../../build/core-layout.js';
import { loadKernels, seededIntegers } from '../support/kernels.js';
import { PlainDecoder } from './plain/arithmetic-decoder.js';

const CONTEXT_COUNT = 378;
const { core, memory, array } = await loadKernels('test/core/entropy/kernels.ts');
const contextSet = array(Uint16Array, 4 * CONTEXT_COUNT);

function initialContexts(initType: number, qp: number) {
  core.initialiseContexts(contextSet.byteOffset, initType, qp);
  return Array.from({ length: CONTEXT_COUNT }, (_, ctxIdx) => {
    const [pStateIdx0, pStateIdx1, shift0, shift1] = contextSet.subarray(4 * ctxIdx);
    return { pStateIdx0, pStateIdx1, shift0, shift1 };
  });
}

function start(bytes: ArrayLike<number>) {
  const data = array(Uint8Array, bytes.length);
  data.set(bytes);
  core.attachEngine(contextSet.byteOffset, data.byteOffset + data.length);
  core.startEngine(data.byteOffset);
  return new PlainDecoder(data);
}

describe('context initialisation', () => {
  // The first context is alf_ctb_flag's, with initValue 62, 13 and 33, and shiftIdx 0.
  test.each([
    [0, 16, 109],
    [0, 26, 124],
    [0, 40, 127],
    [1, 37, 59],
    [1, -12, 115],
    [2, 51, 19],
  ])('initType %i at QP %i starts from state %i', (initType, qp, preCtxState) => {
    const expected = { pStateIdx0: preCtxState << 3, pStateIdx1: preCtxState << 7, shift0: 2, shift1: 5 };
    expect(initialContexts(initType, qp)[0]).toEqual(expected);
  });
});

describe('the arithmetic decoder', () => {
  test.each([1, 2, 3])('agrees with its plain twin on random bins, seed %i', (seed) => {
    const random = seededIntegers(seed);
    const contexts = initialContexts(seed % 3, random(0, 63));
    const plain = start([0, ...Array.from({ length: 40_000 }, () => (random(0, 3) ? random(0, 255) : 255))]);
    const readings: [number, (n: number) => number, (n: number) => number][] = [
      [20, core.decodeBin, (n) => plain.decision(contexts[n])],
      [CONTEXT_COUNT - 1, core.decodeBin, (n) => plain.decision(contexts[n])],
      [0, () => core.decodeBypass(), () => plain.bypass()],
      [22, core.decodeBypassBits, (n) => plain.bypassBits(n)],
      [21, (n) => core.decodeBypassOnes(n + 1), (n) => plain.bypassOnes(n + 1)],
      [60, core.decodeTruncatedBinary, (n) => plain.truncatedBinary(n)],
      [11, (n) => core.decodeRemainder(n, 15), (n) => plain.remainder(n, 15)],
      [11, (n) => core.decodeRemainder(n, 18), (n) => plain.remainder(n, 18)],
    ];
    const pairs = Array.from({ length: 20_000 }, () => {
      const [most, ours, twin] = readings[random(0, readings.length - 1)];
      const argument = random(0, most);
      return [ours(argument), twin(argument)];
    });
    expect(pairs.findIndex(([ours, twin]) => ours !== twin)).toBe(-1);
    expect(core.engineFault()).toBe(Fault.None);
  });

  test('notices the first bit past the end of the data', () => {
    start([1, 2, 3]);
    core.decodeBypassBits(15);
    expect(core.engineFault()).toBe(Fault.None);
    core.decodeBypass();
    expect(core.engineFault()).toBe(Fault.DataEndsEarly);
  });

  test('refuses a first offset of 510 and an endless Exp-Golomb prefix', () => {
    start([0xff, 0, 0]);
    expect(core.engineFault()).toBe(Fault.ValueOutOfRange);
    start([0xfe, ...Array(9).fill(0xff)]);
    expect(core.engineFault()).toBe(Fault.None);
    core.decodeExpGolomb(0);
    expect(core.engineFault()).toBe(Fault.ValueOutOfRange);
  });
});

test('QState follows QStateTransTable, and stays put without dependent quantisation', () => {
  const QStateTransTable = [
    [0, 2],
    [2, 0],
    [1, 3],
    [3, 1],
  ];
  const random = seededIntegers(4);
  for (const [isUsed, isChroma] of [
    [1, 0],
    [1, 1],
    [0, 0],
    [0, 1],
  ]) {
    let ours = core.firstQState(isUsed, isChroma);
    for (let step = 0, QState = 0; step < 100; step++) {
      expect(core.significanceSetOf(ours)).toBe((isChroma ? 8 : 12) * Math.max(QState - 1, 0));
      expect(core.roundingOf(ours) > 0).toBe(QState > 1);
      const parity = random(0, 1);
      ours = core.nextQState(ours, parity);
      if (isUsed) QState = QStateTransTable[QState][parity];
    }
  }
});

describe('scans', () => {
  test('run up and to the right along each diagonal', () => {
    const positions = new Uint16Array(memory.buffer, core.diagonalScan(2, 1), 8);
    expect([...positions].map((at) => `${at & 255},${at >> 8}`).join(' ')).toBe('0,0 0,1 1,0 1,1 2,0 2,1 3,0 3,1');
  });

  test.each([
    [2, 2, 2],
    [5, 3, 2],
    [1, 2, 1],
    [1, 3, 1],
    [3, 1, 3],
    [0, 4, 0],
    [5, 0, 4],
  ])('a side of 2^%i beside 2^%i has sub-blocks of 2^%i', (side, other, expected) => {
    expect(core.log2SubblockSide(side, other)).toBe(expected);
  });
});

describe('sign data hiding', () => {
  test('hides a sign only when the ends of a sub-block are more than 3 apart', () => {
    const ends = [
      [0, 0],
      [0, 3],
      [0, 4],
      [11, 14],
      [11, 15],
    ];
    expect(ends.map(([first, last]) => core.isSignHidden(first, last))).toEqual([0, 0, 1, 0, 1]);
  });

  test('an odd sum of levels means a negative coefficient', () => {
    expect([2, 3, 40, 41].map((sum) => core.hiddenSign(sum))).toEqual([0, 1, 0, 1]);
  });
});
