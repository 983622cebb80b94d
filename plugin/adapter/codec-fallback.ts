import type { Representation } from '../../src/containers/manifests/dash.js';
import { withoutVariants } from '../../src/containers/manifests/hls-edits.js';
import { readMasterPlaylist } from '../../src/containers/manifests/hls.js';
import { VvcError } from '../../src/errors.js';
import { hasVvc } from '../../src/mse/codecs.js';
import { failElement } from '../../src/shell/element-error.js';
import { withinCap, type RenditionSize } from '../../src/shell/speed-cap.js';
import type { ManifestPlayer } from './adapter.js';
import { isNativeVideo, removeRepresentation } from './offers.js';

interface Offer {
  codecs: string;
  size: RenditionSize;
}

const ONCE = { once: true };

const isVvc = ({ codecs }: Offer) => hasVvc(codecs);
const isNative = ({ codecs }: Offer) => isNativeVideo(codecs);

/** Carries on in a codec of the browser's where the manifest offers one: the player loads it again, without the VVC. */
export class CodecFallback {
  /** The source that has a choice of codecs, with the sizes that it has in VVC. */
  private choice?: { source: unknown; sizes: RenditionSize[]; isLeft: boolean };

  constructor(private readonly player: ManifestPlayer) {}

  /** Gives the master playlist that the player should read. */
  readMaster(text: string, url: string): string {
    const { variants } = readMasterPlaylist(text, url);
    return this.read([variants]) ? withoutVariants(text, (i) => isVvc(variants[i])) : text;
  }

  /** Does the same for the video of each Period, in its document. Says whether that has changed. */
  readPeriods(periods: Representation[][]): boolean {
    if (!this.read(periods)) return false;
    for (const { element } of periods.flat().filter(isVvc)) removeRepresentation(element);
    return true;
  }

  /** Leaves VVC if it can, and says whether it has. */
  leave(): boolean {
    const { player, choice } = this;
    const media = player.media();
    if (!media || !choice || choice.source !== player.source()) return false;
    if (choice.isLeft) return true;
    choice.isLeft = true;
    const { currentTime, paused, playbackRate } = media;
    const hasPlayed = media.played.length > 0;
    const resume = () => {
      if (choice.source !== player.source()) return;
      media.playbackRate = playbackRate;
      if (!paused) media.play().catch(() => {});
      // Autoplay is for a first start only.
      else if (hasPlayed) media.pause();
    };
    media.addEventListener('emptied', () => media.addEventListener('loadedmetadata', resume, ONCE), ONCE);
    // This may be called from within an append, which has to end first.
    new Promise((resolve) => setTimeout(resolve))
      .then(() => (choice.source === player.source() ? player.reload(currentTime) : undefined))
      .catch((cause) => {
        if (choice.source !== player.source()) return;
        this.choice = undefined;
        failElement(media, new VvcError('load-failed', 'The stream could not be loaded in another codec', { cause }));
      });
    return true;
  }

  /** The same, if even the smallest VVC rendition is above a decoding-speed cap. Loading again interrupts playback. */
  leaveIfAbove(speedCap: number): boolean {
    return !!this.choice?.sizes.every((size) => !withinCap(size, speedCap)) && this.leave();
  }

  /** Takes note of what each stretch of the source offers, and says whether VVC has been left. */
  private read(stretches: Offer[][]): boolean {
    const source = this.player.source();
    const withVvc = stretches.filter((offers) => offers.some(isVvc));
    const hasChoice = !!source && withVvc.length > 0 && withVvc.every((offers) => offers.some(isNative));
    const sizes = withVvc.flatMap((offers) => offers.filter(isVvc).map(({ size }) => size));
    const isLeft = hasChoice && this.choice?.source === source && this.choice.isLeft;
    this.choice = hasChoice ? { source, sizes, isLeft } : undefined;
    return isLeft;
  }
}
