import { VvcError } from '../../errors.js';
import { ByteReader } from '../bytes.js';

/** The ids of the elements that we read. */
export const Id = {
  EBML: 0x1a45dfa3,
  Segment: 0x18538067,
  SeekHead: 0x114d9b74,
  Seek: 0x4dbb,
  SeekID: 0x53ab,
  SeekPosition: 0x53ac,
  Info: 0x1549a966,
  TimestampScale: 0x2ad7b1,
  Tracks: 0x1654ae6b,
  TrackEntry: 0xae,
  TrackNumber: 0xd7,
  FlagEnabled: 0xb9,
  FlagDefault: 0x88,
  Name: 0x536e,
  Language: 0x22b59c,
  LanguageBCP47: 0x22b59d,
  CodecID: 0x86,
  CodecPrivate: 0x63a2,
  CodecDelay: 0x56aa,
  Video: 0xe0,
  PixelWidth: 0xb0,
  PixelHeight: 0xba,
  PixelCropBottom: 0x54aa,
  PixelCropTop: 0x54bb,
  PixelCropLeft: 0x54cc,
  PixelCropRight: 0x54dd,
  DisplayWidth: 0x54b0,
  DisplayHeight: 0x54ba,
  Colour: 0x55b0,
  MatrixCoefficients: 0x55b1,
  Range: 0x55b9,
  TransferCharacteristics: 0x55ba,
  Primaries: 0x55bb,
  Projection: 0x7670,
  ProjectionType: 0x7671,
  ProjectionPoseYaw: 0x7673,
  ProjectionPosePitch: 0x7674,
  ProjectionPoseRoll: 0x7675,
  Audio: 0xe1,
  SamplingFrequency: 0xb5,
  Channels: 0x9f,
  BitDepth: 0x6264,
  ContentEncodings: 0x6d80,
  ContentEncoding: 0x6240,
  ContentCompression: 0x5034,
  ContentCompAlgo: 0x4254,
  ContentCompSettings: 0x4255,
  ContentEncryption: 0x5035,
  Cluster: 0x1f43b675,
  Timestamp: 0xe7,
  SimpleBlock: 0xa3,
  BlockGroup: 0xa0,
  Block: 0xa1,
  BlockDuration: 0x9b,
  Cues: 0x1c53bb6b,
  CuePoint: 0xbb,
  CueTime: 0xb3,
  CueTrackPositions: 0xb7,
  CueClusterPosition: 0xf1,
} as const;

export const MAX_HEADER_SIZE = 12;
const MAX_TEXT_SIZE = 1024;

/** The length of a variable-size integer, from its first byte. Above 8 for a byte that starts none. */
export const vintLength = (first: number): number => Math.clz32(first) - 23;

/** Reads a variable-size integer without its length marker. */
export function readVint(reader: ByteReader): number {
  const first = reader.uint(1);
  const length = vintLength(first);
  if (length > 8) throw new VvcError('invalid-container', 'A Matroska element is corrupt');
  return (first & (255 >> length)) * 256 ** (length - 1) + reader.uint(length - 1);
}

/** Reads the id and the size of an element. A size that is not known, as in a live stream, is Infinity. */
export function readElementHeader(reader: ByteReader): { id: number; size: number } {
  const first = reader.uint(1);
  const idLength = vintLength(first);
  if (idLength > 4) throw new VvcError('invalid-container', 'A Matroska element is corrupt');
  const id = first * 256 ** (idLength - 1) + reader.uint(idLength - 1);
  const start = reader.at;
  const size = readVint(reader);
  return { id, size: size >= 2 ** (7 * (reader.at - start)) - 1 ? Infinity : size };
}

/** A whole element in memory. Children are opened only when asked for, so deep nesting costs nothing. */
export class Element {
  constructor(readonly bytes: Uint8Array) {}

  reader(): ByteReader {
    return new ByteReader(this.bytes, 'A Matroska element');
  }

  *all(wanted: number): Generator<Element> {
    for (const reader = this.reader(); reader.remaining;) {
      const { id, size } = readElementHeader(reader);
      const bytes = reader.take(size);
      if (id === wanted) yield new Element(bytes);
    }
  }

  find(id: number): Element | undefined {
    return this.all(id).next().value;
  }

  uint(): number {
    return this.reader().uint(Math.min(this.bytes.length, 8));
  }

  /** Strings may be padded with zeros. */
  text(): string {
    return new TextDecoder().decode(this.bytes.subarray(0, MAX_TEXT_SIZE)).replaceAll('\0', '');
  }

  float(): number {
    const view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    return view.byteLength === 4 ? view.getFloat32(0) : view.byteLength === 8 ? view.getFloat64(0) : 0;
  }
}
