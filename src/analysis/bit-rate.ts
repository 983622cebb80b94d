/** A media segment, measured. */
export interface SegmentSize {
  seconds: number;
  bytes: number;
}

const sum = (segments: readonly SegmentSize[], key: keyof SegmentSize) =>
  segments.reduce((total, segment) => total + segment[key], 0);

/** The average segment bit rate of RFC 8216. */
export const averageBitRate = (segments: readonly SegmentSize[]): number =>
  (8 * sum(segments, 'bytes')) / sum(segments, 'seconds');

/** The least EXT-X-TARGETDURATION that the segments allow. */
export const targetDurationOf = (segments: readonly Pick<SegmentSize, 'seconds'>[]): number =>
  segments.reduce((target, { seconds }) => Math.max(target, Math.round(seconds)), 1);

/** The peak segment bit rate of RFC 8216: the highest of any run that lasts 0.5 to 1.5 times the target duration. */
export function peakBitRate(segments: readonly SegmentSize[], targetDuration: number): number {
  let peak = averageBitRate(segments);
  for (let first = 0; first < segments.length; first++) {
    let [seconds, bytes] = [0, 0];
    for (let i = first; i < segments.length && (seconds += segments[i].seconds) <= 1.5 * targetDuration; i++) {
      bytes += segments[i].bytes;
      if (seconds >= 0.5 * targetDuration) peak = Math.max(peak, (8 * bytes) / seconds);
    }
  }
  return peak;
}
