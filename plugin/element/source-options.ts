import type { AudioTrackMenu } from './audio-track-menu.js';
import type { Demand } from './demand.js';
import type { RenditionMenu } from './rendition-menu.js';
import type { SourceSettings } from './settings.js';

/** How to load a source. */
export interface SourceOptions extends Omit<SourceSettings, 'latency'> {
  /** Stops every request, and frees all that was started. */
  signal: AbortSignal;
  credentials: RequestCredentials;
  /** The seconds by which a direct live stream should be delayed just now. */
  latency(): number;
  /** A plain `<video>` has no menus. */
  audioTracks?: AudioTrackMenu;
  renditions?: RenditionMenu;
  /** Is given the instance of hls.js or dash.js, before that loads anything. */
  onPlayer(player: object): void;
  demand: Demand;
}
