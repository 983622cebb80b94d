import type { Resource } from '../../src/containers/manifests/resource.js';
import type { CaptionHost } from '../../src/text/caption-host.js';

export interface LoadOptions {
  kind?: 'key';
  /** Stops the transfer, and rejects. */
  signal?: AbortSignal;
}

/** Loads a resource as the player would: through its page's hooks, with its credentials. */
export type Load = (resource: Resource, options?: LoadOptions) => Promise<Uint8Array>;

/** What an adapter tells of its player's traffic. */
export interface Traffic {
  /**
   * Takes a manifest or playlist, and gives the text that the player should read in its place. It never rejects.
   * `isEntry` says that this is the playlist that the player was told to play.
   */
  manifest(text: string, url: string, isEntry?: boolean): Promise<string>;
  /** Takes note of a media segment that the player has loaded. */
  segment(request: Resource): void;
  /** Gives the bytes that the player should read in place of those of a segment, if they are not to stay as they are. */
  convert(request: Resource, bytes: Uint8Array): Promise<Uint8Array> | undefined;
}

/**
 * What an adapter has to say about its player. Codec discovery, MPEG-TS, exact seeks, the speed cap and falling back to
 * another codec are built on this.
 */
export interface Adapter {
  /** The element that the player plays on at present. */
  media(): HTMLMediaElement | null | undefined;
  /** Keeps the player's adaptation within a decoding-speed cap, which is Infinity to lift it. */
  applyCap(speedCap: number): void;
  load: Load;
  captions?: CaptionHost;
  /** The URL that the player was told to play. */
  source(): string | null | undefined;
  /** Has the player load that again, from a time on. */
  reload(time: number): void | Promise<unknown>;
  /**
   * Reports the player's traffic, and calls `changed` when the element or the renditions may have changed. Gives the
   * function that stops it.
   */
  watch(changed: () => void, traffic: Traffic): () => void;
}
