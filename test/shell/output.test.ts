import { expect, test } from 'vitest';
import { Outlet } from '../../src/shell/output.js';

test.each([{ maxTemporalId: 7 }, { maxTemporalId: -1 }, { outputLayerSet: 0.5 }])(
  'setLayers refuses %o at once, and keeps the last choice',
  (selection) => {
    const { output, layers$ } = new Outlet(new EventTarget() as HTMLMediaElement);
    output.setLayers({ maxTemporalId: 6 });
    expect(() => output.setLayers(selection)).toThrow(expect.objectContaining({ code: 'invalid-call' }));
    expect(layers$.value).toEqual({ maxTemporalId: 6 });
  },
);
