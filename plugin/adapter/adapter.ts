import type { Observable } from 'rxjs';
import type { Resource } from '../../src/containers/manifests/resource.js';
import type { Host } from '../../src/shell/host.js';
import type { CodecChoice } from './codec-choice.js';

export interface LoadOptions {
  kind?: 'key' | 'playlist';
  /** Stops the transfer, and rejects. */
  signal?: AbortSignal;
}

/** Loads a resource as the player would: through its page's hooks, with its credentials. */
export type Load = (resource: Resource, options?: LoadOptions) => Promise<Uint8Array>;

/** The element that a player plays on at present. */
export type CurrentMedia = () => HTMLMediaElement | null | undefined;

/** The part of an adapter whose code is only loaded once a source offers VVC, or might. */
export interface Service {
  /** Adds to the adapter's own. */
  host: Host;
  /** A decoding-speed cap that holds besides the measured one. */
  firstCap$?: Observable<number>;
  /** Moves to another codec if no VVC is within a decoding-speed cap, and says whether it has. */
  leaveIfAbove?(speedCap: number): boolean;
}

/** How an adapter gets at its service. */
export interface OnNeed<Started extends Service> {
  readonly started: Started | undefined;
  /** Gives nothing if the adapter has been detached meanwhile. Rejects with a `VvcError` if the code cannot be had. */
  need(): Promise<Started | undefined>;
}

/** What an adapter has to say about its player. */
export interface Adapter<Started extends Service> {
  media: CurrentMedia;
  choice: CodecChoice;
  /** Keeps the player's adaptation within a decoding-speed cap, which is Infinity to lift it. */
  applyCap(speedCap: number): void;
  /** What it can do for playback without its service. */
  host?: Host;
  /** Imports the service and starts it. It runs until the signal aborts. */
  startService(signal: AbortSignal): Promise<Started>;
  /**
   * Hooks into the player, and calls `changed` when the element or the renditions may have changed. Gives the function
   * that stops it.
   */
  watch(changed: () => void, service: OnNeed<Started>): () => void;
}

/** A player whose manifests are read and mended on their way to it. */
export interface ManifestPlayer {
  media: CurrentMedia;
  load: Load;
  choice: CodecChoice;
  /** Limits the first choice of a rendition, in bits a second, before the player has read the manifest. */
  startWithin?(bandwidth: number): void;
  /** The key systems of EME that the page has set up. */
  keySystems(): string[];
  /** The URL that the player was told to play. */
  source(): string | null | undefined;
  /** Has the player load that again, from a time on. */
  reload(time: number): void | Promise<unknown>;
}
