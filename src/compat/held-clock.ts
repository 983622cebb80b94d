// Every browser: nothing tells an element to wait for a picture that script draws. A playback rate of 0 does stop its
// clock, without the `pause` that the page would take for the viewer's.
import { interceptEvents } from './intercept-events.js';
import { inherited, override, setInherited } from './override.js';

/** Holds an element's clock, while `playbackRate` and `ratechange` go on as if nothing did. */
export class HeldClock {
  private isHeld = false;
  /** The page's rate, while the clock is held. */
  private rate: number;
  private announcedRate: number;

  /** Works until `signal` aborts. */
  constructor(
    private readonly video: HTMLMediaElement,
    signal: AbortSignal,
  ) {
    this.rate = this.announcedRate = video.playbackRate;
    const read = () => (this.isHeld ? this.rate : inherited(video, 'playbackRate'));
    const write = (rate: number) => this.setRate(rate);
    const restore = override(video, {
      get playbackRate() {
        return read();
      },
      set playbackRate(rate) {
        write(rate);
      },
    });
    interceptEvents(video, ['ratechange'], (event) => this.onRateChange(event), signal);
    signal.addEventListener('abort', () => {
      this.set(false);
      restore();
    });
  }

  set(isHeld: boolean): void {
    if (isHeld === this.isHeld) return;
    const realRate = inherited(this.video, 'playbackRate');
    if (isHeld) this.rate = realRate;
    // A new source brings its own rate.
    if (isHeld || realRate === 0) setInherited(this.video, 'playbackRate', isHeld ? 0 : this.rate);
    this.isHeld = isHeld;
  }

  private setRate(rate: number): void {
    // The browser checks the value, and queues the event.
    setInherited(this.video, 'playbackRate', rate);
    if (!this.isHeld) return;
    if (Number(rate) === 0 && this.rate !== 0) queueMicrotask(() => this.video.dispatchEvent(new Event('ratechange')));
    this.rate = Number(rate);
    setInherited(this.video, 'playbackRate', 0);
  }

  private onRateChange(event: Event): void {
    const realRate = inherited(this.video, 'playbackRate');
    // The native controls go round the override.
    if (this.isHeld && realRate !== 0) this.setRate(realRate);
    const { playbackRate } = this.video;
    if (playbackRate === this.announcedRate) event.stopImmediatePropagation();
    this.announcedRate = playbackRate;
  }
}
