// Makes frames. A frame is one block: its `Frame`, its stored motion, then its planes with their margins.

import { Frame, PLANE_MARGIN, STORED_MOTION_BYTES } from '../job/frame';
import { returnBlock, takeBlock } from '../memory/spare-blocks';

const HEADER_BYTES = 64;
/** Lets a vector load run past the last margin. */
const TAIL_BYTES = 64;

/** An odd number of cache lines, so that the lines of a block spread over the cache's sets. */
function strideFor(width: i32): i32 {
  return ((((width + 2 * PLANE_MARGIN) << 1) + 63) & ~63) | 64;
}

/** @inline */
function motionBytes(width: i32, lines: i32): i32 {
  return (width >> 3) * (lines >> 3) * STORED_MOTION_BYTES;
}

/** Returns a frame with any samples and none of them finished, or 0 when memory has run out. */
export function createFrame(width: i32, height: i32, chromaFormatIdc: i32, bitDepth: i32): usize {
  const lumaStride = strideFor(width);
  const chromaStride = strideFor(chromaFormatIdc == 3 ? width : width >> 1);
  const lumaBytes = lumaStride * (height + 2 * PLANE_MARGIN);
  const chromaHeight = chromaFormatIdc == 1 ? height >> 1 : height;
  const chromaBytes = chromaFormatIdc ? chromaStride * (chromaHeight + 2 * PLANE_MARGIN) : 0;
  const planesAt = (HEADER_BYTES + motionBytes(width, height) + 63) & ~63;
  const bytes = planesAt + lumaBytes + 2 * chromaBytes;
  const address = takeBlock(bytes + TAIL_BYTES);
  if (!address) return 0;

  const frame = changetype<Frame>(address);
  frame.storedMotion = address + HEADER_BYTES;
  frame.luma = address + planesAt + PLANE_MARGIN * (lumaStride + 2);
  frame.cb = address + planesAt + lumaBytes + PLANE_MARGIN * (chromaStride + 2);
  frame.cr = frame.cb + chromaBytes;
  frame.end = address + bytes;
  frame.lumaStride = lumaStride;
  frame.chromaStride = chromaStride;
  frame.width = width;
  frame.height = height;
  frame.chromaFormatIdc = chromaFormatIdc;
  frame.bitDepth = bitDepth;
  frame.finishedLines = frame.motionLines = 0;
  return address;
}

export function freeFrame(frame: Frame): void {
  returnBlock(changetype<usize>(frame));
}

/** Says how far a frame is finished whose content comes from elsewhere. */
export function markFinished(frame: Frame, lines: i32, motionLines: i32): void {
  frame.finishedLines = lines;
  frame.motionLines = motionLines;
}

/** Finishes a frame that will not be decoded any further, so that nothing waits for it. The rest of it counts as intra. */
export function abandonFrame(frame: Frame): void {
  const kept = motionBytes(frame.width, frame.motionLines);
  memory.fill(frame.storedMotion + kept, 0, motionBytes(frame.width, frame.height) - kept);
  markFinished(frame, frame.height, frame.height);
}

/** Makes a new frame stand in for a missing reference: mid-grey and intra throughout. */
export function generateFrame(frame: Frame): void {
  const middle = 1 << (frame.bitDepth - 1);
  const grey = i16x8.splat(<i16>middle);
  for (let at = frame.sample(0, -PLANE_MARGIN, -PLANE_MARGIN); at < frame.end; at += 16) v128.store(at, grey);
  abandonFrame(frame);
}
