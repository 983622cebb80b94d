import type { AudioTrackMenu } from './audio-track-menu.js';
import type { Demand } from './demand.js';

/** How to load a source. */
export interface SourceOptions {
  /** Stops every request, and frees all that was started. */
  signal: AbortSignal;
  credentials: RequestCredentials;
  /** For a raw stream that has no timing of its own. */
  frameRate?: number;
  /** The seconds by which a direct live stream should be delayed just now. */
  latency(): number;
  audioTracks: AudioTrackMenu;
  demand: Demand;
}
