import type { FromEasel, ToEasel } from '../../../src/render/protocol.js';
import type { FakeElement } from './fake-element.js';

/** Talks to a real easel as a surface does. `onPaint` gets the time of each picture that goes on either canvas. */
export class FakeSurface {
  isRead = false;
  isInWindow = false;
  #lastLoan?: number;
  #paintsOnPage?: boolean;

  constructor(
    private readonly element: FakeElement,
    private readonly send: (message: ToEasel) => void,
    private readonly onPaint: (time: number) => void,
  ) {
    const context = { drawImage: ({ timestamp }) => onPaint(timestamp / 1e6) };
    send({ type: 'stand-in', canvas: { getContext: () => context } as any });
  }

  receive(message: FromEasel<unknown>): void {
    if (message.type === 'first') return this.#sendView();
    if (this.#lastLoan) this.send({ type: 'return', id: this.#lastLoan });
    this.#lastLoan = message.loan?.id;
    if (message.loan && this.#paintsOnPage) this.onPaint((message.loan.image as any).timestamp / 1e6);
  }

  follow(): void {
    if (this.#paintsOnPage === this.#isSteady) this.#sendView();
  }

  keepCurrent(): void {
    this.isRead = true;
    this.follow();
  }

  get #isSteady(): boolean {
    return !this.element.paused && !this.element.seeking && !this.isRead;
  }

  #sendView(): void {
    const paintsOnPage = (this.#paintsOnPage = !this.#isSteady);
    const fixed = {
      colourSpace: 'srgb',
      showsHdr: false,
      triesGpu: true,
      needsFullSize: true,
      isWatched: true,
    } as const;
    this.send({ type: 'view', view: { ...fixed, paintsOnPage } });
  }
}
