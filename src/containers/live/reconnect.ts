import { VvcError } from '../../errors.js';
import { backOff, DEFAULT_RETRY_POLICY } from '../sources/back-off.js';

/** The wait between tries stops doubling after this many. */
const MAX_DOUBLINGS = 6;

/** A live stream: its first connection, and how to make another if that can be done. */
export interface Feed {
  chunks: AsyncIterable<Uint8Array>;
  reconnect?(): AsyncIterable<Uint8Array>;
}

/** A chunk, the end of a connection, or what cut one. */
export type Arrival = Uint8Array | 'end' | VvcError;

/**
 * Yields the data of one connection after another. A stream that was cut off is retried for ever, since a camera may be
 * away for any length of time. One that its sender ended is over once the policy's retries have brought nothing.
 */
export async function* arrivalsOf(
  { chunks, reconnect }: Feed,
  signal: AbortSignal,
  policy = DEFAULT_RETRY_POLICY,
): AsyncGenerator<Arrival> {
  let hasEnded = false;
  for (let failures = 0; ; chunks = reconnect()) {
    const since = performance.now();
    let cut: VvcError | undefined;
    let isEmpty = true;
    try {
      for await (const chunk of chunks) {
        isEmpty = false;
        yield chunk;
      }
    } catch (error) {
      signal.throwIfAborted();
      if (!reconnect || !(error instanceof VvcError) || error.code === 'encrypted') throw error;
      cut = error;
    }
    if (!isEmpty) {
      hasEnded = !cut;
      // A server that sends its headers and hangs up must not be called five times a second.
      if (performance.now() - since > 5 * policy.firstDelay) failures = 0;
      yield cut ?? 'end';
    }
    if (!reconnect || (++failures > policy.retries && hasEnded)) return;
    await backOff(policy, Math.min(failures, MAX_DOUBLINGS), signal);
  }
}
