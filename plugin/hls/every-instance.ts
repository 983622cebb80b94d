import type Hls from 'hls.js';
import { Subscription } from 'rxjs';
import { override } from '../../src/compat/override.js';
import { isPupil } from './codec-table.js';
import { on } from './events.js';

/**
 * Calls `attach` for each instance of a class when it gets a source or an element, until unsubscribed. Wrapping the
 * constructor would miss code that already holds the class. `attach` returns undefined for an instance that it skips.
 */
export function attachEveryInstance(
  { prototype }: typeof Hls,
  attach: (hls: Hls) => (() => void) | undefined,
): Subscription {
  const all = new Subscription();
  for (const name of ['loadSource', 'attachMedia'] as const) {
    const method = prototype[name];
    const patch = {
      [name](this: Hls, ...values: unknown[]) {
        const detach = !isPupil(this) && attach(this);
        if (detach) {
          const own = new Subscription(detach);
          own.add(on(this, 'DESTROYING').subscribe(() => own.unsubscribe()));
          all.add(own);
        }
        return Reflect.apply(method, this, values);
      },
    };
    all.add(override(prototype, patch));
  }
  return all;
}
