import type Hls from 'hls.js';
import { Subscription } from 'rxjs';
import { override } from '../../src/compat/override.js';
import { isPupil } from './codec-table.js';
import { on } from './events.js';

/**
 * Offers `attach` each instance of a class as it is given a source or an element, until unsubscribed. A constructor
 * cannot be wrapped for those who already hold the class. `attach` gives nothing for an instance that it passes over.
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
