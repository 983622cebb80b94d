import { BehaviorSubject, distinctUntilChanged, scan, Subscription } from 'rxjs';
import { installedDevice } from '../../src/shell/install.js';
import { sampleRateOf } from '../../src/shell/speed-cap.js';
import type { Device } from '../../src/shell/speed/device.js';
import { judge, type Demand, type Knowledge } from '../../src/shell/speed/model.js';

/** The start of playback waits no longer than this for a calibration, which may first have to download the decoder. */
const PATIENCE_MILLISECONDS = 3000;

/** A cap just below the smallest rendition that the machine is known to be too slow for. */
function capFor(renditions: readonly Demand[], known: Knowledge): number {
  const tooMuch = renditions.filter((rendition) => sampleRateOf(rendition) && judge(rendition, known) === false);
  return Math.min(...tooMuch.map(sampleRateOf)) - 1;
}

/**
 * The decoding-speed cap for a source before any of it has played. Once set, it only rises, if playback shows that the
 * machine is faster. Lowering is left to the cap that playback measures: see `speedCapOf`.
 */
export class FirstCap {
  readonly cap$ = new BehaviorSubject(Infinity);
  private following = Subscription.EMPTY;

  constructor(lifetime: AbortSignal) {
    lifetime.addEventListener('abort', () => this.following.unsubscribe());
  }

  /** Forgets the last source. */
  lift(): void {
    this.following.unsubscribe();
    this.cap$.next(Infinity);
  }

  /**
   * Sets the cap for the VVC renditions of a new source. It resolves when that is done, or as soon as `first`, the
   * one that playback is to start on, is known to fit.
   */
  async set(renditions: readonly Demand[], first?: Demand): Promise<void> {
    this.lift();
    const following = (this.following = new Subscription());
    if (!renditions.some(sampleRateOf)) return;
    const follow = async (device: Device) => {
      await Promise.all(renditions.map((rendition) => device.keepsUpWith(rendition)));
      const rising$ = device.known$.pipe(
        scan((cap, known) => Math.max(cap, capFor(renditions, known)), 0),
        distinctUntilChanged(),
      );
      if (!following.closed) following.add(rising$.subscribe((cap) => this.cap$.next(cap)));
    };
    const settle = async () => {
      const device = await installedDevice();
      if (!device) return;
      const whole = follow(device);
      if (!first || !(await device.keepsUpWith(first))) await whole;
    };
    await new Promise<void>((resolve) => {
      const patience = setTimeout(resolve, PATIENCE_MILLISECONDS);
      const end = () => (clearTimeout(patience), resolve());
      settle().then(end, end);
    });
  }
}
