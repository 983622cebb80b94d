import { unlessInvalid } from './attempt.js';
import { BitReader, repeat } from './bit-reader.js';
import { readFilmGrainCharacteristics } from './film-grain-sei.js';
import { extractRbsp, NalType } from './nal-unit.js';
import type { SeiMessages } from './syntax/sei.js';
import { readSampleAspectRatio } from './vui.js';

const FILM_GRAIN = 19;
const DISPLAY_ORIENTATION = 47;
const PICTURE_HASH = 132;
const MASTERING_DISPLAY = 137;
const CONTENT_LIGHT_LEVEL = 144;
const ALTERNATIVE_TRANSFER = 147;
const FRAME_FIELD_INFO = 168;
const SAMPLE_ASPECT_RATIO = 204;
const HASH_TYPES = [
  ['md5', 16],
  ['crc', 2],
  ['checksum', 4],
] as const;

/** The type and payload of each message in an SEI NAL unit. The last may be cut short. */
export function* splitSei(nalUnit: Uint8Array): Generator<[payloadType: number, payload: Uint8Array]> {
  const rbsp = extractRbsp(nalUnit);
  let at = 0;
  const readNumber = () => {
    let value = 0;
    while (rbsp[at] === 255) value += rbsp[at++];
    return value + rbsp[at++];
  };
  while (at + 2 < rbsp.length) {
    const type = readNumber();
    const size = readNumber();
    yield [type, rbsp.subarray(at, (at += size))];
  }
}

/** Reads the messages of an SEI NAL unit that bear on decoding or display. A broken message is left out. */
export function parseSei(nalUnit: Uint8Array): SeiMessages {
  const isSuffix = nalUnit[1] >> 3 === NalType.SUFFIX_SEI;
  const messages: SeiMessages = {};
  for (const [type, payload] of splitSei(nalUnit)) {
    const reader = new BitReader(payload, 'SEI message');
    if (isSuffix === (type === PICTURE_HASH)) unlessInvalid(() => readMessage(reader, type, messages));
  }
  return messages;
}

function readMessage(reader: BitReader, payloadType: number, messages: SeiMessages): void {
  if (payloadType === PICTURE_HASH) {
    const [type, length] = HASH_TYPES[reader.u(8)] ?? [];
    const components = reader.u(8) & 128 ? 1 : 3;
    if (!type) return;
    messages.hash = { type, digests: repeat(components, () => Uint8Array.from(repeat(length, () => reader.u(8)))) };
  } else if (payloadType === MASTERING_DISPLAY) {
    reader.skip(4 * 32); // Primaries and white point.
    messages.masteringLuminance = reader.u(32) / 10_000;
  } else if (payloadType === CONTENT_LIGHT_LEVEL) {
    messages.max_content_light_level = reader.u(16);
  } else if (payloadType === ALTERNATIVE_TRANSFER) {
    messages.preferred_transfer_characteristics = reader.u(8);
  } else if (payloadType === FRAME_FIELD_INFO && reader.flag()) {
    const isBottom = !!reader.flag();
    messages.field = reader.flag() ? { isBottom, pairedWith: reader.flag() ? 'next' : 'previous' } : { isBottom };
  } else if (payloadType === FILM_GRAIN) {
    const characteristics = readFilmGrainCharacteristics(reader);
    messages.filmGrain = { characteristics, persists: !!characteristics && !!reader.flag() };
  } else if (payloadType === DISPLAY_ORIENTATION) {
    messages.orientation = reader.flag()
      ? { persists: false }
      : { persists: !!reader.flag(), display_orientation_transform_type: reader.u(3) };
  } else if (payloadType === SAMPLE_ASPECT_RATIO) {
    messages.aspect = reader.flag()
      ? { persists: false }
      : { persists: !!reader.flag(), ratio: readSampleAspectRatio(reader) };
  }
}
