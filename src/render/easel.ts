import { Subject } from 'rxjs';
import type { Drawn, HeldFrame } from '../decoder/held-samples.js';
import type { VvcFrame } from '../decoder/types.js';
import type { ContainerPresentation } from '../sequence/container-presentation.js';
import { describe, isHdr, type ShownDescription } from './description.js';
import { DrawnFrame } from './drawn-frame.js';
import { Painter } from './painter.js';
import type { FromEasel, Loan, ToEasel, View } from './protocol.js';
import { sizeOnScreen } from './screen-size.js';

/** Both canvases get this many pictures before the stand-in takes over, so that the compositor already has one. */
const OVERLAP_PICTURES = 3;
/** How many images may be lent to the page: one that it keeps, and others in transit. A blocked page gets no more. */
const MAX_LOANS = 4;

/** A frame that is ready to go on screen. */
export interface PreparedPicture {
  /** Frees a picture that will not be shown after all. */
  close(): void;
}

/** The player worker's half of rendering. It has frames drawn as the page's `Surface` wants them, and shows them. */
export class Easel<Notice> {
  /** For the surface. */
  readonly messages$ = new Subject<FromEasel<Notice>>();
  /** Emits when it has room again. */
  readonly changes$ = new Subject<void>();
  readonly #loans = new Map<number, Drawn>();
  #lastLoan = 0;
  #view?: View;
  #opening?: Promise<void>;
  #onOpen?: () => void;
  #standIn?: Painter;
  /** How many pictures in a row the stand-in has been given. */
  #painted = 0;
  #shown?: DrawnFrame;
  #isDestroyed = false;

  /** False while the page has pictures to paint, and is not keeping up. */
  get hasRoom(): boolean {
    return !this.#view?.paintsOnPage || this.#loans.size < MAX_LOANS;
  }

  receive(message: ToEasel): void {
    const { hasRoom } = this;
    if (message.type === 'stand-in') this.#standIn = new Painter(message.canvas);
    if (message.type === 'return') this.#takeBack(message.id, message.pixels);
    if (message.type === 'view') this.#follow(message.view);
    if (!hasRoom && this.hasRoom) this.changes$.next();
  }

  /**
   * Takes over a frame and has it drawn. `container` is what the container says of the picture, which wins over the
   * stream wherever it is specified. Gives undefined if the samples were lost with a worker, or the easel is gone.
   */
  async prepare(frame: VvcFrame, container?: Partial<ContainerPresentation>): Promise<PreparedPicture | undefined> {
    const picture = new DrawnFrame(frame as HeldFrame, describe(frame, container));
    if (!this.#isDestroyed) await (this.#opening ??= this.#open(picture.description));
    if (!this.#isDestroyed && (await this.#draw(picture)) && !this.#isDestroyed) return picture;
    picture.close();
  }

  /** Puts a picture on screen, and closes it when the next replaces it. The page gets the notice with it. */
  show(prepared: PreparedPicture, notice?: Notice): void {
    if (this.#isDestroyed) return prepared.close();
    this.#shown?.close();
    this.#shown = prepared as DrawnFrame;
    this.#paint(this.#shown, notice);
    this.#sharpen();
  }

  /** Frees the frame that is on screen. Its pixels stay on the canvas. */
  rest(): void {
    this.#shown?.close();
    this.#shown = undefined;
  }

  destroy(): void {
    this.#isDestroyed = true;
    this.#onOpen?.();
    this.#standIn?.clear();
    this.rest();
  }

  #open(description: ShownDescription): Promise<void> {
    return new Promise((resolve) => {
      this.#onOpen = resolve;
      this.messages$.next({ type: 'first', description });
    });
  }

  #follow(view: View): void {
    this.#view = view;
    if (view.colourSpace) this.#onOpen?.();
    if (view.paintsOnPage) this.#painted = 0;
    if (view.paintsOnPage && this.#shown?.hasImage) this.#paint(this.#shown);
    this.#sharpen();
  }

  #paint(picture: DrawnFrame, notice?: Notice): void {
    const { paintsOnPage, isWatched } = this.#view!;
    const standIn = paintsOnPage ? undefined : this.#standIn;
    if (standIn) picture.paintWith(standIn);
    this.#painted = standIn ? this.#painted + 1 : 0;
    const isOnStandIn = this.#painted > OVERLAP_PICTURES;
    const isUrgent = !isOnStandIn || isWatched;
    const loan = isUrgent && (paintsOnPage || this.#loans.size < MAX_LOANS) ? this.#lend(picture) : undefined;
    const { fullSize } = picture;
    const isTakingOver = this.#painted === OVERLAP_PICTURES + 1;
    this.messages$.next({ type: 'picture', fullSize, notice, loan, isOnStandIn, isUrgent: isUrgent || isTakingOver });
  }

  #lend(picture: DrawnFrame): Loan | undefined {
    const taken = picture.takeImage();
    if (!taken) return undefined;
    this.#loans.set(++this.#lastLoan, taken.drawn);
    return { id: this.#lastLoan, image: taken.drawn.image, request: taken.request };
  }

  #takeBack(id: number, pixels?: Uint8Array<ArrayBuffer>): void {
    const drawn = this.#loans.get(id)!;
    this.#loans.delete(id);
    if (pixels) drawn.image = pixels;
    drawn.close();
  }

  #sizeFor({ fullSize }: DrawnFrame) {
    const { needsFullSize, viewport } = this.#view!;
    return needsFullSize ? fullSize : sizeOnScreen(fullSize, viewport);
  }

  #draw(picture: DrawnFrame): Promise<boolean> {
    const { description } = picture;
    const { colourSpace = 'srgb', triesGpu, showsHdr } = this.#view!;
    const isExtended = showsHdr && isHdr(description);
    return picture.draw({ description, size: this.#sizeFor(picture), colourSpace, triesGpu, isExtended });
  }

  /** Draws the picture on screen again if it has become too small, as after a pause or in full screen. */
  #sharpen(): void {
    const picture = this.#shown;
    if (!picture?.wouldGainFrom(this.#sizeFor(picture))) return;
    void this.#draw(picture).then((isDrawn) => {
      if (!isDrawn || picture !== this.#shown) return;
      this.#paint(picture);
      this.#sharpen();
    });
  }
}
