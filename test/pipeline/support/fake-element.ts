/** The clock and the events of a video element whose placeholders are all buffered. It runs on vitest's fake timers. */
export class FakeElement extends EventTarget {
  readonly ownerDocument = Object.assign(new EventTarget(), { hidden: false });
  readonly buffered = { length: 1, start: () => 0, end: () => this.duration };
  autoplay = false;
  #anchor = { time: 0, now: 0 };
  #rate = 1;
  #paused = true;
  #seeking = false;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(readonly duration: number) {
    super();
    this.#fire('loadeddata', 'canplay');
  }

  get currentTime(): number {
    const elapsed = this.#paused || this.#seeking ? 0 : Math.max(0, performance.now() - this.#anchor.now) / 1000;
    return Math.min(this.#anchor.time + elapsed * this.#rate, this.duration);
  }

  set currentTime(time: number) {
    this.#change(() => ((this.#anchor.time = time), (this.#seeking = true)));
    this.#fire('seeking');
    setTimeout(() => {
      if (!this.#seeking || this.#anchor.time !== time) return;
      this.#change(() => (this.#seeking = false));
      this.#fire('timeupdate', 'seeked');
    }, 2);
  }

  get playbackRate(): number {
    return this.#rate;
  }

  set playbackRate(rate: number) {
    if (rate !== this.#rate) this.#fire('ratechange');
    this.#change(() => (this.#rate = rate));
  }

  get paused(): boolean {
    return this.#paused;
  }

  get seeking(): boolean {
    return this.#seeking;
  }

  get ended(): boolean {
    return this.currentTime >= this.duration;
  }

  get readyState(): number {
    return this.#seeking ? 1 : 4;
  }

  get videoWidth(): number {
    return 64;
  }

  get videoHeight(): number {
    return 64;
  }

  getVideoPlaybackQuality() {
    return { totalVideoFrames: 0, droppedVideoFrames: 0 };
  }

  play(): void {
    this.#change(() => (this.#paused = false));
    this.#fire('play', 'playing');
  }

  pause(): void {
    this.#change(() => (this.#paused = true));
    this.#fire('timeupdate', 'pause');
  }

  /** Stops the clock for a while without any event, as audio that runs dry does. */
  halt(seconds: number): void {
    this.#change(() => (this.#anchor.now += 1000 * seconds));
  }

  setHidden(hidden: boolean): void {
    this.ownerDocument.hidden = hidden;
    this.ownerDocument.dispatchEvent(new Event('visibilitychange'));
  }

  #change(apply: () => void): void {
    this.#anchor = { time: this.currentTime, now: performance.now() };
    apply();
    clearTimeout(this.#timer);
    if (this.#paused || this.#seeking || (!this.#rate && this.currentTime < this.duration)) return;
    const end = () => (this.pause(), this.#fire('ended'));
    const left = (1000 * (this.duration - this.currentTime)) / (this.#rate || 1);
    this.#timer = setTimeout(end, Math.ceil(this.#anchor.now - performance.now() + left));
  }

  #fire(...types: string[]): void {
    for (const type of types) setTimeout(() => this.dispatchEvent(new Event(type)));
  }
}
