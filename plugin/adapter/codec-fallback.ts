import { drmNameOf, underDrm } from '../../src/containers/encrypted-video.js';
import type { Representation } from '../../src/containers/manifests/dash.js';
import { attributeListsOf, withoutVariants } from '../../src/containers/manifests/hls-edits.js';
import { readMasterPlaylist } from '../../src/containers/manifests/hls.js';
import { isRequestFor } from '../../src/containers/manifests/resource.js';
import { sampleKeysOf } from '../../src/containers/manifests/sample-keys.js';
import { VvcError } from '../../src/errors.js';
import { hasVvc } from '../../src/mse/codecs.js';
import { failElement } from '../../src/shell/element-error.js';
import { withinCap } from '../../src/shell/speed-cap.js';
import { bandwidthCap, type Rendition } from '../bandwidth-cap.js';
import type { ManifestPlayer } from './adapter.js';
import type { Obstacle } from './codec-choice.js';
import { drmAmong } from './drm.js';
import type { FirstCap } from './first-cap.js';
import { isNativeVideo, isPlayable, removeRepresentation } from './offers.js';

interface Offer extends Rendition {
  codecs: string;
  /** The systems that its manifest names for its keys. */
  protectionSchemes?: string[];
  /** Of a variant's media playlist, which has its keys. */
  url?: string;
}

const ONCE = { once: true };

const isVvc = ({ codecs }: Offer) => hasVvc(codecs);
const isNative = ({ codecs }: Offer) => isNativeVideo(codecs);
/** A rendition that still names no codec has been probed by now, and is not VVC. */
const isOtherVideo = (offer: Offer) => isNative(offer) || (!offer.codecs && !!offer.width);

/**
 * Chooses between VVC and a native codec when a manifest offers both, by hiding the other from the player. To switch
 * away from VVC later, it reloads the manifest.
 */
export class CodecFallback {
  /** The latest source that offered VVC, with those renditions. */
  private present?: { source: unknown; renditions: Offer[]; capping: Promise<void> };

  constructor(
    private readonly player: ManifestPlayer,
    private readonly firstCap: FirstCap,
  ) {}

  /** Gives the master playlist that the player should read. */
  async readMaster(text: string, url: string): Promise<string> {
    const lists = attributeListsOf(text);
    const offers = readMasterPlaylist(text, url).variants.map(({ codecs, size, url }, i): Offer => {
      return { ...size, codecs, url, bandwidth: Number(/(?:^|,)\s*BANDWIDTH=(\d+)/.exec(lists[i])?.[1] ?? 0) };
    });
    // A player that has been set up for DRM gives up at the first playlist whose keys it cannot use.
    const first = this.player.keySystems().some(drmNameOf) && offers.find(isVvc);
    const protectionSchemes = first ? await this.keyFormatsAt(first.url!) : [];
    for (const offer of offers) offer.protectionSchemes = protectionSchemes;
    const unwanted = await this.read([offers]);
    return withoutVariants(text, (i) => unwanted.includes(offers[i]));
  }

  /** Does the same for the video of each Period, in its document. Says whether that has changed. */
  async readPeriods(periods: Representation[][]): Promise<boolean> {
    const offerOf = (each: Representation) => ({
      ...each,
      ...each.size,
      bandwidth: Number(each.element.getAttribute('bandwidth')),
    });
    const unwanted = await this.read(periods.map((period) => period.map(offerOf)));
    for (const { element } of unwanted) removeRepresentation(element);
    return unwanted.length > 0;
  }

  /** Only a media playlist says whether a variant is under DRM. */
  checkKeys(text: string, url: string): void {
    if (!this.present?.renditions.some((variant) => variant.url && isRequestFor({ url }, { url: variant.url }))) return;
    const keySystems = this.player.keySystems();
    const drm = [...new Set(sampleKeysOf(text))].map((keys) => drmAmong([...keys.keys()], keySystems));
    const systems = drm.find(({ length }) => length);
    if (systems) this.refuse(systems);
  }

  /** Forgets the last source, unless the player still has it. */
  noteSource(): void {
    if (this.present?.source === this.player.source()) return;
    this.present = undefined;
    this.player.choice.offer(false, false);
    this.firstCap.lift();
  }

