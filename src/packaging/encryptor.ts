// Common Encryption, ISO/IEC 23001-7.
import { createCipheriv, randomBytes } from 'node:crypto';
import { commonSystemHeader } from '../containers/encryption/common-system.js';
import { box, fourCc, fullBox, u16, u32 } from '../containers/mp4/box-writer.js';
import { checkLimit } from '../limits.js';
import type { ByteSpan, Sample, Track } from './types.js';

export type Scheme = 'cenc' | 'cbcs';

export interface ContentKey {
  id: Uint8Array;
  key: Uint8Array;
}

/** How to encrypt. The first key is the picture's, and the last is the sound's. */
export interface Protection {
  scheme: Scheme;
  keys: readonly ContentKey[];
}

const BLOCK = 16;
const COUNTER_IV_SIZE = 8;
/** Under cbcs, one block of a slice is encrypted and nine are skipped. */
const PATTERN = { crypt: 1, skip: 9 };
const MAX_CLEAR_BYTES = 0xffff;
/** A saiz box has one byte for the size of a sample's information, and each subsample takes six. */
const MAX_SUBSAMPLES = 40;

/** The count and list of subsamples, of which `spans` are the protected parts. */
function subsamplesOf(spans: readonly ByteSpan[], size: number): number[] {
  const entries: number[][] = [];
  let at = 0;
  for (const [start, end] of spans.at(-1)?.[1] === size ? spans : [...spans, [size, size]]) {
    for (; start - at > MAX_CLEAR_BYTES; at += MAX_CLEAR_BYTES) entries.push([...u16(MAX_CLEAR_BYTES), ...u32(0)]);
    entries.push([...u16(start - at), ...u32(end - start)]);
    at = end;
  }
  checkLimit('The number of subsamples in an encrypted picture', entries.length, MAX_SUBSAMPLES);
  return [...u16(entries.length), ...entries.flat()];
}

/** Encrypts one track. */
export class Encryptor {
  readonly scheme: Scheme;
  readonly contentKey: ContentKey;
  /** Under cbcs it is constant. Under cenc its first half counts the samples, from a random start. */
  readonly iv = randomBytes(BLOCK);

  constructor({ scheme, keys }: Protection, kind: Track['kind']) {
    this.scheme = scheme;
    this.contentKey = keys.at(kind === 'video' ? 0 : -1)!;
  }

  /** The protected form of a sample entry. */
  protect(sampleEntry: Uint8Array, kind: Track['kind']): Uint8Array {
    const { scheme, contentKey, iv } = this;
    const pattern = kind === 'video' ? (PATTERN.crypt << 4) | PATTERN.skip : 0;
    const tenc =
      scheme === 'cenc'
        ? fullBox('tenc', 0, 0, [0, 0, 1, COUNTER_IV_SIZE], contentKey.id)
        : fullBox('tenc', 1, 0, [0, pattern, 1, 0], contentKey.id, [BLOCK], iv);
    const schm = fullBox('schm', 0, 0, fourCc(scheme), u16(1, 0));
    const sinf = box('sinf', box('frma', sampleEntry.subarray(4, 8)), schm, box('schi', tenc));
    return box(kind === 'video' ? 'encv' : 'enca', sampleEntry.subarray(8), sinf);
  }

  /** The pssh box that names the key. */
  systemHeader(): Uint8Array {
    return commonSystemHeader(this.contentKey.id);
  }

  /** An encrypted copy. Of a picture only the slice data are encrypted, and of sound the whole frame. */
  readonly encrypt = (sample: Sample): Sample => {
    const data = Buffer.from(sample.data);
    const isCounter = this.scheme === 'cenc';
    // Under cenc each protected part is whole blocks, and runs to the end of its NAL unit.
    const spans = sample.sliceData
      ?.map(([start, end]): ByteSpan => [isCounter ? start + ((end - start) % BLOCK) : start, end])
      .filter(([start, end]) => end - start >= BLOCK);
    const parts = spans?.map((span) => data.subarray(...span)) ?? [data];
    const stride = BLOCK * (spans ? PATTERN.crypt + PATTERN.skip : 1);
    if (!isCounter) for (const part of parts) this.encryptChain(part, stride);
    const iv = isCounter ? this.encryptCounter(parts) : [];
    return { ...sample, data, auxiliary: Uint8Array.from([...iv, ...(spans ? subsamplesOf(spans, data.length) : [])]) };
  };

  /** Gives the initialisation vector that it used. */
  private encryptCounter(parts: Buffer[]): Uint8Array {
    const { iv } = this;
    iv.writeBigUInt64BE(BigInt.asUintN(64, iv.readBigUInt64BE() + 1n));
    const cipher = createCipheriv('aes-128-ctr', this.contentKey.key, iv.fill(0, COUNTER_IV_SIZE));
    for (const part of parts) part.set(cipher.update(part));
    return iv.subarray(0, COUNTER_IV_SIZE);
  }

  /** Encrypts the block at the start of every `stride` bytes, as one chain. A part of a block at the end stays clear. */
  private encryptChain(part: Buffer, stride: number): void {
    const count = Math.floor((part.length - BLOCK) / stride) + 1;
    const blocks = Buffer.allocUnsafe(BLOCK * count);
    for (let i = 0; i < blocks.length; i++) blocks[i] = part[(i >> 4) * stride + (i & 15)];
    const encrypted = createCipheriv('aes-128-cbc', this.contentKey.key, this.iv).update(blocks);
    for (let i = 0; i < blocks.length; i++) part[(i >> 4) * stride + (i & 15)] = encrypted[i];
  }
}
