/** Lets the next items of a sequence be seen before they are taken. */
export class Lookahead<T> {
  readonly items: T[] = [];

  constructor(
    private readonly source: AsyncIterator<T>,
    private readonly length = 1,
  ) {}

  /** Reads until `length` items are in hand or there are no more, and gives the first. */
  async peek(): Promise<T | undefined> {
    while (this.items.length < this.length) {
      const next = await this.source.next();
      if (next.done) break;
      this.items.push(next.value);
    }
    return this.items[0];
  }

  /** Takes items for as long as they pass a test. */
  async takeWhile(test: (item: T, index: number) => boolean): Promise<T[]> {
    const taken: T[] = [];
    for (let item; (item = await this.peek()) && test(item, taken.length); this.items.shift()) taken.push(item);
    return taken;
  }
}
