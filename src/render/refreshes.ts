/** A worker that lets a refresh and a half go by is starved or dead. */
const PATIENCE_MILLISECONDS = 25;

/**
 * Tells of each refresh of the screen. An animation frame puts the page through style, layout and commit, which is
 * wasted while a worker paints. So that worker's word is taken, and the page's own frames fill in when none comes.
 */
export class Refreshes {
  #listener?: () => void;
  #animationFrame = 0;
  #timer?: ReturnType<typeof setTimeout>;

  /** Calls one listener, until the function that it returns is called. */
  watch(listener: () => void): () => void {
    this.#listener = listener;
    this.#askPage();
    return () => {
      this.#listener = undefined;
      this.#cancel();
    };
  }

  /** Takes a worker's word of a refresh. */
  hear(isLast: boolean): void {
    if (!this.#listener) return;
    this.#cancel();
    if (isLast) this.#askPage();
    else this.#timer = setTimeout(this.#askPage, PATIENCE_MILLISECONDS);
    this.#listener();
  }

  readonly #askPage = (): void => {
    this.#animationFrame = requestAnimationFrame(() => {
      this.#askPage();
      this.#listener!();
    });
  };

  #cancel(): void {
    cancelAnimationFrame(this.#animationFrame);
    clearTimeout(this.#timer);
  }
}
