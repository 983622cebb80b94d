import { fourCc, u32 } from '../../../src/containers/mp4/box-writer.js';
import type { VideoSample } from '../../../src/containers/types.js';
import { join } from './join.js';

const u24 = (value: number) => u32(value).slice(1);

export const flvHeader = (hasSound = false) => Uint8Array.of(0x46, 0x4c, 0x56, 1, hasSound ? 5 : 1, ...u32(9, 0));

export function flvTag(type: number, seconds: number, ...parts: ArrayLike<number>[]): Uint8Array {
  const body = join(...parts);
  const time = Math.round(1000 * seconds);
  const header = [type, ...u24(body.length), ...u24(time), time >> 24, 0, 0, 0];
  return join(header, body, u32(header.length + body.length));
}

/** The body of a tag of coded frames, from after its codec. */
export const codedFrames = ({ nalUnits, presentationTime, decodeTime }: VideoSample) =>
  join(
    u24(Math.round(1000 * presentationTime) - Math.round(1000 * decodeTime)),
    ...nalUnits.flatMap((nalUnit) => [u32(nalUnit.length), nalUnit]),
  );

export const flvPicture = (sample: VideoSample) =>
  flvTag(9, sample.decodeTime, [0xa1], fourCc('vvc1'), codedFrames(sample));
