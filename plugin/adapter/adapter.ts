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
  /** Its members are added to those of the adapter's own `host`. */
  host: Host;
  /** A decoding-speed cap that applies in addition to the measured one. */
  firstCap$?: Observable<number>;
  /** Moves to another codec if no VVC is within a decoding-speed cap, and says whether it has. */
  leaveIfAbove?(speedCap: number): boolean;
}

/** Gives an adapter its service, which is loaded on demand. */
export interface OnNeed<Started extends Service> {
  readonly started: Started | undefined;
  /**
   * Resolves to undefined if the adapter was detached meanwhile. Rejects with a `VvcError` if the code fails to load.
   */
  need(): Promise<Started | undefined>;
}

/** What an adapter must provide for its player. */
export interface Adapter<Started extends Service> {
  media: CurrentMedia;
  choice: CodecChoice;
  /** Keeps the player's adaptation within a decoding-speed cap, which is Infinity to lift it. */
  applyCap(speedCap: number): void;
  /** What the adapter offers to playback before its service has loaded. */
  host?: Host;
  /** Imports the service and starts it. It runs until the signal aborts. */
  startService(signal: AbortSignal): Promise<Started>;
  /**
   * Hooks into the player, and calls `changed` when the element or the renditions may have changed. Gives the function
   * that stops it.
   */
  watch(changed: () => void, service: OnNeed<Started>): () => void;
}

/** A player whose manifests we read and repair before it gets them. */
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
  /** Makes the player load its source again, starting at `time`. */
  reload(time: number): void | Promise<unknown>;
}
