const FRAME_RATE = 30;

const numberAt = (time) => Math.round(time * FRAME_RATE);

/**
 * Counts switches and lost frames by what reaches the screen. The player's own `switch` events come ahead of it, and
 * say nothing of frames that a slow machine drops.
 */
export class ScreenTally {
  switches = 0;
  lost = 0;
  lostAtSwitches = 0;
  /** The number and height of the latest frame. It is undefined after a time out of view, when nothing is decoded. */
  #last = { number: -1 };
  #isInView = true;
  /** The numbers of the frames that a fresh start of the decoder has thrown away. */
  #discarded = new Set();

  /** `onChange` hears of each switch or loss, as `{ time, from, to, atSwitch, late }`. */
  constructor(video, output, onChange) {
    this.onChange = onChange;
    output.events$.subscribe(({ type, time, withheld }) => {
      if (type === 'picture' && withheld === 'rasl-after-start') this.#discarded.add(numberAt(time));
    });
    output.frames$.subscribe(({ time, height }) => this.#take(numberAt(time), height));
    new IntersectionObserver((entries) => {
      this.#isInView = entries.at(-1).isIntersecting;
      if (!this.#isInView) this.#last = undefined;
    }).observe(video);
    document.addEventListener('visibilitychange', () => (this.#last = undefined));
  }

  /** Counts what was missing from the end of a clip of this duration, and expects its first frame next. */
  loop(duration) {
    if (this.#last) this.#take(numberAt(duration), this.#last.height);
    this.#last &&= { number: -1 };
    this.#discarded.clear();
  }

  #take(number, height) {
    const last = this.#last;
    this.#last = this.#isInView ? { number, height } : undefined;
    if (!last) return;
    const missed = Array.from({ length: number - last.number - 1 }, (_, i) => last.number + 1 + i);
    const isSwitch = last.height !== undefined && last.height !== height;
    if (!isSwitch && !missed.length) return;
    const atSwitch = isSwitch ? missed.filter((frame) => this.#discarded.has(frame)).length : 0;
    this.switches += Number(isSwitch);
    this.lost += missed.length;
    this.lostAtSwitches += atSwitch;
    const time = (last.number + 1) / FRAME_RATE;
    this.onChange({ time, from: last.height ?? height, to: height, atSwitch, late: missed.length - atSwitch });
  }
}
