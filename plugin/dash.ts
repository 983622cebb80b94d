import type { AdapterOptions } from '../src/index.js';
import { vvcCodecOf } from '../src/mse/codecs.js';
import type { ManifestPlayer } from './adapter/adapter.js';
import { attach, beforeDestroy } from './adapter/attach.js';
import { CodecChoice } from './adapter/codec-choice.js';
import { DashTraffic } from './adapter/dash-traffic.js';
import { dashCaptions, type DashCaptions } from './adapter/player-captions.js';
import { trafficOf } from './adapter/traffic.js';
import { bandwidthCap, type Rendition, sharedLimit } from './bandwidth-cap.js';

export type { Rendition };

/** The part of dash.js's `MediaPlayer` that the adapter uses. */
export interface DashPlayer {
  on(type: string, listener: () => void): void;
  off(type: string, listener: () => void): void;
  isReady(): boolean;
  getVideoElement(): HTMLMediaElement;
  getRepresentationsByTypeUnfiltered(type: 'video'): Rendition[];
  getSettings(): { streaming?: { abr?: { maxBitrate?: { video?: number } } } };
  updateSettings(settings: { streaming: { abr: { maxBitrate: { video: number } } } }): void;
  destroy(): void;
}

/** The same before dash.js 5.2. */
export type EarlyDashPlayer = Omit<DashPlayer, 'getRepresentationsByTypeUnfiltered'> & {
  getCurrentTrackFor(type: 'video'): { codec: string | null; bitrateList: Partial<Rendition>[] } | null;
};

/** All the video renditions, those that a limit rules out too. */
function renditionsOf(player: DashPlayer | EarlyDashPlayer): Rendition[] {
  if ('getRepresentationsByTypeUnfiltered' in player) return player.getRepresentationsByTypeUnfiltered('video');
  const { codec, bitrateList = [] } = player.getCurrentTrackFor('video') ?? {};
  return bitrateList.map((entry) => ({ bandwidth: 0, ...entry, codecs: vvcCodecOf(codec ?? '') }));
}

/** dash.js counts in kilobits a second, and writes "no limit" so. */
const NO_LIMIT = -1;
const EVENTS = ['streamInitialized', 'periodSwitchCompleted', 'trackChangeRendered'];

/**
 * Lets a dash.js player play VVC, and keeps its adaptation to what the machine can decode. Call it before the
 * manifest loads. Gives the function that undoes it, which `player.destroy()` calls too.
 */
export function attachDash(player: DashPlayer, options?: AdapterOptions): () => void;
export function attachDash(player: EarlyDashPlayer, options?: AdapterOptions): () => void;
export function attachDash(player: DashPlayer | EarlyDashPlayer, options?: AdapterOptions): () => void {
  const network = new DashTraffic(player as object);
  const limit = sharedLimit(
    () => {
      const kilobits = player.getSettings().streaming?.abr?.maxBitrate?.video ?? NO_LIMIT;
      return kilobits < 0 ? Infinity : kilobits;
    },
    (kilobits) => {
      player.updateSettings({
        streaming: { abr: { maxBitrate: { video: kilobits < Infinity ? kilobits : NO_LIMIT } } },
      });
    },
  );
  const served: ManifestPlayer = {
    media: () => (player.isReady() ? player.getVideoElement() : undefined),
    load: network.load,
    choice: new CodecChoice(options?.prefer),
    startWithin: (bandwidth) => limit(bandwidth / 1000),
    keySystems: () => Object.keys((player as { getProtectionData?(): object | null }).getProtectionData?.() ?? {}),
    source: () => network.source,
    reload: (time) => network.reload(time),
  };
  const detach = attach(
    {
      media: served.media,
      choice: served.choice,
      applyCap(speedCap) {
        if (speedCap === Infinity || !player.isReady()) return limit(Infinity);
        // Until dash.js has read its manifest, what `startWithin` has set stays.
        const renditions =
          (player as { getActiveStream?(): unknown }).getActiveStream?.() === null ? [] : renditionsOf(player);
        if (renditions.length) limit(bandwidthCap(renditions, speedCap) / 1000);
      },
      host: { captions: dashCaptions(player as unknown as DashCaptions) },
      async startService(signal) {
        const { ManifestService } = await import('./adapter/manifest-service.js');
        return new ManifestService(served, signal);
      },
      watch(changed, service) {
        const unwatch = network.watch(trafficOf(service, served));
        for (const type of EVENTS) player.on(type, changed);
        return () => {
          for (const type of EVENTS) player.off(type, changed);
          unwatch();
        };
      },
    },
    options,
  );
  beforeDestroy(player, detach);
  return detach;
}
