import { constants } from 'node:zlib';
import { PNG } from 'pngjs';
import type { RgbaImage } from '../media/types.js';

const TRUE_COLOUR = 2;
/** It suits photographs, and trying every filter on each row would take several times as long. */
const PAETH_FILTER = 4;

/** A PNG file of an opaque image. Run-length deflation is much faster, and makes a photograph under a tenth larger. */
export function pngOf({ data, width, height }: RgbaImage): Uint8Array {
  return PNG.sync.write(
    { width, height, data: Buffer.from(data.buffer, data.byteOffset, data.length) },
    { colorType: TRUE_COLOUR, filterType: PAETH_FILTER, deflateStrategy: constants.Z_RLE },
  );
}
