/** Asks for two bytes from a position, and says how many there are. */
type CountAt = (position: number) => Promise<number>;

/** No file is longer, and a server that has bytes at every position must not be asked for ever. */
const MAX_SIZE = 2 ** 48;

/** Finds the last byte of a file whose server does not tell its size. A right guess takes one request. */
export async function searchSize(countAt: CountAt, guess: number): Promise<number | undefined> {
  // The size is above `low`, and no more than `high`.
  let [low, high] = [0, Infinity];
  for (let size = Math.max(guess, 1); low < high && size < MAX_SIZE;) {
    const count = await countAt(size - 1);
    if (count === 1) return size;
    if (count) low = size;
    else high = size - 1;
    size = high < Infinity ? Math.ceil((low + high) / 2) : 4 * size;
  }
}
