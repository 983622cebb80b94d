import { expect, test } from 'vitest';
import { Sequence } from '../../src/sequence/sequence.js';
import { simulate } from '../bench/simulated-lanes.js';
import { accessUnitsOf } from '../sequence/support/streams.js';

test.each([
  [2, 1.7],
  [4, 3.1],
])('on virtual time, %i lanes without shared memory are over %f times as fast as one', (lanes, gain) => {
  const sequence = new Sequence<number>({ outputOrder: 'decoding' });
  const steps = accessUnitsOf('raw/open-gop.266').map((units, i) => sequence.push(units, i));
  const pictures = new Map(steps.flat().flatMap((step) => (step.kind === 'decode' ? [[step.picture.id, 10]] : [])));
  const timeWith = (count: number) =>
    simulate(steps, { pictures, copy: 0.5, message: 0.2 }, Array(count).fill(1), 64).milliseconds;
  expect(timeWith(1) / timeWith(lanes)).toBeGreaterThan(gain);
});
