import { VvcError } from '../../errors.js';
import { DEFAULT_RETRY_POLICY } from './back-off.js';

/** A socket cannot be told to wait, so one whose messages pile up this far is dropped. */
const MAX_QUEUED_BYTES = 32 * 1024 * 1024;
const NORMAL_CLOSURE = 1000;
const NO_STATUS = 1005;

/** The chunks of a stream, until `signal` aborts. The stream stays its owner's to cancel. */
export async function* readStream(stream: ReadableStream, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  signal.throwIfAborted();
  const reader = stream.getReader();
  const release = () => reader.releaseLock();
  signal.addEventListener('abort', release);
  try {
    for (let next; !(next = await reader.read()).done;) {
      const { value } = next;
      if (!(value?.byteLength >= 0)) throw new VvcError('invalid-call', 'A stream of media must give bytes');
      yield ArrayBuffer.isView(value)
        ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
        : new Uint8Array(value);
    }
  } finally {
    signal.removeEventListener('abort', release);
    release();
  }
}

/** The binary messages of one WebSocket connection. It throws if that fails, is cut or falls silent. */
export async function* readSocket(url: string, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const socket = new WebSocket(url);
  socket.binaryType = 'arraybuffer';
  let silence: ReturnType<typeof setTimeout> | undefined;
  const start = (queue: ReadableStreamDefaultController<ArrayBuffer>) => {
    const fail = () => {
      socket.onmessage = socket.onclose = null;
      socket.close();
      queue.error(new VvcError('load-failed', `Could not load ${url}: the connection failed`));
    };
    silence = setTimeout(fail, DEFAULT_RETRY_POLICY.stallTimeout);
    socket.onclose = ({ code }) => (code === NORMAL_CLOSURE || code === NO_STATUS ? queue.close() : fail());
    socket.onmessage = ({ data }) => {
      if (typeof data === 'string') return;
      clearTimeout(silence);
      silence = setTimeout(fail, DEFAULT_RETRY_POLICY.stallTimeout);
      if (queue.desiredSize! > 0) queue.enqueue(data);
      else fail();
    };
  };
  try {
    const limit = new ByteLengthQueuingStrategy({ highWaterMark: MAX_QUEUED_BYTES });
    yield* readStream(new ReadableStream({ start }, limit as QueuingStrategy), signal);
  } finally {
    clearTimeout(silence);
    socket.onmessage = socket.onclose = null;
    socket.close();
  }
}
