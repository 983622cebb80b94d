/** Transferable buffers for reuse. A new one costs several times more in page faults than the copy into it does. */
export class BufferPool {
  readonly #spare: ArrayBuffer[] = [];

  constructor(private readonly maxSpares: number) {}

  take(): ArrayBuffer | undefined {
    return this.#spare.pop();
  }

  recycle(buffer: ArrayBuffer): void {
    if (this.#spare.length < this.maxSpares) this.#spare.push(buffer);
  }
}

/** A buffer that starts with `parts`, end to end. It is `spare` if that is large enough. */
export function copyOf(parts: ArrayBufferView[], spare?: ArrayBuffer): ArrayBuffer {
  const bytes = parts.reduce((sum, part) => sum + part.byteLength, 0);
  const buffer = spare && spare.byteLength >= bytes ? spare : new ArrayBuffer(bytes);
  let at = 0;
  for (const part of parts) {
    new Uint8Array(buffer, at).set(new Uint8Array(part.buffer, part.byteOffset, part.byteLength));
    at += part.byteLength;
  }
  return buffer;
}
