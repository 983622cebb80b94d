// hls.js refuses SAMPLE-AES in MP4 with an identity key, whatever the codec. It is told of no key, and gets clear segments.
import type Hls from 'hls.js';
import type { Fragment, LevelDetails } from 'hls.js';
import { drmNameOf } from '../../src/containers/encrypted-video.js';
import { resolveUrl, type Segment } from '../../src/containers/manifests/resource.js';
import { sampleKeysOf } from '../../src/containers/manifests/sample-keys.js';
import { keyringOf } from '../../src/shell/keyring.js';
import type { HlsResource } from './loading.js';

/** The fragments that are ours to decrypt, initialisation segments too, with the URL of the key if there is one. */
const keyUrls = new WeakMap<Fragment, string | undefined>();

export const isOursToDecrypt = (frag: Fragment): boolean => keyUrls.has(frag);

/** Takes over the keys of a playlist that has identity keys, or of any if `<vvc-video>` has `keys`. */
export function takeOverKeys({ media }: Hls, details: LevelDetails): void {
  const { m3u8, url, fragments, fragmentHint, skippedSegments } = details;
  const hasOwnKeys = !!media && keyringOf(media).given.size > 0;
  const keys = sampleKeysOf(m3u8);
  if (!hasOwnKeys && !keys.some((each) => each.has('identity'))) return;
  [...fragments.slice(skippedSegments), fragmentHint].forEach((frag, i) => {
    if (!frag?.initSegment || /^AES-/.test(frag.levelkeys?.identity?.method ?? '')) return;
    // hls.js has put in any variables, but does not know SAMPLE-AES-CTR.
    const uri = frag.levelkeys?.identity?.uri ?? keys[i]?.get('identity');
    for (const each of [frag, frag.initSegment]) {
      keyUrls.set(each, uri && resolveUrl(uri, url));
      each.levelkeys = undefined;
    }
  });
  details.encryptedFragments = details.encryptedFragments.filter((frag) => !keyUrls.has(frag));
}

/** The DRM systems of a playlist, if it has fragments whose keys only they can have. */
export function drmOf({ m3u8, fragments, skippedSegments }: LevelDetails): string[] {
  const isOpen = (keys: ReadonlyMap<string, string>, frag?: Fragment) =>
    !keys.size || keys.has('org.w3.clearkey') || !frag || keyUrls.has(frag);
  const closed = sampleKeysOf(m3u8).find((keys, i) => !isOpen(keys, fragments[i + skippedSegments]));
  return [...(closed?.keys() ?? [])].map(
    (format) => drmNameOf(format) ?? (format === 'identity' ? 'SAMPLE-AES in MPEG-TS' : format),
  );
}

/** A fragment's own resource. */
export function resourceOf(frag: Fragment): HlsResource {
  const [offset = 0, end] = frag.byteRange;
  return { url: frag.url, range: end ? { offset, length: end - offset } : undefined, frag };
}

/** What it takes to decrypt the samples of a fragment. Empty if that is not ours to do. */
export function sampleEncryptionOf(frag: Fragment): Pick<Segment, 'init' | 'sampleKey'> {
  if (!keyUrls.has(frag) || !frag.initSegment) return {};
  const url = keyUrls.get(frag);
  const sampleKey: HlsResource | undefined = url ? { url, frag } : undefined;
  return { init: resourceOf(frag.initSegment), sampleKey };
}
