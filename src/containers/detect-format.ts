import { splitAnnexB } from '../bitstream/nal-framing.js';
import { isSps, parseNalHeader } from '../bitstream/nal-unit.js';
import { VvcError } from '../errors.js';
import { ascii } from './bytes.js';
import { isEntryPoint } from './flv/tags.js';
import type { ContainerFormat } from './types.js';

/** Enough bytes to tell the format of a file, unless it starts in the middle of a NAL unit. */
export const DETECTION_BYTES = 2048;

/** How far to look for a first start code, when a raw stream was cut inside a NAL unit. */
export const MAX_DETECTION_BYTES = 1 << 20;
const MIN_NAL_UNITS = 4;

export const TS_SYNC_BYTE = 0x47;
/** Plain packets, those with a time stamp before them, and those with error correction after them. */
const TS_PACKET_STRIDES = [188, 192, 204];

/** The distance between the packets of a transport stream, which may start mid-packet. Undefined for other bytes. */
export function detectPacketStride(head: Uint8Array): number | undefined {
  const end = Math.min(head.length, DETECTION_BYTES);
  return TS_PACKET_STRIDES.find((stride) => {
    for (let start = 0; start < stride && start + stride < end; start++) {
      let misses = 0;
      for (let at = start; at < end; at += stride) if (head[at] !== TS_SYNC_BYTE) misses++;
      // Among ten packets, one damaged sync byte leaves no doubt.
      if (misses <= (end === DETECTION_BYTES ? 1 : 0)) return true;
    }
    return false;
  });
}

/** Start codes prove little: other codecs have them, and so has any file by chance. */
function isRawVvc(head: Uint8Array): boolean {
  const nalUnits = splitAnnexB(head);
  // A recording may start long before its first SPS. Read as VVC, most NAL units of H.264 and H.265 are in other layers.
  const isInBaseLayer = (nalUnit: Uint8Array) => parseNalHeader(nalUnit)?.layerId === 0;
  const areEnough = nalUnits.length >= (head.length < MAX_DETECTION_BYTES ? MIN_NAL_UNITS : 1);
  return nalUnits.some(isSps) || (areEnough && nalUnits.every(isInBaseLayer));
}

/** Tells the container from the first bytes of a file or segment. */
export function detectFormat(head: Uint8Array): ContainerFormat | undefined {
  if (/^(ftyp|styp|moov|moof|mdat|sidx|emsg|prft|free|skip|wide|uuid)$/.test(ascii(head.subarray(4, 8)))) return 'mp4';
  if (head[0] === 0x1a && head[1] === 0x45 && head[2] === 0xdf && head[3] === 0xa3) return 'matroska';
  if (detectPacketStride(head)) return 'mpeg-ts';
  if (head.some((_, at) => isEntryPoint(head, at))) return 'flv';
  if (isRawVvc(head)) return 'annex-b';
}

/** The error for a web page or a playlist in place of media, which is what a wrong URL often gives. */
export function textInPlaceOfMedia(head: Uint8Array): VvcError | undefined {
  const text = new TextDecoder().decode(head.subarray(0, 256)).trimStart();
  const what = /^<[!?a-z][ -~\s]{5}/i.test(text) ? 'an HTML or XML page' : text.startsWith('#EXTM3U') && 'a playlist';
  if (what) return new VvcError('invalid-container', `The input is ${what}, not media: check its URL or path`);
}

/** The error for bytes that `detectFormat` does not know. */
export const unknownFormat = (head: Uint8Array): VvcError =>
  textInPlaceOfMedia(head) ??
  new VvcError(
    'invalid-container',
    head.length ? 'The input is not VVC in Annex B, MP4, MPEG-TS, Matroska or FLV' : 'The input is empty',
  );
