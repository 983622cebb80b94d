import { VvcError } from '../../errors.js';
import { bytesOfHex } from './hex.js';

const normalised = (text: unknown) => /^[\da-f]{32}$/.exec(String(text).toLowerCase().replaceAll('-', ''))?.[0];

/** Reads a caller's `keys`, from key id to key in hexadecimal. No message may quote either, in case they are swapped. */
export function parseKeys(keys: Readonly<Record<string, string>> = {}): Map<string, Uint8Array> {
  const invalid = () => new VvcError('invalid-call', 'keys must map key ids to keys, each of 32 hexadecimal digits');
  if (typeof keys !== 'object' || !keys) throw invalid();
  return new Map(
    Object.entries(keys).map((entry) => {
      const [id, key] = entry.map(normalised);
      if (!id || !key) throw invalid();
      return [id, bytesOfHex(key)];
    }),
  );
}
