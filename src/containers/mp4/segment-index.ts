import type { Box } from './boxes.js';

/** Reads a sidx box that lies at `position` in its file. Times are in seconds. */
export function readSegmentIndex(sidx: Box, position: number) {
  const { wide, reader } = sidx.full();
  const [trackId, timescale] = [reader.uint(4), reader.uint(4)];
  let ticks = reader.uint(wide);
  position += sidx.bytes.length + reader.uint(wide);
  const segments = Array.from({ length: reader.skip(2).uint(2) }, () => {
    const segment = { time: ticks / timescale, position, length: reader.uint(4) % 2 ** 31 };
    position += segment.length;
    ticks += reader.uint(4);
    reader.skip(4);
    return segment;
  });
  return { trackId, segments };
}
