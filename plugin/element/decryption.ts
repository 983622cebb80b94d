// `<vvc-video>` demuxes files and live streams on the page's thread, so it decrypts them there too.
import { decryptSource, decryptStream } from '../../src/containers/encryption/decrypt.js';
import type { DecryptionOptions } from '../../src/containers/encryption/types.js';
import type { Feed } from '../../src/containers/live/reconnect.js';
import type { ByteSource } from '../../src/containers/types.js';
import { keyringOf } from '../../src/shell/keyring.js';

function withKeysOf(video: HTMLVideoElement): DecryptionOptions {
  const keyring = keyringOf(video);
  return {
    keyOf(keyId, isVideo) {
      keyring.decryptedWith[isVideo ? 'video' : 'audio'] = keyId;
      return keyring.given.get(keyId);
    },
  };
}

export const decryptFile = (video: HTMLVideoElement, bytes: ByteSource): Promise<ByteSource> =>
  decryptSource(bytes, withKeysOf(video));

export function decryptFeed(video: HTMLVideoElement, feed: Feed): Feed {
  const decrypt = (chunks: Feed['chunks']) => decryptStream(chunks, withKeysOf(video));
  return { chunks: decrypt(feed.chunks), reconnect: feed.reconnect && (() => decrypt(feed.reconnect!())) };
}
