/** In seconds. */
export type TimeRange = [start: number, end: number];

/** The ranges of a `TimeRanges`. */
export const spansOf = (ranges: TimeRanges): TimeRange[] =>
  Array.from({ length: ranges.length }, (_, i) => [ranges.start(i), ranges.end(i)]);

/** Whether an element has a time buffered, and some seconds after it. */
export const isBuffered = ({ buffered }: HTMLMediaElement, time: number, ahead = 0): boolean =>
  spansOf(buffered).some(([start, end]) => start <= time && time + ahead < end);
