import type { CaptionedPicture } from './caption-reader.js';

/** As much of a `TextTrack` as it takes to fill it. */
export type CueSink = Pick<TextTrack, 'addCue' | 'removeCue'>;

/** An `encoding` is a label that `TextDecoder` knows. */
export type CaptionServices = Record<string, { encoding?: string }>;

/** How a player deals with captions. Those that it does not handle become text tracks of the element. */
export interface CaptionHost {
  /** Offers pictures to the player's own decoder. It says which captions are the player's business. */
  offer?(pictures: readonly CaptionedPicture[]): 'none' | 'cea-608' | 'all';
  /** What the page has told the player of services of CEA-708, by names such as `SERVICE1`. */
  services?(): CaptionServices | undefined;
  /** The player's own track for a channel, such as `CC1` or `SERVICE1`. */
  trackFor?(channel: string): CueSink;
}
