/** Stands in for the global `fetch`. It must pass on `init`, which has the range of bytes and the signal. */
export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** What a page can say about how its sources load: as properties of `<vvc-video>`, or as options of `attachVideo`. */
export interface SourceSettings {
  /** What to play when a manifest offers both VVC and a codec of the browser's, as for the adapters. */
  prefer?: 'auto' | 'vvc' | 'native';
  /** Makes the requests for manifests, segments, files and live streams. */
  fetch?: Fetch;
  /** The configuration of hls.js. Its member `streaming` goes to dash.js. */
  config?: Record<string, unknown>;
  /** The keys of media under Common Encryption: from key id to key, both in hexadecimal. */
  keys?: Readonly<Record<string, string>>;
  /** Frames a second, for a raw stream that has no timing of its own. Default: 25. */
  frameRate?: number;
  /** The seconds from the arrival of a direct live stream to the screen, unless the stream needs more. Default: 0.15. */
  latency?: number;
}

export const DEFAULT_LATENCY = 0.15;
export const PREFERENCES = ['auto', 'vvc', 'native'] as const;
