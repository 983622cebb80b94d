// The decisions of `UpdateSteps`: which of the browser's events a player sees, and what happens next.

export interface UpdateState {
  /** Whether the next steps have been promised, and have not come yet. */
  readonly isWaiting: boolean;
  /** Whether the browser's operation is a removal that the player did not ask for. */
  readonly isEvicting: boolean;
  /** Set while such a removal outlives its update, as nothing can stop one. The player sees an idle buffer. */
  readonly leftOver?: 'aborted' | 'unseen';
  /** The browser's next events to hide, because they fall between two operations of one update. */
  readonly toHide: readonly string[];
}

export const IDLE: UpdateState = { isWaiting: false, isEvicting: false, toHide: [] };

export type UpdateInput =
  | { type: 'evict'; isUnseen: boolean }
  | { type: 'wait' | 'resume' }
  /** Steps have been taken, after the browser's `update` or after a wait. `goesOn` if one has to be waited for. */
  | { type: 'stepped'; after: 'update' | 'wait'; goesOn: boolean }
  | { type: 'abort'; isBrowserBusy: boolean; hasSteps: boolean }
  | { type: 'event'; name: string; isBrowserBusy: boolean };

export type UpdateEffect =
  | 'hide-event'
  | 'take-steps'
  | 'drop-steps'
  | 'abort-natively'
  /** An empty append gives the browser something to abort, and so to fire the events for. */
  | 'abort-empty-append'
  /** Calls and settings wait from the start of a left-over removal until its end. */
  | 'defer-calls'
  | 'defer-abort'
  | 'make-deferred-calls'
  | 'fire-abort'
  | 'fire-error';

type Outcome = [state: UpdateState, ...effects: UpdateEffect[]];

function onEvent(state: UpdateState, name: string, isBrowserBusy: boolean): Outcome {
  const { toHide, leftOver } = state;
  if (name === toHide[0]) return [{ ...state, toHide: toHide.slice(1) }, 'hide-event'];
  if (name === 'error') return [{ ...state, isWaiting: false }, 'drop-steps'];
  // While the browser is busy, this one is from an earlier operation.
  if (name !== 'update' || isBrowserBusy) return [state];
  const idle = { ...state, isEvicting: false, leftOver: undefined };
  if (leftOver === 'aborted') return [idle, 'hide-event', 'make-deferred-calls', 'fire-abort'];
  if (leftOver) return [{ ...idle, toHide: [...toHide, 'updateend'] }, 'hide-event', 'make-deferred-calls'];
  return [idle, 'take-steps'];
}

function onAbort(state: UpdateState, isBrowserBusy: boolean, hasSteps: boolean): Outcome {
  const { isWaiting, isEvicting, leftOver, toHide } = state;
  const aborted = { ...state, isWaiting: false };
  if (isWaiting || (leftOver && hasSteps)) return [aborted, 'abort-empty-append', 'drop-steps'];
  if (isEvicting && isBrowserBusy && !leftOver)
    return [{ ...aborted, leftOver: 'aborted' }, 'defer-abort', 'drop-steps'];
  if (isBrowserBusy || !hasSteps) return [aborted, 'abort-natively', 'drop-steps'];
  // An operation is over, and its events are yet to come.
  const seam = [...toHide, 'update', 'updateend', 'updatestart'];
  return [{ ...aborted, isEvicting: false, toHide: seam }, 'abort-empty-append', 'drop-steps'];
}

/** The state after an input, and what is to be done, in order. */
export function transition(state: UpdateState, input: UpdateInput): Outcome {
  switch (input.type) {
    case 'evict':
      if (!input.isUnseen) return [{ ...state, isEvicting: true }];
      return [
        { ...state, isEvicting: true, leftOver: 'unseen', toHide: [...state.toHide, 'updatestart'] },
        'defer-calls',
      ];
    case 'wait':
    case 'resume':
      return [{ ...state, isWaiting: input.type === 'wait' }];
    case 'stepped':
      if (input.after === 'wait') return input.goesOn ? [state] : [{ ...state, toHide: [] }, 'fire-error'];
      return input.goesOn ? [{ ...state, toHide: ['updateend', 'updatestart'] }, 'hide-event'] : [state];
    case 'abort':
      return onAbort(state, input.isBrowserBusy, input.hasSteps);
    case 'event':
      return onEvent(state, input.name, input.isBrowserBusy);
  }
}
