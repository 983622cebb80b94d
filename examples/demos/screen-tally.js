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
  /** The numbers of the frames that the decoder has thrown away because of a switch. */
  #discarded = new Set();
  /** The frames of this loop that count as lost, and whether each was lost at a switch. */
  #missed = new Map();

  /** `onChange` hears of each switch or loss, as `{ time, from, to, atSwitch, late }`. */
  constructor(video, output, onChange) {
    this.onChange = onChange;
    let isAfterSwitch = false;
    output.events$.subscribe(({ type, time, withheld, cause }) => {
      // A slow machine also starts afresh, to catch up, and that is no fault of the ladder.
      if (type === 'random-access') isAfterSwitch = cause === 'switch';
      if (withheld === 'rasl-after-start' && isAfterSwitch) this.#discarded.add(numberAt(time));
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
    this.#missed.clear();
  }

  /** A pause can step back to the frame on which the clock has stopped, which is then not lost after all. */
  #takeEarlier(number, height) {
    if (!this.#missed.has(number)) return;
    this.lost--;
    this.lostAtSwitches -= Number(this.#missed.get(number));
    this.#missed.delete(number);
    this.onChange({ from: height, to: height });
  }

  #take(number, height) {
    const last = this.#last;
    if (number <= last?.number) return this.#takeEarlier(number, height);
    this.#last = this.#isInView ? { number, height } : undefined;
    if (!last) return;
    const missed = Array.from({ length: number - last.number - 1 }, (_, i) => last.number + 1 + i);
    const isSwitch = last.height !== undefined && last.height !== height;
    if (!isSwitch && !missed.length) return;
    for (const frame of missed) this.#missed.set(frame, isSwitch && this.#discarded.has(frame));
    const atSwitch = missed.filter((frame) => this.#missed.get(frame)).length;
    this.switches += Number(isSwitch);
    this.lost += missed.length;
    this.lostAtSwitches += atSwitch;
    const time = (last.number + 1) / FRAME_RATE;
    this.onChange({ time, from: last.height ?? height, to: height, atSwitch, late: missed.length - atSwitch });
  }
}
