import { hasVvc } from '../src/mse/codecs.js';
import { type RenditionSize, withinCap } from '../src/shell/speed-cap.js';

/** What a player knows of a rendition. */
export interface Rendition extends RenditionSize {
  codecs?: string | null;
  /** In bits a second. */
  bandwidth: number;
}

/**
 * The highest bandwidth that keeps a player off the VVC renditions above a decoding-speed cap, or Infinity.
 * The cheapest rendition is always allowed.
 */
export function bandwidthCap(renditions: readonly Rendition[], speedCap: number): number {
  const tooSlow = renditions.filter((rendition) => hasVvc(rendition.codecs) && !withinCap(rendition, speedCap));
  const lowestOf = (list: readonly Rendition[]) => Math.min(...list.map(({ bandwidth }) => bandwidth));
  return Math.max(lowestOf(tooSlow) - 1, lowestOf(renditions));
}

/**
 * Returns a function that temporarily lowers a player's limit. The page's own limit still applies, even if set later.
 */
export function sharedLimit(read: () => number, write: (limit: number) => void): (cap: number) => void {
  let pageLimit = Infinity;
  let written: number | undefined;
  return (cap) => {
    const current = read();
    if (current !== written) pageLimit = current;
    written = Math.min(pageLimit, cap);
    if (written !== current) write(written);
  };
}
