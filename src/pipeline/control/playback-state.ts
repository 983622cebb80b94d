import type { StoredSample } from '../../mse/sample-group.js';

/** Why decoding restarts. A catch-up does not hold the clock, and `resume` follows the `resting` phase. */
export type StartCause = 'start' | 'seek' | 'catch-up' | 'resume';

/** What is on screen since decoding last started. */
interface Screen {
  /** The first picture that this start was meant to show. */
  readonly target: StoredSample;
  readonly shown?: StoredSample;
  /** Whether a picture that could be decoded came due after `shown`, and was dropped. */
  readonly isBehind: boolean;
}

/** Where playback of one source stands. Each `since` is a reading of `performance.now()`. */
export type PlaybackState =
  /** Nobody can see the element, so nothing is decoded. */
  | { readonly phase: 'hidden' }
  /** The store has no sample for the clock's time yet. */
  | { readonly phase: 'locating'; readonly cause: StartCause; readonly since: number }
  /** Decoding is on its way to the picture for that time. */
  | { readonly phase: 'approaching'; readonly cause: StartCause; readonly since: number; readonly target: StoredSample }
  /** That picture is on screen, and the clock is held until enough are ready behind it to play without a stall. */
  | ({ readonly phase: 'prerolling' } & Screen)
  /** Pictures are shown as they come due. */
  | ({ readonly phase: 'showing' } & Screen)
  /** The clock is held for a late picture. */
  | ({ readonly phase: 'stalled' } & Screen)
  /** Decoding has jumped to a random-access point ahead, and the last picture holds until the clock gets there. */
  | ({ readonly phase: 'skipping' } & Screen)
  /** The element has been paused for a while, and has given back its frames. */
  | ({ readonly phase: 'resting' } & Screen)
  | { readonly phase: 'failed' };

export type PlaybackEvent =
  | { type: 'hide' }
  | { type: 'rest'; shown: StoredSample }
  | { type: 'start'; cause: StartCause; now: number }
  | { type: 'target'; target: StoredSample }
  | { type: 'shown'; sample: StoredSample }
  | { type: 'dropped' }
  /** There is no picture to wait for any more. */
  | { type: 'ready' }
  | { type: 'late' }
  /** A picture is late, and it is better to leave out all up to `target` than to wait. */
  | { type: 'skip'; target: StoredSample }
  | { type: 'fail' };

/** The state after an event. An event that does not apply to the state leaves it unchanged. */
export function transition(state: PlaybackState, event: PlaybackEvent): PlaybackState {
  if (state.phase === 'failed') return state;
  switch (event.type) {
    case 'hide':
      return { phase: 'hidden' };
    case 'start':
      return { phase: 'locating', cause: event.cause, since: event.now };
    case 'fail':
      return { phase: 'failed' };
    case 'rest':
      return { phase: 'resting', target: event.shown, shown: event.shown, isBehind: false };
    case 'target':
      return state.phase === 'locating' ? { ...state, phase: 'approaching', target: event.target } : state;
  }
  if (state.phase === 'hidden' || state.phase === 'locating' || state.phase === 'resting') return state;

  const screen: Screen = state.phase === 'approaching' ? { target: state.target, isBehind: false } : state;
  switch (event.type) {
    case 'shown':
      return {
        ...screen,
        phase: state.phase === 'stalled' ? 'stalled' : holdOf(state) ? 'prerolling' : 'showing',
        shown: event.sample,
        isBehind: false,
      };
    case 'dropped':
      return state.phase === 'approaching' ? state : { ...state, isBehind: true };
    case 'ready':
      return { ...screen, phase: 'showing' };
    case 'late':
      return { ...screen, phase: 'stalled' };
    case 'skip':
      return { ...screen, phase: 'skipping', target: event.target, isBehind: true };
  }
}

/** Why the clock is held: for the first picture, for the one that a seek asks for, or for later ones. */
export type Hold = 'start' | 'seek' | 'late';

/** The hold that a state calls for. */
export function holdOf(state: PlaybackState): Hold | undefined {
  if (state.phase === 'stalled' || state.phase === 'prerolling' || state.phase === 'resting') return 'late';
  if (!('cause' in state) || state.cause === 'catch-up') return undefined;
  return state.cause === 'resume' ? 'late' : state.cause;
}
