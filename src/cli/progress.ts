const REDRAW_MILLISECONDS = 200;
const CLEAR_LINE = '\r\x1b[K';

/** Keeps one line of progress up to date on standard error, if that is a terminal. */
export class Progress {
  pictures = 0;
  private readonly isShown = process.stderr.isTTY;
  private readonly start = performance.now();
  private nextDraw = 0;

  /** Counts pictures. `fraction` is how much of the input has been read. */
  advance(fraction: number | undefined, count = 1): void {
    this.pictures += count;
    if (!this.isShown || performance.now() < this.nextDraw) return;
    this.nextDraw = performance.now() + REDRAW_MILLISECONDS;
    const percent = fraction === undefined ? '' : `${Math.floor(100 * fraction)}%  `;
    process.stderr.write(`${CLEAR_LINE}${percent}${this.summary()}`);
  }

  /** Makes way for other output. */
  clear(): void {
    if (this.isShown) process.stderr.write(CLEAR_LINE);
  }

  finish(): void {
    this.clear();
    if (this.isShown && this.pictures) process.stderr.write(`${this.summary()}\n`);
  }

  private summary(): string {
    const seconds = (performance.now() - this.start) / 1000;
    const pictures = `${this.pictures} ${this.pictures === 1 ? 'picture' : 'pictures'}`;
    return `${pictures} in ${seconds.toFixed(1)} s, ${(this.pictures / seconds).toFixed(1)} a second`;
  }
}
