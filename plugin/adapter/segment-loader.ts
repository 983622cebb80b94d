import type { Resource, Segment } from '../../src/containers/manifests/resource.js';
import { VvcError } from '../../src/errors.js';
import type { Load } from './adapter.js';
import { aesCbc } from './cipher.js';

/** A live stream may change its key with each segment. */
const KEPT_KEYS = 64;

/** Loads segments in a player's way, and decrypts them. */
export class SegmentLoader {
  readonly load: Load;
  private readonly keys = new Map<string, Uint8Array>();

  /** A load stops with `lifetime`, or with a signal of its own. */
  constructor(load: Load, lifetime: AbortSignal) {
    this.load = (resource, options) => load(resource, { ...options, signal: options?.signal ?? lifetime });
  }

  async loadText(url: string): Promise<string> {
    return new TextDecoder().decode(await this.load({ url }, { kind: 'playlist' }));
  }

  async loadClear(segment: Segment, signal?: AbortSignal): Promise<Uint8Array> {
    return this.decrypt(segment, await this.load(segment, { signal }), signal);
  }

  async loadKey(key: Resource, signal?: AbortSignal): Promise<Uint8Array> {
    const { keys } = this;
    const bytes = keys.get(key.url) ?? (await this.load(key, { kind: 'key', signal }));
    if (keys.size > KEPT_KEYS) keys.clear();
    keys.set(key.url, bytes);
    return bytes;
  }

  async decrypt({ key, url }: Segment, bytes: Uint8Array, signal?: AbortSignal): Promise<Uint8Array> {
    if (!key) return bytes;
    const keyBytes = await this.loadKey(key, signal);
    try {
      return await (await aesCbc(keyBytes, key.iv)).decrypt(bytes);
    } catch (cause) {
      this.keys.delete(key.url);
      if (cause instanceof VvcError) throw cause;
      const place = key.url.startsWith('data:') ? 'in its playlist' : `at ${key.url}`;
      throw new VvcError('invalid-container', `${url} cannot be decrypted with the key ${place}`, { cause });
    }
  }
}
