import { interceptEvents } from '../compat/intercept-events.js';
import { inherited, override } from '../compat/override.js';
import { showsPlaceholder } from '../mse/placeholder.js';
import { spansOf } from '../mse/time-ranges.js';
import type { ElementObservation } from '../pipeline/protocol.js';

const EVENTS = `loadeddata canplay playing waiting play pause ended seeking seeked timeupdate ratechange resize
  enterpictureinpicture leavepictureinpicture`.split(/\s+/);
const HAVE_FUTURE_DATA = 3;
/** Audio takes a while to start, and no event says when the clock begins to move, so we poll. */
const POLL_MILLISECONDS = 8;
/** The worker's copy of the clock may drift this far. Each correction can move pictures to a different refresh. */
const DRIFT_SECONDS = 0.004;
/** More media may be appended between observations, so assume that the clock will run for at least this long. */
const TRUSTED_SECONDS = 0.5;
/** A picture may be this far ahead of the clock, which some browsers move in steps. */
const EARLY_SECONDS = 0.03;
/** A time that a browser gives during a seek is this close to the one at its start. */
const SEEK_SLACK_SECONDS = 0.001;

export interface ObserverParts {
  /** The parts of an observation that do not come from the element. */
  circumstances(): Pick<ElementObservation, 'visibility' | 'selection'>;
  /** Called for each observation that says something new. */
  onChange(observation: ElementObservation): void;
  /** Called after each look at the element. */
  onLook(): void;
}

const hasDrifted = (last: ElementObservation, now: number, time: number) =>
  Math.abs(time - last.time - (last.speed * (now - last.now)) / 1000) > DRIFT_SECONDS * last.speed;

/** Whether the worker could have predicted an observation from the last one. */
function isForeseen(next: ElementObservation, last: ElementObservation): boolean {
  const rest = (observation: ElementObservation) => JSON.stringify({ ...observation, now: 0, time: 0 });
  return !hasDrifted(last, next.now, next.time) && rest(next) === rest(last);
}

/** Looks at a video element whenever something happens to it, ahead of the page's own listeners. */
export class ElementObserver {
  /** How many seeks have begun. */
  seeks = 0;
  #seekTime: number;
  #last?: ElementObservation;
  #poll?: ReturnType<typeof setTimeout>;

  /** Works until `signal` aborts. */
  constructor(
    private readonly video: HTMLVideoElement,
    private readonly parts: ObserverParts,
    private readonly signal: AbortSignal,
  ) {
    this.#seekTime = video.currentTime;
    const onEvent = ({ type }: Event) => {
      if (type === 'seeking') [this.seeks, this.#seekTime] = [this.seeks + 1, video.currentTime];
      this.look();
    };
    interceptEvents(video, EVENTS, onEvent, signal);
    video.ownerDocument.addEventListener('visibilitychange', this.look, { signal });
    // The `pause` event fires in a later task, and the script that pauses may run for a long time.
    const restore = override(video, { pause: () => (inherited(video, 'pause').call(video), this.look()) });
    signal.addEventListener('abort', () => (restore(), clearTimeout(this.#poll)));
  }

  /** Whether the clock has jumped, and the event that says so is yet to come. */
  get hasJumped(): boolean {
    const { video } = this;
    return inherited(video, 'seeking') && Math.abs(video.currentTime - this.#seekTime) > SEEK_SLACK_SECONDS;
  }

  /** Cheap enough to call for every picture. A clock that is driven by audio can halt or jump without any event. */
  lookIfDrifted(): void {
    if (this.#last?.speed && hasDrifted(this.#last, performance.now(), this.video.currentTime)) this.look();
  }

  /** Whether the clock is running, and has noticeably far to go until `time`. */
  isShortOf(time: number): boolean {
    this.lookIfDrifted();
    const speed = this.hasJumped ? 0 : (this.#last?.speed ?? 0);
    return speed > 0 && time - this.video.currentTime > EARLY_SECONDS * Math.max(1, speed);
  }

  readonly look = (): void => {
    clearTimeout(this.#poll);
    if (this.signal.aborted || this.hasJumped) return;
    const observation = this.#observe();
    if (!this.#last || !isForeseen(observation, this.#last)) this.parts.onChange((this.#last = observation));
    const { isPlaying, readyState, playbackRate, speed } = observation;
    const isAboutToRun = isPlaying && readyState >= HAVE_FUTURE_DATA && playbackRate && !speed;
    if (isAboutToRun) this.#poll = setTimeout(this.look, POLL_MILLISECONDS);
    this.parts.onLook();
  };

  #observe(): ElementObservation {
    const { video, seeks } = this;
    const { currentTime: time, playbackRate, duration } = video;
    const [hasEnded, isSeeking] = [inherited(video, 'ended'), inherited(video, 'seeking')];
    const readyState = inherited(video, 'readyState');
    const isPlaying = !video.paused && !hasEnded;
    const last = this.#last;
    const isMoving = !!last && last.isPlaying && last.seeks === seeks && (last.speed > 0 || time > last.time);
    const mayRun = isPlaying && !isSeeking && readyState >= HAVE_FUTURE_DATA;
    const speed = mayRun && isMoving ? inherited(video, 'playbackRate') : 0;
    const bufferedUntil = spansOf(video.buffered).find(([, end]) => end > time)?.[1] ?? time;
    return {
      now: performance.now(),
      time,
      speed,
      runsUntil: speed ? Math.min(Math.max(bufferedUntil, time + TRUSTED_SECONDS * speed), duration || Infinity) : time,
      playbackRate,
      isPlaying,
      hasAutoplay: video.autoplay,
      hasEnded,
      seeks,
      isSeeking,
      readyState,
      showsPlaceholder: showsPlaceholder(video),
      ...this.parts.circumstances(),
    };
  }
}
