// The framing of FLV, and the headers that Enhanced RTMP gives its audio and video tags.
import { parseNalHeader } from '../../bitstream/nal-unit.js';
import { ascii, type ByteReader } from '../bytes.js';

export const TAG_HEADER_SIZE = 11;
export const TagType = { AUDIO: 8, VIDEO: 9, SCRIPT: 18 };
/** The packet types that audio and video share. `FRAMES_X` is video with no composition time, and the last is audio's. */
export const PacketType = { SEQUENCE_START: 0, FRAMES: 1, FRAMES_X: 3, MULTICHANNEL_CONFIG: 4 };
export const VVC_FOURCC = 'vvc1';
/** The bytes that `isEntryPoint` looks at. */
export const ENTRY_POINT_SIZE = TAG_HEADER_SIZE + 24;
export const IS_ENHANCED = 0x80;

const MOD_EX = 7;
const MULTITRACK = { [TagType.AUDIO]: 5, [TagType.VIDEO]: 6 };
const Multitrack = { ONE_TRACK: 0, MANY_CODECS: 2 };

/** What a tag holds for one track. */
export interface Packet {
  type: number;
  trackId: number;
  /** A FourCC, or the name of a format that has none. */
  codec: string;
  data: Uint8Array;
}

export const isFileHeader = (bytes: Uint8Array, at = 0): boolean =>
  bytes[at] === 0x46 && ascii(bytes.subarray(at, at + 4)) === 'FLV?';

/** The StreamID that ends the header of a tag is always 0. */
export const isTagHeader = (bytes: Uint8Array, at = 0): boolean =>
  !(bytes[at + 8] | bytes[at + 9] | bytes[at + 10]) && Object.values(TagType).includes(bytes[at]);

/** Whether the body of a video tag opens with VVC's name, or with the length and the header of one of its NAL units. */
function opensVvc(body: Uint8Array, size: number): boolean {
  if (body[0] & IS_ENHANCED) return ascii(body).includes(VVC_FOURCC);
  const [frameType, length] = [body[0] >> 4, (body[6] << 16) | (body[7] << 8) | body[8]];
  const isFrames = frameType >= 1 && frameType <= 3 && body[1] === PacketType.FRAMES;
  return isFrames && !body[5] && length > 1 && length <= size - 9 && parseNalHeader(body.subarray(9))?.layerId === 0;
}

const sizeOfTag = (bytes: Uint8Array, at: number) => (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];

/** Whether reading can start at `at`. Only a VVC tag is distinctive enough not to be a chance pattern. */
export const isEntryPoint = (bytes: Uint8Array, at: number): boolean =>
  bytes[at] === TagType.VIDEO
    ? isTagHeader(bytes, at) &&
      opensVvc(bytes.subarray(at + TAG_HEADER_SIZE, at + ENTRY_POINT_SIZE), sizeOfTag(bytes, at))
    : isFileHeader(bytes, at) && bytes[at + 3] === 1 && !(bytes[at + 5] | bytes[at + 6] | bytes[at + 7]);

/** Reads an enhanced tag, from after the first byte, whose low bits give `type`. */
export function readPackets(reader: ByteReader, tagType: number, type: number): Packet[] {
  while (type === MOD_EX) {
    const size = reader.uint(1);
    type = reader.skip(1 + (size < 255 ? size : reader.uint(2))).uint(1) & 15;
  }
  if (type !== MULTITRACK[tagType]) return [{ type, trackId: 0, codec: ascii(reader.take(4)), data: reader.take() }];

  const types = reader.uint(1);
  const layout = types >> 4;
  const packets: Packet[] = [];
  for (let codec = ''; reader.remaining;) {
    if (!codec || layout === Multitrack.MANY_CODECS) codec = ascii(reader.take(4));
    const trackId = reader.uint(1);
    const data = reader.take(layout === Multitrack.ONE_TRACK ? undefined : reader.uint(3));
    packets.push({ type: types & 15, trackId, codec, data });
  }
  return packets;
}
