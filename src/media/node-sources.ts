import { open, stat } from 'node:fs/promises';
import type { ByteSource } from '../containers/types.js';
import { fileError } from './file-error.js';
import { isFetched } from './is-fetched.js';
import { byteSourceOf, CHUNK_BYTES } from './sources.js';
import type { MediaInput, MediaOptions } from './types.js';

/** The file is open only during a read, so a reader that is left waiting holds no descriptor. */
async function readChunk(path: string | URL, position: number): Promise<Uint8Array> {
  const handle = await open(path);
  try {
    const { buffer, bytesRead } = await handle.read(new Uint8Array(CHUNK_BYTES), 0, CHUNK_BYTES, position);
    return buffer.subarray(0, bytesRead);
  } finally {
    await handle.close();
  }
}

async function fileSource(path: string | URL): Promise<ByteSource> {
  const fail = (cause: unknown): never => {
    throw fileError('read', path, cause);
  };
  const stats = await stat(path).catch(fail);
  if (!stats.isFile()) fail(new Error('it is not a regular file'));
  return {
    size: async () => stats.size,
    async *read(position) {
      while (position < stats.size) {
        const chunk = await readChunk(path, position).catch(fail);
        if (!chunk.length) return;
        position += chunk.length;
        yield chunk;
      }
    },
  };
}

/** The bytes of any input, paths and `file:` URLs included. */
export async function nodeSourceOf(
  input: MediaInput,
  signal: AbortSignal,
  fetch?: MediaOptions['fetch'],
): Promise<ByteSource> {
  if (input instanceof URL && input.protocol === 'file:') return fileSource(input);
  if (typeof input !== 'string' || !input || isFetched(input)) return byteSourceOf(input, signal, fetch);
  return fileSource(input.startsWith('file://') && URL.canParse(input) ? new URL(input) : input);
}
