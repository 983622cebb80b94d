import { CLEAR_KEY } from '../src/compat/clear-key.js';
import type { AdapterOptions } from '../src/index.js';
import type { ManifestPlayer } from './adapter/adapter.js';
import { attach, beforeDestroy } from './adapter/attach.js';
import { CodecChoice } from './adapter/codec-choice.js';
import { loadWithShaka, watchShaka, type ShakaNetwork } from './adapter/shaka-traffic.js';
import { bandwidthCap, type Rendition, sharedLimit } from './bandwidth-cap.js';

export type { Rendition };

/** A filter on what Shaka has loaded. */
export type ResponseFilter = (type: number, response: { data: ArrayBuffer | ArrayBufferView }) => undefined;

/** The part of `shaka.Player` that the adapter uses. */
export interface ShakaPlayer {
  addEventListener(type: string, listener: () => void): unknown;
  removeEventListener(type: string, listener: () => void): unknown;
  getMediaElement(): HTMLMediaElement | null;
  getAssetUri(): string | null;
  isFullyLoaded(): boolean;
  getVariantTracks(): Rendition[];
  getConfiguration(): { abr: { restrictions: { maxBandwidth: number } } };
  configure(path: string, value: number): unknown;
  getNetworkingEngine(): {
    registerResponseFilter(filter: ResponseFilter): unknown;
    unregisterResponseFilter(filter: ResponseFilter): unknown;
  } | null;
  destroy(): Promise<unknown>;
}

interface ShakaLoading {
  isLive(): boolean;
  getManifestType(): string | null;
  load(uri: string, startTime: number | null, mimeType: string): Promise<unknown>;
}

interface ShakaDrm {
  drm: { servers: object; clearKeys: object };
}

const keySystemsOf = ({ drm }: ShakaDrm) =>
  Object.keys(drm.clearKeys).length ? [CLEAR_KEY] : Object.keys(drm.servers);

const EVENTS = ['loaded', 'trackschanged'];
const LOAD_INTERRUPTED = 7000;
/** How long the page's own `load` is given to resolve, before another interrupts it. */
const LOAD_PATIENCE_MILLISECONDS = 3000;

function untilLoaded(player: ShakaPlayer): Promise<void> {
  return new Promise((resolve) => {
    const end = () => {
      clearTimeout(patience);
      player.removeEventListener('loaded', end);
      // The promise of the page's `load` resolves just after the event.
      setTimeout(resolve);
    };
    const patience = setTimeout(end, LOAD_PATIENCE_MILLISECONDS);
    player.addEventListener('loaded', end);
  });
}

async function reload(player: ShakaPlayer & ShakaLoading, time: number): Promise<void> {
  const uri = player.getAssetUri()!;
  if (!player.isFullyLoaded()) await untilLoaded(player);
  if (uri !== player.getAssetUri()) return;
  const mimeType = player.getManifestType() === 'DASH' ? 'application/dash+xml' : 'application/x-mpegurl';
  await player.load(uri, player.isLive() ? null : time, mimeType).catch((error: { code?: number }) => {
    if (error.code !== LOAD_INTERRUPTED) throw error;
  });
}

/**
 * Lets a Shaka player play VVC, and keeps its adaptation to what the machine can decode. Call it before `load`.
 * Gives the function that undoes it, which `player.destroy()` calls too.
 */
export function attachShaka(player: ShakaPlayer, options?: AdapterOptions): () => void {
  const network = player as unknown as ShakaNetwork;
  const limit = sharedLimit(
    () => player.getConfiguration().abr.restrictions.maxBandwidth,
    (bandwidth) => player.configure('abr.restrictions.maxBandwidth', bandwidth),
  );
  const served: ManifestPlayer = {
    media: () => player.getMediaElement(),
    load: (resource, options) => loadWithShaka(network, resource, options),
    choice: new CodecChoice(options?.prefer),
    startWithin: limit,
    keySystems: () => keySystemsOf(player.getConfiguration() as object as ShakaDrm),
    source: () => player.getAssetUri(),
    reload: (time) => reload(player as ShakaPlayer & ShakaLoading, time),
  };
  const detach = attach(
    {
      media: served.media,
      choice: served.choice,
      applyCap(speedCap) {
        // A change of configuration in the middle of a load makes the load throw.
        const isLoading = player.getAssetUri() !== null && !player.isFullyLoaded();
        if (!isLoading) limit(bandwidthCap(player.getVariantTracks(), speedCap));
      },
      async startService(signal) {
        const { ShakaService } = await import('./adapter/shaka-service.js');
        return new ShakaService(network, served, signal);
      },
      watch(changed, service) {
        for (const type of EVENTS) player.addEventListener(type, changed);
        const unwatch = watchShaka(network, service, served);
        return () => {
          for (const type of EVENTS) player.removeEventListener(type, changed);
          unwatch();
        };
      },
    },
    options,
  );
  beforeDestroy(player, detach);
  return detach;
}
