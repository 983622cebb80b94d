import { describe, expect, test } from 'vitest';
import { blockOf, Clip1, listOf } from '../support/plain-math.js';
import { TestPlane } from '../support/test-plane.js';
import { array, core, pick, place, random } from './kernels.js';
import { filterChromaSegment, filterLumaSegment, type EdgeParameters, type Line } from './plain/deblocking.js';

const SIZE = 16;
const DEPTH = 8;
const [P, Q] = [1, 2];
const planes = [new TestPlane(array, SIZE), new TestPlane(array, SIZE)];

/** Two ramps that meet in a step, with a new shape and amount of noise every few lines. */
function randomLines(bitDepth: number, segmentLength: number): Line[] {
  return listOf(SIZE / segmentLength, () => {
    const level = pick(0, 2 ** bitDepth - 1, random(0, 2 ** bitDepth - 1));
    const side = () => {
      const [start, slope, noise] = [level + random(-1, 1) * pick(3, 20, 400), random(-1, 1), pick(0, 1, 1, 3, 30)];
      return () => listOf(DEPTH, (i) => Clip1(start + slope * i + random(-noise, noise), bitDepth));
    };
    const [p, q] = [side(), side()];
    return listOf(segmentLength, () => ({ p: p(), q: q() }));
  }).flat();
}

function randomThresholds(bitDepth: number) {
  return { beta: random(6, 88) << (bitDepth - 8), tc: pick(random(0, 12), random(0, 395)) >> (10 - bitDepth) };
}

function blockFrom(lines: Line[], vertical: boolean) {
  const at = ({ p, q }: Line, i: number) => (i < DEPTH ? p[DEPTH - 1 - i] : q[i - DEPTH]);
  return blockOf(SIZE, SIZE, (x, y) => (vertical ? at(lines[y], x) : at(lines[x], y)));
}

const edgeIn = (plane: TestPlane, vertical: boolean) => plane.address + DEPTH * (vertical ? 2 : plane.stride);

/** The lines after filtering those from `start` to `end`; the filters chosen are added to `chosen`. */
function filtered(
  lines: Line[],
  filter: (segment: Line[], parameters: EdgeParameters) => string,
  run: EdgeParameters & { start: number; end: number; segmentLength: number; sides: number },
  chosen: Set<string>,
) {
  const result = structuredClone(lines);
  for (let i = run.start; i < run.end; i += run.segmentLength) {
    chosen.add(filter(result.slice(i, i + run.segmentLength), run));
  }
  return result.map(({ p, q }, i) => ({ p: run.sides & P ? p : lines[i].p, q: run.sides & Q ? q : lines[i].q }));
}

describe.each([
  ['vertical', true],
  ['horizontal', false],
])('a %s edge', (_, vertical) => {
  test('of luma is filtered', () => {
    const kernel = vertical ? core.filterVerticalLumaEdge : core.filterHorizontalLumaEdge;
    const [plane] = planes;
    const chosen = new Set<string>();
    for (let round = 0; round < 2000; round++) {
      const bitDepth = random(8, 12);
      const lengthP = pick(1, 2, 3, 5, 7);
      const lengthQ = lengthP < 3 ? lengthP : pick(3, 5, 7);
      const { beta, tc } = randomThresholds(bitDepth);
      const [end, sides] = [4 * random(1, 4), pick(P | Q, P | Q, P, Q)];
      const lines = randomLines(bitDepth, 4);
      plane.put(blockFrom(lines, vertical));
      const vectors = [beta, tc, 2 ** bitDepth - 1].flatMap((value) => listOf(4, () => value * 0x10001));
      kernel(edgeIn(plane, vertical), plane.stride, end, place(Int32Array, [...vectors, lengthP, lengthQ, sides]));
      const run = { beta, tc, lengthP, lengthQ, bitDepth, start: 0, end, segmentLength: 4, sides };
      expect(plane.take(SIZE, SIZE)).toEqual(blockFrom(filtered(lines, filterLumaSegment, run, chosen), vertical));
    }
    // No filter, the weak, the strong, and eight long ones.
    expect(chosen.size).toBe(11);
  });

  test('of chroma is filtered', () => {
    const chosen = new Set<string>();
    for (let round = 0; round < 1000; round++) {
      const bitDepth = random(8, 12);
      const [lengthP, lengthQ] = pick([1, 1], [vertical ? 3 : 1, 3], [3, 3]);
      const [segmentLength, sides] = [pick(2, 4), pick(P | Q, P | Q, P, Q)];
      const start = segmentLength * random(0, 1);
      const end = start + segmentLength * random(1, 3);
      const [cb, cr] = planes.map(() => randomThresholds(bitDepth));
      const lines = planes.map(() => randomLines(bitDepth, segmentLength));
      planes.forEach((plane, i) => plane.put(blockFrom(lines[i], vertical)));
      const position = [...planes.map((plane) => edgeIn(plane, vertical)), planes[0].stride, start, end];
      const filter = [cb.tc, cr.tc, cb.beta, cr.beta, lengthP, lengthQ, sides, segmentLength, bitDepth];
      core.filterChromaEdge(place(Int32Array, [...position, ...filter]), vertical);
      [cb, cr].forEach((thresholds, i) => {
        const run = { ...thresholds, lengthP, lengthQ, bitDepth, start, end, segmentLength, sides };
        const expected = filtered(lines[i], filterChromaSegment, run, chosen);
        expect(planes[i].take(SIZE, SIZE)).toEqual(blockFrom(expected, vertical));
      });
    }
    expect(chosen.size).toBe(vertical ? 2 : 3);
  });
});