  /** Leaves VVC if it can, and says whether it has. */
  leave(obstacle: Obstacle): boolean {
    const { player, present } = this;
    const { choice } = player;
    const media = player.media();
    if (!media || !present || !choice.offers.native || present.source !== player.source()) return false;
    if (choice.wanted === 'native') return true;
    choice.obstacle = obstacle;
    const { currentTime, paused, playbackRate } = media;
    const hasPlayed = media.played.length > 0;
    const resume = () => {
      if (present.source !== player.source()) return;
      media.playbackRate = playbackRate;
      // The player seeks in its own listener of this event, and nothing is to play before that.
      if (!paused) setTimeout(() => present.source === player.source() && media.play().catch(() => {}));
      // Autoplay applies only to the first start, so keep a paused video paused.
      else if (hasPlayed) media.pause();
    };
    media.addEventListener('emptied', () => media.addEventListener('loadedmetadata', resume, ONCE), ONCE);
    // This may be called from within an append, which has to end first.
    new Promise((resolve) => setTimeout(resolve))
      .then(() => (present.source === player.source() ? player.reload(currentTime) : undefined))
      .catch((cause) => {
        if (present.source !== player.source()) return;
        choice.offer(true, false);
        failElement(media, new VvcError('load-failed', 'The stream could not be loaded in another codec', { cause }));
      });
    return true;
  }

  /** The same, if even the smallest VVC rendition is above a decoding-speed cap. Loading again interrupts playback. */
  leaveIfAbove(speedCap: number): boolean {
    return this.isTooSlow(speedCap) && this.leave('too-slow');
  }

  private async keyFormatsAt(url: string): Promise<string[]> {
    const bytes = await this.player.load({ url }, { kind: 'playlist' }).catch(() => undefined);
    return [
      ...(sampleKeysOf(new TextDecoder().decode(bytes))
        .find(({ size }) => size)
        ?.keys() ?? []),
    ];
  }

  private refuse(drmSystems: string[]): void {
    const media = this.player.media();
    if (media) failElement(media, underDrm(drmSystems));
  }

  private isTooSlow(speedCap: number): boolean {
    return this.player.choice.yieldsToSpeed && !!this.present?.renditions.every((each) => !withinCap(each, speedCap));
  }

  /** Notes the renditions of each part of the source, such as a Period, and returns those to hide from the player. */
  private async read<Each extends Offer>(stretches: Each[][]): Promise<Each[]> {
    const { player, firstCap } = this;
    const { choice } = player;
    const source = player.source();
    const withVvc = stretches.filter((offers) => offers.some(isVvc));
    const renditions = withVvc.flat().filter(isVvc);
    choice.offers = { vvc: withVvc.length > 0, native: !!source && withVvc.every((offers) => offers.some(isNative)) };
    if (!withVvc.length) return [];
    const drm = renditions.map(({ protectionSchemes = [] }) => drmAmong(protectionSchemes, player.keySystems()));
    const isUnderDrm = drm.every(({ length }) => length);
    if (choice.offers.native && choice.prefer !== 'native') {
      if (!renditions.some(({ codecs }) => isPlayable(codecs))) choice.obstacle ??= 'failed';
      if (isUnderDrm) choice.obstacle ??= 'encrypted';
    }

    const isNew = !this.present;
    if (isNew && isUnderDrm && !choice.offers.native) this.refuse(drm[0]);
    const dependsOnSpeed = choice.wanted !== 'native' && (renditions.length > 1 || choice.yieldsToSpeed);
    const capping = this.present?.capping ?? firstCap.set(dependsOnSpeed ? renditions : []);
    const present = (this.present = { source, renditions, capping });
    await capping;
    if (this.present !== present) return [];
    if (isNew && this.isTooSlow(firstCap.cap$.value)) choice.obstacle ??= 'too-slow';
    if (choice.wanted === 'native') return renditions;
    if (!player.media()?.readyState) player.startWithin?.(bandwidthCap(renditions, firstCap.cap$.value));
    return choice.wanted === 'vvc' ? withVvc.flat().filter(isOtherVideo) : [];
  }
}
