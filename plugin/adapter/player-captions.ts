import type { CaptionHost, CaptionServices, CueSink } from '../../src/text/caption-host.js';
import { isAtLeast } from '../element/is-at-least.js';

/** What dash.js's player tells of its captions. */
export interface DashCaptions {
  getVersion(): string;
  getTracksFor(type: 'text'): { isEmbedded?: boolean }[];
}

/** From 5.2 on, dash.js reads the CEA-608 that a manifest declares from VVC too. */
export const dashCaptions = (player: DashCaptions): CaptionHost => ({
  offer() {
    const reads = isAtLeast(player.getVersion(), 5, 2) && player.getTracksFor('text').some((it) => it.isEmbedded);
    return reads ? 'cea-608' : 'none';
  },
});

/** The part of video.js's playback technology that has the text tracks. */
export interface VideojsCaptions {
  options_: { vhs?: { captionServices?: CaptionServices } };
  textTracks(): { getTrackById(id: string): CueSink | null };
  addRemoteTextTrack(options: object, manualCleanup: false): { track: CueSink };
}

/** The tracks that video.js has for a manifest's captions, or else such as it would make for H.264. */
export const videojsCaptions = (getTech: () => VideojsCaptions): CaptionHost => ({
  services: () => getTech().options_.vhs?.captionServices,
  trackFor(id) {
    const tech = getTech();
    const options = { kind: 'captions', id, label: id, language: id, ...tech.options_.vhs?.captionServices?.[id] };
    return tech.textTracks().getTrackById(id) ?? tech.addRemoteTextTrack(options, false).track;
  },
});
