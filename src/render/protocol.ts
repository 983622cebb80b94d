// What the two halves of rendering say to each other: the surface on the page, and the easel in the player worker.
import type { Drawn } from '../decoder/held-samples.js';
import type { DrawRequest, ShownDescription, Size } from './description.js';
import type { Viewport } from './screen-size.js';

/** How the page wants its pictures. */
export interface View {
  viewport?: Viewport;
  /** That of the canvas. It is settled by the first picture, and nothing is drawn before. */
  colourSpace?: PredefinedColorSpace;
  /** Whether the canvas and the screen can both show HDR. */
  showsHdr: boolean;
  triesGpu: boolean;
  needsFullSize: boolean;
  /** Whether the page paints its own canvas. Otherwise the easel paints one that stands in for it. */
  paintsOnPage: boolean;
  /** Whether a script is told of each picture, and so might read it. */
  isWatched: boolean;
}

export type ToEasel =
  | { type: 'view'; view: View }
  | { type: 'stand-in'; canvas: OffscreenCanvas }
  /** The page has finished with a loan. Pixels are sent back so that their buffer can be reused. */
  | { type: 'return'; id: number; pixels?: Uint8Array<ArrayBuffer> };

/** An image that is lent to the page for as long as its picture is the latest. */
export interface Loan {
  id: number;
  image: Drawn['image'];
  request: DrawRequest;
}

export interface PictureMessage<Notice> {
  type: 'picture';
  fullSize: Size;
  /** Absent if the page has been told of this picture before. */
  notice?: Notice;
  loan?: Loan;
  /** Whether the stand-in shows it, and has shown enough before it to be put on the page. */
  isOnStandIn: boolean;
  /** False if nothing on the page waits for this message. */
  isUrgent: boolean;
}

export type FromEasel<Notice> = { type: 'first'; description: ShownDescription } | PictureMessage<Notice>;
