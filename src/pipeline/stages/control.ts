import {
  defer,
  finalize,
  mergeMap,
  observeOn,
  queueScheduler,
  type BehaviorSubject,
  type OperatorFunction,
} from 'rxjs';
import { heldIn } from '../control/backlog.js';
import type { Circumstances, Command, Fact } from '../control/messages.js';
import type { State } from '../control/state.js';
import { step } from '../control/step.js';

/**
 * Advances the state by `step`, one fact at a time. All the commands of a step are carried out before the next fact is
 * looked at, whatever they set off.
 */
export function control(
  state$: BehaviorSubject<State>,
  circumstances: () => Circumstances,
): OperatorFunction<Fact, Command> {
  return (facts$) =>
    defer(() =>
      facts$.pipe(
        observeOn(queueScheduler),
        mergeMap((fact) => {
          const { state, commands } = step(state$.value, { fact, ...circumstances() });
          state$.next(state);
          return commands;
        }),
        finalize(() => heldIn(state$.value.backlog).forEach((item) => item.close())),
      ),
    );
}
