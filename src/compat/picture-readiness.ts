// Every browser: the element announces a picture when the placeholder has one, and the end when the clock gets there.
import { interceptEvents } from './intercept-events.js';
import { inherited, override } from './override.js';

/** These say that there is a picture, and these that the last has been shown. */
const PICTURE_EVENTS = ['loadeddata', 'canplay', 'canplaythrough', 'playing', 'seeked'];
const END_EVENTS = ['pause', 'ended'];
/** Events that a later one makes untrue. */
const OUTDATED_BY: Record<string, string[]> = { seeking: ['seeked', 'ended'], pause: ['playing'], play: ['pause'] };
const HAVE_METADATA = 1;

/** What the element is waiting for: its first picture, that of a seek, or a late one. */
type Wait = 'start' | 'seek' | 'late';

/** Makes an element's events, `readyState`, `seeking` and `ended` wait for the pictures that script draws. */
export class PictureReadiness {
  private wait?: Wait;
  private isWaitAdmitted = false;
  private readonly kept = new Set<string>();
  private released?: Event;

  /** Works until `signal` aborts. `owesPictures` says whether any before the clock's time are yet to be shown. */
  constructor(
    private readonly video: HTMLMediaElement,
    private readonly owesPictures: () => boolean,
    signal: AbortSignal,
  ) {
    interceptEvents(
      video,
      [...PICTURE_EVENTS, ...END_EVENTS, 'seeking', 'play'],
      (event) => this.onEvent(event),
      signal,
    );
    // A player that sees a still clock takes it for a hole and jumps, unless it thinks that a seek is under way.
    const isSeeking = () => this.wait === 'seek' || this.isWaitAdmitted || inherited(video, 'seeking');
    const readyState = () => Math.min(inherited(video, 'readyState'), this.lacksPicture ? HAVE_METADATA : Infinity);
    const hasEnded = () => inherited(video, 'ended') && !this.isShortOfEnd;
    const restore = override(video, {
      get seeking() {
        return isSeeking();
      },
      get readyState() {
        return readyState();
      },
      get ended() {
        return hasEnded();
      },
    });
    signal.addEventListener('abort', () => {
      this.giveUp();
      restore();
    });
  }

  private get lacksPicture(): boolean {
    return this.wait === 'start' || this.wait === 'seek';
  }

  private get isShortOfEnd(): boolean {
    return inherited(this.video, 'ended') && (this.lacksPicture || this.owesPictures());
  }

  /** Says what the element is waiting for now, and lets out the events that have come true. */
  set(wait: Wait | undefined): void {
    if (wait !== this.wait) this.isWaitAdmitted = false;
    this.wait = wait;
    // One that is being let out goes first.
    if (this.released?.eventPhase) return;
    for (const type of this.kept) {
      // A listener may have begun another seek.
      if (this.lacksPicture || inherited(this.video, 'seeking')) return;
      if (END_EVENTS.includes(type) ? this.isShortOfEnd : type === 'playing' && this.wait) continue;
      this.kept.delete(type);
      this.video.dispatchEvent((this.released = new Event(type)));
    }
  }

  /** Says that the wait has lasted so long that the page should hear of it. */
  admitWaiting(): void {
    const { video, wait } = this;
    if (!wait || this.isWaitAdmitted || video.paused || inherited(video, 'readyState') <= HAVE_METADATA) return;
    this.isWaitAdmitted = true;
    if (wait !== 'late' || this.kept.has('playing')) return;
    this.kept.add('playing');
    video.dispatchEvent(new Event('waiting'));
  }

  /** Says that no picture is to come. */
  giveUp(): void {
    this.kept.clear();
    this.isWaitAdmitted = false;
  }

  private onEvent(event: Event): void {
    const { type } = event;
    if (event === this.released) return;
    for (const outdated of OUTDATED_BY[type] ?? []) this.kept.delete(outdated);
    const isEarly = END_EVENTS.includes(type) ? this.isShortOfEnd : PICTURE_EVENTS.includes(type) && this.lacksPicture;
    if (!isEarly) return void this.kept.delete(type);
    event.stopImmediatePropagation();
    this.kept.add(type);
  }
}
