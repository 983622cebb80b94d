import type { Resource } from '../../src/containers/manifests/resource.js';

/** Loads a resource as the player would, with its page's headers and credentials. */
export type Load = (resource: Resource) => Promise<Uint8Array>;

/** What an adapter tells of its player's traffic. */
export interface Traffic {
  /** Takes a manifest or playlist, and gives the text that the player should read in its place. It never rejects. */
  manifest(text: string, url: string): Promise<string>;
  /** Takes note of a media segment that the player has loaded. */
  segment(request: Resource): void;
}

/** What an adapter has to say about its player. Codec discovery, exact seeks and the speed cap are built on this. */
export interface Adapter {
  /** The element that the player plays on at present. */
  media(): HTMLMediaElement | null | undefined;
  /** Keeps the player's adaptation within a decoding-speed cap, which is Infinity to lift it. */
  applyCap(speedCap: number): void;
  load: Load;
  /**
   * Reports the player's traffic, and calls `changed` when the element or the renditions may have changed. Gives the
   * function that stops it.
   */
  watch(changed: () => void, traffic: Traffic): () => void;
}
