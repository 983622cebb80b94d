import type { KeyLookup } from '../containers/encryption/types.js';
import { usageError } from './arguments.js';

export const KEY_FLAG = { key: { type: 'string', multiple: true } } as const;

/** Reads each `--key KID:KEY`, as pairs in hexadecimal. No message may quote a key. */
export function parseKeys(texts: readonly string[] = []): [id: string, key: string][] {
  const keys = new Map<string, string>();
  for (const text of texts) {
    const [, id, key] = /^([\da-f]{32}):([\da-f]{32})$/.exec(text.toLowerCase().replaceAll('-', '')) ?? [];
    if (!id) throw usageError('--key takes KID:KEY, each of 32 hexadecimal digits');
    if ((keys.get(id) ?? key) !== key) throw usageError(`--key gives two keys for the id ${id}`);
    keys.set(id, key);
  }
  return [...keys];
}

/** The keys of `--key`, for decrypting. Nothing if there are none. */
export function keyLookup(texts?: readonly string[]): KeyLookup | undefined {
  const keys = new Map(parseKeys(texts).map(([id, key]) => [id, Buffer.from(key, 'hex')]));
  return keys.size ? (keyId) => keys.get(keyId) : undefined;
}
