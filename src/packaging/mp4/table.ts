/** The entries of a box that grows with its track, held as compactly as they are written. */
export class Table {
  private buffer = Buffer.alloc(64);
  private size = 0;

  get bytes(): Uint8Array {
    return this.buffer.subarray(0, this.size);
  }

  /** Adds 32-bit fields, signed or not. */
  add(...values: number[]): void {
    this.reserve(4 * values.length);
    for (const value of values) this.size = this.buffer.writeUInt32BE(value >>> 0, this.size);
  }

  addBytes(bytes: ArrayLike<number>): void {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.size);
    this.size += bytes.length;
  }

  private reserve(length: number): void {
    if (this.size + length > this.buffer.length) this.buffer = Buffer.concat([this.bytes], 2 * (this.size + length));
  }
}

/** A value for each sample, as pairs of a count and a value. */
export class Runs {
  private readonly table = new Table();
  private count = 0;
  private value = 0;

  add(value: number): void {
    if (value !== this.value) this.close();
    this.value = value;
    this.count++;
  }

  /** The entry count and the entries, once all are added. `shift` is added to each value. */
  finish(shift = 0): Uint8Array {
    this.close();
    const { bytes } = this.table;
    const result = Buffer.concat([Buffer.alloc(4), bytes]);
    result.writeUInt32BE(bytes.length / 8);
    for (let at = 8; shift && at < result.length; at += 8) result.writeUInt32BE(result.readInt32BE(at) + shift, at);
    return result;
  }

  private close(): void {
    if (this.count) this.table.add(this.count, this.value);
    this.count = 0;
  }
}
