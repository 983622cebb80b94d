import { BehaviorSubject, Subject } from 'rxjs';
import { inherited, override, setInherited } from '../compat/override.js';

/** Why the clock is held: for the first picture, for the one that a seek asks for, or for a late one. */
export type Wait = 'start' | 'seek' | 'late';

/** These say that there is a picture, which the placeholder's arrival does not make true. */
const PICTURE_EVENTS = ['loadeddata', 'canplay', 'canplaythrough', 'playing', 'seeked'];
const HAVE_METADATA = 1;

/**
 * Holds an element's clock while no picture is ready, by way of a playback rate of 0 that the page does not see. For a
 * start or a seek it also keeps back the events that would announce the picture.
 */
export class ClockGate {
  /** Emits when the browser is ready and the gate keeps that back. */
  readonly browserReady$ = new Subject<void>();
  readonly isHeld$ = new BehaviorSubject(false);
  wait?: Wait;
  private isProlonged = false;
  private rate: number;
  private announcedRate: number;
  private readonly keptEvents = new Set<string>();

  /** Works until `signal` aborts. */
  constructor(
    private readonly video: HTMLVideoElement,
    signal: AbortSignal,
  ) {
    this.rate = this.announcedRate = video.playbackRate;
    const options = { capture: true, signal };
    for (const type of PICTURE_EVENTS) video.addEventListener(type, (event) => this.keepBack(event), options);
    video.addEventListener('seeking', () => this.keptEvents.delete('seeked'), options);
    video.addEventListener('pause', () => this.keptEvents.delete('playing'), options);
    video.addEventListener('ratechange', (event) => this.onRateChange(event), options);

    const readRate = () => (this.wait ? this.rate : inherited(video, 'playbackRate'));
    const writeRate = (rate: number) => this.setRate(rate);
    // A player that sees a still clock takes it for a hole and jumps, unless it thinks that a seek is under way.
    const isSeeking = () => this.wait === 'seek' || this.isProlonged || inherited(video, 'seeking');
    const readyState = () => Math.min(inherited(video, 'readyState'), this.awaitsPicture ? HAVE_METADATA : Infinity);
    const restore = override(video, {
      get playbackRate() {
        return readRate();
      },
      set playbackRate(rate) {
        writeRate(rate);
      },
      get seeking() {
        return isSeeking();
      },
      get readyState() {
        return readyState();
      },
    });
    signal.addEventListener('abort', () => {
      this.keptEvents.clear();
      this.set(undefined);
      restore();
    });
  }

  private get awaitsPicture(): boolean {
    return this.wait === 'start' || this.wait === 'seek';
  }

  /** Holds the clock for a reason, or lets it go. */
  set(wait: Wait | undefined): void {
    const { video } = this;
    if (wait === this.wait) return;
    const realRate = inherited(video, 'playbackRate');
    if (!this.wait) this.rate = realRate;
    // A new source brings its own rate.
    if (wait || realRate === 0) setInherited(video, 'playbackRate', wait ? 0 : this.rate);
    this.wait = wait;
    this.isHeld$.next(!!wait);
    if (!wait) this.isProlonged = false;
    for (const type of this.keptEvents) {
      // A listener may have begun another seek.
      if (this.wait || inherited(video, 'seeking')) return;
      this.keptEvents.delete(type);
      video.dispatchEvent(new Event(type));
    }
  }

  /** Holds the clock for good, with no picture to come. */
  shut(): void {
    this.keptEvents.clear();
    this.set(this.wait === 'start' ? 'start' : 'late');
    this.isProlonged = false;
  }

  /** Says that the hold has lasted so long that the page should hear of it. */
  prolong(): void {
    if (!this.wait || this.isProlonged || this.video.paused || inherited(this.video, 'readyState') <= HAVE_METADATA)
      return;
    this.isProlonged = true;
    if (this.wait !== 'late') return;
    this.keptEvents.add('playing');
    this.video.dispatchEvent(new Event('waiting'));
  }

  private keepBack(event: Event): void {
    if (!this.awaitsPicture || !event.isTrusted) return void this.keptEvents.delete(event.type);
    event.stopImmediatePropagation();
    this.keptEvents.add(event.type);
    this.browserReady$.next();
  }

  private setRate(rate: number): void {
    // The browser checks the value, and queues the event.
    setInherited(this.video, 'playbackRate', rate);
    if (!this.wait) return;
    if (Number(rate) === 0 && this.rate !== 0) queueMicrotask(() => this.video.dispatchEvent(new Event('ratechange')));
    this.rate = Number(rate);
    setInherited(this.video, 'playbackRate', 0);
  }

  private onRateChange(event: Event): void {
    const realRate = inherited(this.video, 'playbackRate');
    // The native controls go round the override.
    if (this.wait && realRate !== 0) this.setRate(realRate);
    const { playbackRate } = this.video;
    if (playbackRate === this.announcedRate) event.stopImmediatePropagation();
    this.announcedRate = playbackRate;
  }
}
