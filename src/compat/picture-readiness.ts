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

/** Delays an element's events, `readyState`, `seeking` and `ended` until script has drawn the matching picture. */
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
    // A player mistakes a stopped clock for a gap and jumps over it, unless it thinks that a seek is under way.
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

  /** Sets what the element is waiting for, and fires the held events that are now true. */
  set(wait: Wait | undefined): void {
    if (wait !== this.wait) this.isWaitAdmitted = false;
    this.wait = wait;
    // Let an event that is being dispatched finish first.
    if (this.released?.eventPhase) return;
    for (const type of this.kept) {
      // A listener may have begun another seek.
      if (this.lacksPicture || inherited(this.video, 'seeking')) return;
      if (END_EVENTS.includes(type) ? this.isShortOfEnd : type === 'playing' && this.wait) continue;
      this.kept.delete(type);
      this.video.dispatchEvent((this.released = new Event(type)));
    }
  }

  /** Call this when the wait has lasted long enough for the page to be told. */
  admitWaiting(): void {
    const { video, wait } = this;
    if (!wait || this.isWaitAdmitted || video.paused || inherited(video, 'readyState') <= HAVE_METADATA) return;
    this.isWaitAdmitted = true;
    if (wait !== 'late' || this.kept.has('playing')) return;
    this.kept.add('playing');
    video.dispatchEvent(new Event('waiting'));
  }

  /** Call this when no picture will come. */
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
