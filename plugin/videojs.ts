import { VvcError } from '../src/errors.js';
import type { InstallOptions } from '../src/index.js';
import { hasVvc } from '../src/mse/codecs.js';
import { failElement } from '../src/pipeline/element-error.js';
import type { RenditionSize } from '../src/pipeline/speed-cap.js';
import { attach } from './adapter/attach.js';
import { VhsTraffic, type VhsLoader } from './adapter/vhs-traffic.js';
import { bandwidthCap, type Rendition } from './bandwidth-cap.js';

/** The part of a video.js player that the plugin uses. */
export interface VideojsPlayer {
  on(type: string, listener: () => void): void;
  off(type: string, listener: () => void): void;
  tech(safety: true): unknown;
}

interface Playlist {
  attributes?: { BANDWIDTH?: number; CODECS?: string; 'FRAME-RATE'?: number; RESOLUTION?: RenditionSize };
  disabled?: boolean;
  segments?: { map?: unknown }[];
}

/** The documented part of video.js's streaming engine, which its own types leave out. */
interface Vhs extends VhsLoader {
  selectPlaylist(): unknown;
  playlists: { main?: { playlists: Playlist[] }; media(): Playlist | undefined };
}

type Tech = { el(): HTMLMediaElement; vhs?: Vhs } | undefined;

/** The first fires as the engine is made for a source, just before it has a selector. Early versions only have the second. */
const ENGINE_EVENTS = ['xhr-hooks-ready', 'loadstart'];

const toRendition = ({ attributes = {} }: Playlist): Rendition => ({
  ...attributes.RESOLUTION,
  frameRate: attributes['FRAME-RATE'],
  codecs: attributes.CODECS,
  bandwidth: attributes.BANDWIDTH ?? 0,
});

/** Hides the renditions above the cap from the selector alone. Disabling them for good would flush the buffer. */
function capSelection(vhs: Vhs, speedCap: () => number): void {
  const select = vhs.selectPlaylist;
  vhs.selectPlaylist = () => {
    const enabled = vhs.playlists.main?.playlists.filter(({ disabled }) => !disabled) ?? [];
    const highest = bandwidthCap(enabled.map(toRendition), speedCap());
    const hidden = enabled.filter((playlist) => toRendition(playlist).bandwidth > highest);
    for (const playlist of hidden) playlist.disabled = true;
    try {
      return select();
    } finally {
      for (const playlist of hidden) delete playlist.disabled;
    }
  };
}

/** video.js drops VVC from MPEG-TS segments without a word, and would play their sound alone. */
function refuseTransportStream(tech: Tech): void {
  const { attributes, segments: [first] = [] } = tech?.vhs?.playlists.media() ?? {};
  if (!tech || !hasVvc(attributes?.CODECS) || !first || first.map) return;
  const message = 'video.js cannot play VVC in MPEG-TS segments: package it as fMP4, or use hls.js or <vvc-video>';
  tech.el().pause();
  failElement(tech.el(), new VvcError('invalid-container', message));
}

/**
 * Lets a video.js player play VVC, and keeps its adaptation to what the machine can decode. Call it straight after
 * creating the player. Gives the function that undoes it, which `player.dispose()` calls too.
 */
export function attachVideojs(player: VideojsPlayer, options?: InstallOptions): () => void {
  const tech = () => player.tech(true) as Tech;
  const network = new VhsTraffic();
  let cap = Infinity;
  let capped: Vhs | undefined;
  const detach = attach(
    {
      media: () => tech()?.el(),
      applyCap(speedCap) {
        cap = speedCap;
        const vhs = speedCap < Infinity ? tech()?.vhs : undefined;
        if (vhs && vhs !== capped) capSelection((capped = vhs), () => cap);
      },
      load: network.load,
      watch(changed, traffic) {
        network.traffic = traffic;
        const listener = () => {
          network.watch(tech()?.vhs);
          queueMicrotask(changed);
        };
        for (const type of ENGINE_EVENTS) player.on(type, listener);
        const check = () => refuseTransportStream(tech());
        player.on('loadedmetadata', check);
        return () => {
          network.traffic = undefined;
          for (const type of ENGINE_EVENTS) player.off(type, listener);
          player.off('loadedmetadata', check);
        };
      },
    },
    options,
  );
  player.on('dispose', detach);
  return detach;
}

/** `attachVideojs` as a plugin: after `videojs.registerPlugin('vvc', vvcPlugin)`, call `player.vvc()`. */
export function vvcPlugin(this: VideojsPlayer, options?: InstallOptions): () => void {
  return attachVideojs(this, options);
}
