import { splitAnnexB, splitLengthPrefixed } from '../bitstream/nal-framing.js';
import { parseNalHeader } from '../bitstream/nal-unit.js';
import { VvcError } from '../errors.js';

/**
 * The signatures of files, one character per byte. No access unit starts like these, with start codes or four-byte
 * lengths.
 */
const FILES: [RegExp, string][] = [
  [/^.{4}(ftyp|styp|moof|moov)/s, 'MP4'],
  [/^.E\xdf\xa3/s, 'Matroska'],
  [/^FLV/, 'FLV'],
  [/^G.{187}G/s, 'MPEG-TS'],
  [/^(\x89PNG|\xff\xd8\xff|GIF8)/, 'an image'],
];
const SIGNATURE_BYTES = 189;

/** The NAL units of a chunk, which has start codes unless a `lengthSize` is given. */
export function splitChunk(data: Uint8Array, lengthSize?: number): Uint8Array[] {
  if (!lengthSize || lengthSize === 4) refuseFile(data);
  if (lengthSize) return splitLengthPrefixed(data, lengthSize);
  const nalUnits = splitAnnexB(data);
  if (nalUnits.some(parseNalHeader) || data.every((byte) => !byte)) return nalUnits;
  throw new VvcError('invalid-container', 'A chunk is not VVC: it has no start code that a NAL unit follows');
}

function refuseFile(data: Uint8Array): void {
  const opening = String.fromCharCode(...data.subarray(0, SIGNATURE_BYTES));
  const file = FILES.find(([signature]) => signature.test(opening));
  if (file) throw new VvcError('invalid-bitstream', `A chunk is not VVC but ${file[1]}: decode takes one access unit`);
}
