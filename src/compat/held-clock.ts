// Every browser: there is no way to make an element wait for a picture that script draws. A playback rate of 0 stops
// its clock, and fires no `pause` event that the page would mistake for the viewer's.
import { interceptEvents } from './intercept-events.js';
import { inherited, override, setInherited } from './override.js';
import { stopIfSlipping } from './slipping-clock.js';

/** The `ratechange` for the end of a hold fires later, even when a new source ends it, so keep listening this long. */
const LAST_EVENT_MILLISECONDS = 100;

const ratesOf = ({ playbackRate, defaultPlaybackRate }: HTMLMediaElement) => `${playbackRate} ${defaultPlaybackRate}`;

/** Holds an element's clock, and hides that from `playbackRate` and `ratechange`. */
export class HeldClock {
  private isHeld = false;
  private heldAt = 0;
  /** The page's rate, while the clock is held. */
  private rate: number;
  /** The rate and the default rate that the page was last told of. Undefined while a `ratechange` is due. */
  private announced?: string;

  /** Works until `signal` aborts. */
  constructor(
    private readonly video: HTMLMediaElement,
    signal: AbortSignal,
  ) {
    this.rate = video.playbackRate;
    this.announced = ratesOf(video);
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
    const listening = new AbortController();
    interceptEvents(video, ['ratechange'], (event) => this.onRateChange(event), listening.signal);
    signal.addEventListener('abort', () => {
      this.set(false);
      restore();
      setTimeout(() => listening.abort(), LAST_EVENT_MILLISECONDS);
    });
  }

  set(isHeld: boolean): void {
    if (isHeld && this.isHeld) this.heldAt = stopIfSlipping(this.video, this.heldAt);
    if (isHeld === this.isHeld) return;
    this.heldAt = this.video.currentTime;
    const realRate = inherited(this.video, 'playbackRate');
    if (isHeld) this.rate = realRate;
    // A new source brings its own rate.
    if (isHeld || realRate === 0) setInherited(this.video, 'playbackRate', isHeld ? 0 : this.rate);
    this.isHeld = isHeld;
  }

  private setRate(rate: number): void {
    const isChange = Number(rate) !== this.video.playbackRate;
    // The browser checks the value, and queues the event.
    setInherited(this.video, 'playbackRate', rate);
    if (isChange) this.announced = undefined;
    if (!this.isHeld) return;
    if (Number(rate) === 0 && this.rate !== 0) queueMicrotask(() => this.video.dispatchEvent(new Event('ratechange')));
    this.rate = Number(rate);
    setInherited(this.video, 'playbackRate', 0);
  }

  private onRateChange(event: Event): void {
    const realRate = inherited(this.video, 'playbackRate');
    // The native controls bypass our override.
    if (this.isHeld && realRate !== 0) this.setRate(realRate);
    const rates = ratesOf(this.video);
    if (rates === this.announced) event.stopImmediatePropagation();
    this.announced = rates;
  }
}
