import { VvcError } from '../../errors.js';
import { concat } from '../bytes.js';
import { keyOfWrongSize, missingKey } from './key-errors.js';
import type { SampleEncryption } from './types.js';

const BLOCK = 16;
/** The half of the counter block that counts. */
const COUNTER_BITS = 64;

const asBlock = (iv: Uint8Array) => Uint8Array.from({ length: BLOCK }, (_, i) => iv[i] ?? 0);

/** Views of the protected parts of a sample. */
function protectedParts(data: Uint8Array, subsamples: SampleEncryption['subsamples']): Uint8Array[] {
  let at = 0;
  return subsamples?.map(([clear, encrypted]) => data.subarray((at += clear), (at += encrypted))) ?? [data];
}

/** Views of the whole blocks of a part that a pattern encrypts. */
function encryptedRuns(part: Uint8Array, [crypt, skip]: SampleEncryption['pattern']): Uint8Array[] {
  const blocks = part.subarray(0, part.length - (part.length % BLOCK));
  if (!skip) return [blocks];
  const runs = [];
  for (let at = 0; at < blocks.length; at += BLOCK * (crypt + skip)) runs.push(blocks.subarray(at, at + BLOCK * crypt));
  return runs;
}

/** Deals bytes out to some views, in order. */
function scatter(bytes: ArrayBuffer, views: readonly Uint8Array[]): void {
  let at = 0;
  for (const view of views) {
    view.set(new Uint8Array(bytes, at, view.length));
    at += view.length;
  }
}

/** A key, inside Web Crypto, from where it cannot be read back. */
export class ContentKey {
  private constructor(
    private readonly counterKey: CryptoKey,
    private readonly chainKey: CryptoKey,
    /** Web Crypto requires padding. These two blocks decrypt to valid padding, whatever comes before them. */
    private readonly padding: Uint8Array,
  ) {}

  static async import(keyId: string, bytes: Uint8Array | undefined): Promise<ContentKey> {
    if (bytes?.length !== BLOCK) throw bytes ? keyOfWrongSize(keyId) : missingKey(keyId);
    const subtle = globalThis.crypto?.subtle;
    if (!subtle) throw new VvcError('unsupported-platform', 'Encrypted media needs Web Crypto: use HTTPS');
    const importAs = (name: string) =>
      subtle.importKey('raw', bytes as BufferSource, name, false, ['encrypt', 'decrypt']);
    const [counterKey, chainKey] = await Promise.all([importAs('AES-CTR'), importAs('AES-CBC')]);
    const iv = new Uint8Array(BLOCK);
    const padding = await subtle.encrypt({ name: 'AES-CBC', iv }, chainKey, new Uint8Array());
    return new ContentKey(counterKey, chainKey, concat([iv, new Uint8Array(padding)]));
  }

  /** A clear copy of a sample, at the cost of one call to Web Crypto. */
  async decrypt(sample: Uint8Array, { scheme, iv, pattern, subsamples }: SampleEncryption): Promise<Uint8Array> {
    const data = new Uint8Array(sample);
    const parts = protectedParts(data, subsamples);
    if (scheme === 'cenc') {
      const algorithm = { name: 'AES-CTR', counter: asBlock(iv), length: COUNTER_BITS };
      scatter(await crypto.subtle.decrypt(algorithm, this.counterKey, concat(parts) as BufferSource), parts);
    } else {
      // Each subsample restarts the CBC chain. Putting a copy of the IV before it has that effect.
      const runs = parts.flatMap((part) => [asBlock(iv), ...encryptedRuns(part, pattern)]);
      const chain = concat([...runs, this.padding]) as BufferSource;
      scatter(await crypto.subtle.decrypt({ name: 'AES-CBC', iv: asBlock(iv) }, this.chainKey, chain), runs);
    }
    return data;
  }
}
