import { checkLimit, LIMITS } from '../../limits.js';
import type { Edit } from '../types.js';
import type { Box } from './boxes.js';

const UNIT_RATE = 0x10000;

/** An edit list, with the ticks that its first edit adds to the time of each sample. */
export interface EditList {
  shift: number;
  edits?: Edit[];
}

/** Reads an elst box. In a fragmented movie the last edit lasts for as long as the fragments do. */
export function readEditList(elst: Box, timescale: number, movieTimescale: number, isFragmented: boolean): EditList {
  const { wide, reader } = elst.full();
  const count = reader.uint(4);
  checkLimit('The number of edits', count, LIMITS.edits);
  const edits: Edit[] = [];
  let shift: number | undefined;
  for (let index = 0, elapsed = 0; index < count; index++) {
    const [duration, mediaTime, rate] = [reader.uint(wide), reader.int(wide), reader.int(4) / UNIT_RATE];
    const start = Math.round((elapsed * timescale) / movieTimescale);
    elapsed += duration;
    const isOpen = index === count - 1 && (isFragmented || !duration);
    if (mediaTime < 0 || !(duration || isOpen)) continue;
    shift ??= start - mediaTime;
    edits.push({
      start: start / timescale,
      end: isOpen ? Infinity : elapsed / movieTimescale,
      mediaStart: (mediaTime + shift) / timescale,
      // Some writers leave the rate of a lone edit at 0, and cannot mean one picture for the whole movie.
      rate: rate > 0 ? rate : count === 1 || isOpen ? 1 : 0,
    });
  }
  return { shift: shift ?? 0, edits: edits.length ? edits : undefined };
}
