import type { Resource } from '../../src/containers/manifests/resource.js';
import type { VvcError } from '../../src/errors.js';
import { hasVvc } from '../../src/mse/codecs.js';
import { failElement } from '../../src/shell/element-error.js';
import type { ManifestPlayer, OnNeed, Service } from './adapter.js';
import { isNativeVideo, isPlaylist, offersOf } from './offers.js';

/** The URL of each initialisation segment that is made for MPEG-TS opens with this. */
export const MADE_UP_INIT = 'data:video/mp4,vvc-init-';

/** What an adapter tells of its player's traffic. */
export interface Traffic {
  /**
   * Takes a manifest or playlist, and gives the text that the player should read in its place. It never rejects.
   * `isEntry` says that this is the playlist that the player was told to play.
   */
  manifest(text: string, url: string, isEntry?: boolean): Promise<string>;
  /** Takes note of a media segment that the player has loaded. */
  segment(request: Resource): void;
  /** Gives the bytes that the player should read in place of those of a segment, if they are not to stay as they are. */
  convert(request: Resource, bytes: Uint8Array): Promise<Uint8Array> | undefined;
}

/** Passes traffic through unchanged until a manifest offers VVC, or might. From then on it goes through the service. */
export function trafficOf(
  service: OnNeed<Service & Traffic>,
  { media, choice }: Pick<ManifestPlayer, 'media' | 'choice'>,
): Traffic {
  /** Set once a master playlist has named the codecs of the media playlists that follow. */
  let hasMaster = false;

  async function glance(text: string, url: string, isEntry?: boolean): Promise<string> {
    const { codecs, withoutVvc } = offersOf(text);
    if (isEntry || codecs.length) {
      hasMaster = codecs.length > 0;
      choice.offer(false, false);
    }
    const mayBeVvc = codecs.length ? codecs.some((each) => !each || hasVvc(each)) : isPlaylist(text) && !hasMaster;
    if (!mayBeVvc) return text;
    try {
      return (await service.need())?.manifest(text, url, isEntry) ?? text;
    } catch (error) {
      if (!codecs.some(hasVvc)) return text;
      if (codecs.some(isNativeVideo)) {
        choice.offer(true, true);
        choice.obstacle = 'failed';
        return withoutVvc();
      }
      const element = media();
      if (element) failElement(element, error as VvcError);
      return text;
    }
  }

  return {
    manifest: (...manifest) => service.started?.manifest(...manifest) ?? glance(...manifest),
    segment: (request) => service.started?.segment(request),
    convert: (request, bytes) => service.started?.convert(request, bytes),
  };
}
