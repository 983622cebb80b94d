/** A segment of a playlist, with its discontinuity sequence number. */
interface Listed {
  url: string;
  timeline: number;
}

function likeness(a: string, b: string): number {
  const differsAt = [...a].findIndex((character, i) => character !== b[i]);
  return differsAt < 0 ? a.length : differsAt;
}

/**
 * The index of the segment that this one's pictures may refer to, or -1. After a discontinuity, that is where the same
 * programme was interrupted by the advert that ends here. A playlist does not mark that place, so we choose the segment
 * with the most similar URL.
 */
export function indexBefore(segments: readonly Listed[], index: number): number {
  const { url, timeline } = segments[index];
  if (!index || segments[index - 1].timeline === timeline) return index - 1;
  const breaks = [...segments.keys()].filter((i) => i < index - 1 && segments[i].timeline !== segments[i + 1].timeline);
  const score = (i: number) => likeness(url, segments[i].url);
  return breaks.reduce((best, i) => (score(i) >= score(best) ? i : best), breaks[0]) ?? -1;
}
