import type { ByteSource } from '../../../src/containers/types.js';

/** A source that counts the bytes read, and the transfers started and still open. */
export function countedSource(bytes: Uint8Array, isSizeKnown = true) {
  const counts = { bytes: 0, transfers: 0, open: 0 };
  const source: ByteSource = {
    size: async () => (isSizeKnown ? bytes.length : undefined),
    async *read(position) {
      counts.transfers++;
      counts.open++;
      try {
        for (; position < bytes.length; position += 4096) {
          counts.bytes += 4096;
          yield bytes.subarray(position, position + 4096);
        }
      } finally {
        counts.open--;
      }
    },
  };
  return { source, counts };
}
