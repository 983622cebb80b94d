import type { ByteSource } from '../types.js';

/** A couple of groups of pictures at a high bit rate, which is what it takes to time the first. */
const MAX_HEAD_BYTES = 4 * 1024 * 1024;

/** A source that loads its first bytes only once, until `forget`. Opening a file reads them, and so does playing it. */
export function keepingHead(source: ByteSource): ByteSource & { forget(): void } {
  let head: { chunks: Uint8Array[]; length: number } | undefined = { chunks: [], length: 0 };

  /** Returns the position that it has reached. */
  function* readHead(position: number): Generator<Uint8Array, number> {
    let start = 0;
    for (const chunk of head?.chunks ?? []) {
      if (start + chunk.length > position) yield chunk.subarray(Math.max(position - start, 0));
      start += chunk.length;
    }
    return Math.max(position, start);
  }

  return {
    size: () => source.size(),
    forget: () => void (head = undefined),
    async *read(from) {
      let position = yield* readHead(from);
      for await (const chunk of source.read(position)) {
        if (head && position <= head.length && head.length < MAX_HEAD_BYTES && position + chunk.length > head.length) {
          head.chunks.push(chunk.subarray(head.length - position));
          head.length = position + chunk.length;
        }
        position += chunk.length;
        yield chunk;
      }
    },
  };
}
