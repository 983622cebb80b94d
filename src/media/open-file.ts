import { decryptSource } from '../containers/encryption/decrypt.js';
import type { KeyLookup } from '../containers/encryption/types.js';
import { openMediaFile } from '../containers/media-file.js';
import type { ByteSource, Demuxed, MediaFile } from '../containers/types.js';
import { videoOf } from '../containers/video-track.js';
import { VvcError } from '../errors.js';
import { KeyCheck } from './key-check.js';
import type { MediaOptions } from './types.js';

export type FileOptions = Pick<MediaOptions, 'frameRate' | 'baseUrl'> & { keyOf?: KeyLookup };

/** The bytes of a file with its pictures decrypted, and a filter for what is demuxed from them that stops at a wrong key. */
export async function unlock(source: ByteSource, { keyOf, baseUrl }: FileOptions) {
  const keyCheck = new KeyCheck(baseUrl);
  return {
    // Without keys the demuxer reports encryption, and a clear file is spared these reads.
    clear: keyOf ? await decryptSource(source, { keyOf, videoOnly: true, onKey: keyCheck.onKey }) : source,
    async *checked(batches: AsyncIterable<Demuxed[]>): AsyncGenerator<Demuxed[]> {
      for await (const batch of batches) {
        for (const sample of videoOf(batch)) if (keyCheck.isDue(sample)) await keyCheck.check(sample);
        yield batch;
      }
    },
  };
}

/** Opens a file, which may be encrypted, for its pictures. */
export async function openFile(source: ByteSource, options: FileOptions): Promise<MediaFile> {
  const { clear, checked } = await unlock(source, options);
  try {
    const file = await openMediaFile(clear, { frameRate: options.frameRate });
    return { ...file, read: (time) => checked(file.read(time)) };
  } catch (error) {
    if (options.keyOf || !(error instanceof VvcError && error.code === 'encrypted')) throw error;
    // Only the decryptor can name the key that is missing.
    return openFile(source, { ...options, keyOf: () => undefined });
  }
}
