import type { Observer, Subscriber } from 'rxjs';

/**
 * An observer for one of the inputs of a stage. An error, whether it comes in or `next` throws it, goes down the
 * pipeline. Completion does not, since the stage may still hold pictures.
 */
export function guarded<T>(output: Subscriber<never>, next: (value: T) => void): Partial<Observer<T>> {
  const error = (cause: unknown) => output.error(cause);
  return {
    error,
    next(value) {
      try {
        next(value);
      } catch (cause) {
        error(cause);
      }
    },
  };
}
