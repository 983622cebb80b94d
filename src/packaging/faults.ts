import { VvcError } from '../errors.js';

/** The error for an input that cannot be packaged, alone or with the others. */
export const misfit = (cause: string, source?: string): VvcError =>
  new VvcError('invalid-container', source ? `${source}: ${cause}` : cause);

/** Puts the name of a file before an error. One from the file system has it already. */
export const named = (source: string, error: unknown): unknown =>
  error instanceof VvcError && error.code !== 'load-failed'
    ? new VvcError(error.code, `${source}: ${error.message}`)
    : error;

/** The same items, with `named` errors. */
export async function* naming<T>(source: string, items: AsyncIterable<T>): AsyncGenerator<T> {
  try {
    yield* items;
  } catch (error) {
    throw named(source, error);
  }
}

export const showTime = (seconds: number): string => `${seconds.toFixed(3)} s`;
