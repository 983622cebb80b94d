import { watchVhsEngines } from '../src/compat/vhs-engine.js';
import type { AdapterOptions } from '../src/index.js';
import { hasVvc } from '../src/mse/codecs.js';
import type { RenditionSize } from '../src/shell/speed-cap.js';
import type { ManifestPlayer } from './adapter/adapter.js';
import { attach } from './adapter/attach.js';
import { CodecChoice } from './adapter/codec-choice.js';
import { videojsCaptions, type VideojsCaptions } from './adapter/player-captions.js';
import { trafficOf } from './adapter/traffic.js';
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
}

/** The documented part of video.js's streaming engine, which its own types leave out. */
interface Vhs extends VhsLoader {
  selectPlaylist(): unknown;
  playlists: { main?: { playlists: Playlist[] } };
}

type Tech = { el(): HTMLMediaElement; vhs?: Vhs } | undefined;

interface VideojsSource {
  currentSource(): { src?: string; keySystems?: object };
  /** videojs-contrib-eme. */
  eme?: { options?: { keySystems?: object } };
  src(source: object): void;
  duration(): number;
  currentTime(time: number): void;
  one(type: string, listener: () => void): void;
}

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
    const enabled =
      vhs.playlists.main?.playlists.filter(({ disabled, attributes }) => !disabled && hasVvc(attributes?.CODECS)) ?? [];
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

function reload(player: VideojsPlayer & VideojsSource, time: number): void {
  const isLive = player.duration() === Infinity;
  player.src(player.currentSource());
  if (!isLive) player.one('loadedmetadata', () => player.currentTime(time));
}

/**
 * Lets a video.js player play VVC, and keeps its adaptation to what the machine can decode. Call it straight after
 * creating the player. Gives the function that undoes it, which `player.dispose()` calls too.
 */
export function attachVideojs(player: VideojsPlayer, options?: AdapterOptions): () => void {
  const tech = () => player.tech(true) as Tech;
  const sources = player as VideojsPlayer & VideojsSource;
  const network = new VhsTraffic();
  let cap = Infinity;
  let capped: Vhs | undefined;
  const served: ManifestPlayer = {
    media: () => tech()?.el(),
    load: network.load,
    choice: new CodecChoice(options?.prefer),
    keySystems: () => Object.keys({ ...sources.currentSource().keySystems, ...sources.eme?.options?.keySystems }),
    source: () => sources.currentSource().src,
    reload: (time) => reload(sources, time),
  };
  const detach = attach(
    {
      media: served.media,
      choice: served.choice,
      applyCap(speedCap) {
        cap = speedCap;
        const vhs = speedCap < Infinity ? tech()?.vhs : undefined;
        if (vhs && vhs !== capped) capSelection((capped = vhs), () => cap);
      },
      host: { captions: videojsCaptions(() => player.tech(true) as VideojsCaptions) },
      async startService(signal) {
        const { VhsService } = await import('./adapter/vhs-service.js');
        return new VhsService(served, signal);
      },
      watch(changed, service) {
        network.traffic = trafficOf(service, served);
        const running = tech()?.vhs;
        if (running) network.watch(running, false);
        const unwatch = watchVhsEngines<Vhs>(player, (vhs) => {
          network.watch(vhs, true);
          queueMicrotask(changed);
        });
        return () => {
          network.traffic = undefined;
          unwatch();
        };
      },
    },
    options,
  );
  player.on('dispose', detach);
  return detach;
}

/** `attachVideojs` as a plugin: after `videojs.registerPlugin('vvc', vvcPlugin)`, call `player.vvc()`. */
export function vvcPlugin(this: VideojsPlayer, options?: AdapterOptions): () => void {
  return attachVideojs(this, options);
}
