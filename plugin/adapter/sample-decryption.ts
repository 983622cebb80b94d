import { concat } from '../../src/containers/bytes.js';
import { clearInit } from '../../src/containers/encryption/clear-init.js';
import { Mp4Decryptor } from '../../src/containers/encryption/mp4-decryptor.js';
import type { Resource, Segment } from '../../src/containers/manifests/resource.js';
import { keyringOf, type Keyring } from '../../src/shell/keyring.js';
import type { CurrentMedia } from './adapter.js';
import type { Loaded } from './earlier-segments.js';
import type { SegmentLoader } from './segment-loader.js';

/** More than a ladder has at a time. One that has been dropped is loaded again. */
const KEPT_INITS = 64;
/** The delays before a key is requested again. As in players, it counts as missing only after these retries. */
const KEY_RETRY_MILLISECONDS = [500, 2000];

const idOf = ({ url, range }: Resource) => `${range?.offset ?? 0} ${url}`;

/**
 * Decrypts the segments that never reach the player worker as they are: the earlier ones that a seek needs, and those
 * under an identity key, which hls.js and video.js refuse in MP4 whatever the codec.
 */
export class SampleDecryption {
  /** The initialisation segments as they were loaded. The player only has their decrypted forms. */
  private readonly inits = new Map<string, Uint8Array>();

  constructor(
    private readonly loader: SegmentLoader,
    private readonly media: CurrentMedia,
  ) {}

  /** The initialisation segment that a player should read. */
  initForPlayer(init: Resource, bytes: Uint8Array): Uint8Array {
    if (this.inits.size > KEPT_INITS) this.inits.clear();
    this.inits.set(idOf(init), bytes.slice());
    return clearInit(bytes);
  }

  /** The media segment that a player should read. */
  async segmentForPlayer(segment: Segment, bytes: Uint8Array): Promise<Uint8Array> {
    const keyOf = (keyId: string, isVideo: boolean) => {
      const { keyring } = this;
      if (keyring) keyring.decryptedWith[isVideo ? 'video' : 'audio'] = keyId;
      return this.keyOf(keyId, segment);
    };
    return decryptAfter(await this.loadInit(segment.init!), bytes, new Mp4Decryptor({ keyOf }));
  }

  /** An initialisation segment as its server has it. */
  async loadInit(init: Segment, signal?: AbortSignal): Promise<Uint8Array> {
    const id = idOf(init);
    if (!this.inits.has(id)) this.inits.set(id, await this.loader.loadClear(init, signal));
    return this.inits.get(id)!;
  }

  /** An initialisation segment and the media after it, with the pictures in the clear. */
  async clearPictures(init: Uint8Array, run: readonly Loaded[]): Promise<Uint8Array[]> {
    const clear = clearInit(init);
    const decrypt = ([segment, bytes]: Loaded) =>
      decryptAfter(init, bytes, new Mp4Decryptor({ keyOf: (keyId) => this.keyOf(keyId, segment), videoOnly: true }));
    return [clear, ...(clear === init ? run.map(([, bytes]) => bytes) : await Promise.all(run.map(decrypt)))];
  }

  private get keyring(): Keyring | undefined {
    const media = this.media();
    return media ? keyringOf(media) : undefined;
  }

  /** A load error is swallowed, because its message could contain a `data:` URL, which is the key itself. */
  private async keyOf(keyId: string, { sampleKey }: Segment): Promise<Uint8Array | undefined> {
    const known = (sampleKey ? this.keyring?.given : this.keyring?.all)?.get(keyId);
    if (known || !sampleKey) return known;
    for (const pause of [0, ...KEY_RETRY_MILLISECONDS]) {
      if (pause) await new Promise((resolve) => setTimeout(resolve, pause));
      const key = await this.loader.loadKey(sampleKey).catch(() => undefined);
      if (key) return key;
    }
  }
}

async function decryptAfter(init: Uint8Array, bytes: Uint8Array, decryptor: Mp4Decryptor): Promise<Uint8Array> {
  await decryptor.push(init);
  decryptor.end();
  return concat([...(await decryptor.push(bytes)), decryptor.end()]);
}
