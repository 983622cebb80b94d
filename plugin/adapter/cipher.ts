import { VvcError } from '../../src/errors.js';

/** Turns the bytes of a segment from one form to the other. */
export type Cipher = Record<'encrypt' | 'decrypt', (bytes: Uint8Array) => Promise<Uint8Array<ArrayBuffer>>>;

/** The cipher of HLS's AES-128 and AES-256 methods. */
export async function aesCbc(keyBytes: Uint8Array, iv: Uint8Array): Promise<Cipher> {
  const { subtle } = crypto;
  if (!subtle) throw new VvcError('unsupported-platform', 'Encrypted VVC segments need Web Crypto: use HTTPS');
  const algorithm = { name: 'AES-CBC', iv };
  const key = await subtle.importKey('raw', keyBytes as BufferSource, algorithm.name, false, ['encrypt', 'decrypt']);
  const apply = (direction: keyof Cipher) => async (data: Uint8Array) =>
    new Uint8Array(await subtle[direction](algorithm, key, data as BufferSource));
  return { encrypt: apply('encrypt'), decrypt: apply('decrypt') };
}
