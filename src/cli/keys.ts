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
