import { VvcError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { ascii, ByteReader } from '../bytes.js';

export interface BoxHeader {
  type: string;
  /** With the header. Infinity for a box that runs to the end of the file. */
  size: number;
  headerSize: number;
}

export const MAX_HEADER_SIZE = 16;

/** The boxes that may be of any size, since they are never held whole. */
export const isStreamed = (type: string): boolean => /^(mdat|free|skip)$/.test(type);

/** Reads the header at the start of `bytes`, or gives nothing if it is not all there. */
export function readBoxHeader(bytes: Uint8Array): BoxHeader | undefined {
  if (bytes.length < 8) return undefined;
  const reader = new ByteReader(bytes, 'A box header');
  const size = reader.uint(4);
  const type = ascii(reader.take(4));
  if (size !== 1) return { type, size: size || Infinity, headerSize: 8 };
  return bytes.length < MAX_HEADER_SIZE ? undefined : { type, size: reader.uint(8), headerSize: MAX_HEADER_SIZE };
}

/** False if these bytes cannot open a top-level box. Only media data is ever larger than the limit on boxes. */
export function couldStartBox(bytes: Uint8Array): boolean {
  const header = readBoxHeader(bytes);
  if (!header) return true;
  const { type, size, headerSize } = header;
  return /^[\w ]{4}$/.test(type) && size >= headerSize && (size <= LIMITS.boxBytes || isStreamed(type));
}

/** A whole box in memory. Children are opened only when asked for, so deep nesting costs nothing. */
export class Box {
  readonly type: string;
  readonly payload: Uint8Array;

  constructor(readonly bytes: Uint8Array) {
    const header = readBoxHeader(bytes)!;
    this.type = header.type;
    this.payload = bytes.subarray(header.headerSize);
  }

  reader(): ByteReader {
    return new ByteReader(this.payload, `The ${this.type} box`);
  }

  /** Opens a FullBox. `wide` is the size of the fields that version 1 makes 64 bits long. */
  full(): { flags: number; wide: number; reader: ByteReader } {
    const reader = this.reader();
    return { wide: reader.uint(1) ? 8 : 4, flags: reader.uint(3), reader };
  }

  /** The boxes inside this one, which follow `fieldsSize` bytes of its own fields. */
  *children(fieldsSize = 0): Generator<Box> {
    const reader = this.reader().skip(fieldsSize);
    for (let header; (header = readBoxHeader(this.payload.subarray(reader.at)));) {
      if (header.size < header.headerSize) {
        throw new VvcError('invalid-container', `The ${this.type} box holds a box of an impossible size`);
      }
      yield new Box(reader.take(header.size === Infinity ? reader.remaining : header.size));
    }
  }

  *all(type: string): Generator<Box> {
    for (const child of this.children()) if (child.type === type) yield child;
  }

  find(type: string, fieldsSize = 0): Box | undefined {
    for (const child of this.children(fieldsSize)) if (child.type === type) return child;
  }

  /** Like `find`, for a box that must be there. */
  get(type: string, fieldsSize = 0): Box {
    const child = this.find(type, fieldsSize);
    if (!child) throw new VvcError('invalid-container', `The ${this.type} box has no ${type} box`);
    return child;
  }
}
