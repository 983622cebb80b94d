import { blobSource } from '../containers/sources/blob.js';
import { httpSource } from '../containers/sources/http.js';
import type { ByteSource } from '../containers/types.js';
import { bytesOf } from '../decoder/config.js';
import { VvcError } from '../errors.js';
import type { MediaInput, MediaOptions } from './types.js';

/** A demuxer works through all that it is given, so a seek should not be given much. */
export const CHUNK_BYTES = 256 * 1024;

const memorySource = (bytes: Uint8Array): ByteSource => ({
  size: async () => bytes.length,
  async *read(position) {
    for (; position < bytes.length; position += CHUNK_BYTES) yield bytes.subarray(position, position + CHUNK_BYTES);
  },
});

/** A browser refuses to read a `File` that has changed on disk since it was picked. */
const guardedBlobSource = (blob: Blob): ByteSource => ({
  size: async () => blob.size,
  async *read(position) {
    try {
      yield* blobSource(blob).read(position);
    } catch (cause) {
      throw new VvcError('load-failed', `Could not read the file: ${(cause as Error).message}`, { cause });
    }
  },
});

/** The bytes of any input but a path. `signal` stops the requests. */
export function byteSourceOf(input: MediaInput, signal: AbortSignal, fetch?: MediaOptions['fetch']): ByteSource {
  if (input instanceof URL || (input && typeof input === 'string')) return httpSource(input, { signal, fetch });
  if (input instanceof Blob) return guardedBlobSource(input);
  if (input instanceof ArrayBuffer || ArrayBuffer.isView(input)) return memorySource(bytesOf(input));
  throw new VvcError('invalid-call', 'The source must be a URL, a Blob or bytes');
}
