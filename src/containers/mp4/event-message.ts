// The emsg box of ISO/IEC 23009-1.
import type { TextSample } from '../types.js';
import { fourCc, fullBox, u32, u64 } from './box-writer.js';
import type { Box } from './boxes.js';
import type { SampleLocation } from './movie.js';

export const ID3_SCHEME = 'https://aomedia.org/emsg/ID3';
const UNKNOWN_DURATION = 0xffffffff;
const TIMESCALE = 90_000;

/** Reads an event. Version 0 counts from the earliest of the samples that follow it. Gives nothing if it has no time. */
export function readEvent(emsg: Box, samples: readonly SampleLocation[]): TextSample | undefined {
  const { wide, reader } = emsg.full();
  const isAbsolute = wide === 8;
  const string = () => {
    const bytes = reader.take(emsg.payload.indexOf(0, reader.at) - reader.at);
    reader.skip(1);
    return new TextDecoder().decode(bytes);
  };
  const leadingNames = isAbsolute ? undefined : [string(), string()];
  const [timescale, time, length, id] = [4, wide, 4, 4].map((size) => reader.uint(size));
  const [schemeIdUri, value] = leadingNames ?? [string(), string()];
  const origin = isAbsolute ? 0 : samples.reduce((first, each) => Math.min(first, each.presentationTime), Infinity);
  const presentationTime = origin + time / timescale;
  const duration = length === UNKNOWN_DURATION ? NaN : length / timescale;
  if (!Number.isFinite(presentationTime)) return undefined;
  return { data: reader.take(), presentationTime, duration, event: { schemeIdUri, value, id } };
}

/** An ID3 tag as fragmented MP4 carries it. Players take events with one id for repeats, so the id follows the time. */
export function writeId3Event({ data, presentationTime }: TextSample): Uint8Array {
  const time = Math.max(Math.round(presentationTime * TIMESCALE), 0);
  return fullBox(
    'emsg',
    1,
    0,
    u32(TIMESCALE),
    u64(time),
    u32(UNKNOWN_DURATION, time),
    fourCc(ID3_SCHEME),
    [0, 0],
    data,
  );
}
