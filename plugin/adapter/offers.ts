// A quick look at the codecs in a manifest. Every page loads this code, so it avoids the full parsers.
import { mediaSourceClasses } from '../../src/compat/media-source-types.js';
import { attributeListsOf, withoutVariants } from '../../src/containers/manifests/hls-edits.js';
import { hasVvc, mp4Type } from '../../src/mse/codecs.js';

/** The renditions of a master playlist or an MPD. */
export interface Offers {
  /** The codecs of each rendition that may have video. An entry is empty if the manifest does not say. */
  codecs: string[];
  /** The manifest's text without those in VVC. */
  withoutVvc(): string;
}

const OTHER_VIDEO = /(^|,)\s*(avc[13]|hvc1|hev1|dvh[1e]|vp0?[89]|av01)/;

export const isPlaylist = (text: string): boolean => /^\s*#EXTM3U/.test(text);
export const isMpd = (text: string): boolean => !isPlaylist(text) && /<(\w+:)?MPD\b/.test(text);
export const parseMpd = (text: string): Document => new DOMParser().parseFromString(text.trim(), 'application/xml');

export const isPlayable = (codecs: string): boolean => !!mediaSourceClasses()[0]?.isTypeSupported(mp4Type(codecs));

/** Whether codecs are of video that the browser plays by itself. */
export const isNativeVideo = (codecs: string): boolean =>
  OTHER_VIDEO.test(codecs) && !hasVvc(codecs) && isPlayable(codecs);

const representationsIn = (parent: Document | Element) => [...parent.getElementsByTagNameNS('*', 'Representation')];

/** Removes a Representation, and its AdaptationSet too if that is left empty. */
export function removeRepresentation(element: Element): void {
  const set = element.parentElement!;
  element.remove();
  if (!representationsIn(set).length) set.remove();
}

function offersOfMpd(mpd: Document): Offers {
  const read = (element: Element, name: string) => element.closest(`[${name}]:not([${name}=""])`)?.getAttribute(name);
  const videos = representationsIn(mpd).filter((it) => /^video/.test(read(it, 'mimeType') ?? read(it, 'contentType')!));
  const codecs = videos.map((element) => read(element, 'codecs') ?? '');
  function withoutVvc(): string {
    videos.filter((_, i) => hasVvc(codecs[i])).forEach(removeRepresentation);
    return new XMLSerializer().serializeToString(mpd);
  }
  return { codecs, withoutVvc };
}

/** A media playlist has none. */
export function offersOf(text: string): Offers {
  if (isMpd(text)) return offersOfMpd(parseMpd(text));
  const codecs = attributeListsOf(text).map((list) => /(?:^|,)\s*CODECS="([^"]*)/.exec(list)?.[1] ?? '');
  return { codecs, withoutVvc: () => withoutVariants(text, (i) => hasVvc(codecs[i])) };
}
