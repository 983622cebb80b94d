import type { BehaviorSubject, Observable } from 'rxjs';
import type { SampleStore } from '../mse/sample-store.js';
import type { Surface } from '../render/surface.js';
import type { Backlog } from './backlog.js';
import type { DecoderPort } from './decoder-port.js';
import type { Economies } from './governor.js';
import type { Outlet } from '../shell/output.js';
import type { PlaybackEvent, PlaybackState } from './playback-state.js';
import type { Playhead } from './playhead.js';
import type { VvcEvent } from './types.js';

/** What the stages of one element share while it plays one VVC source. Each stage picks the part that it needs. */
export interface PlaybackContext {
  readonly video: HTMLVideoElement;
  readonly store: SampleStore;
  readonly outlet: Outlet;
  readonly decoder: DecoderPort;
  readonly surface: Surface;

  readonly state$: BehaviorSubject<PlaybackState>;
  /** Advances `state$` by `transition`. */
  dispatch(event: PlaybackEvent): void;
  /** Emits at each refresh of the screen in play, and soon after anything else that could let a stage move on. */
  readonly playhead$: Observable<Playhead>;
  readonly backlog: Backlog;
  readonly economies$: BehaviorSubject<Economies>;
  /** Tells the page, once the stage has returned: a listener may seek, or tear everything down. */
  report(event: VvcEvent): void;
}
