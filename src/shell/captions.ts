import { filter, ignoreElements, map, skipWhile, tap, type Observable } from 'rxjs';
import { isCea708 } from '../text/caption-data.js';
import type { CaptionedPicture } from '../text/caption-reader.js';
import { onNeed } from '../text/on-need.js';
import { hostOf } from './host.js';
import { outletOf } from './output.js';

/**
 * Offers a source's captions to the player, and decodes those that it does not take. The tracks last until `signal`
 * aborts.
 */
export function showCaptions(
  video: HTMLVideoElement,
  captions$: Observable<CaptionedPicture[]>,
  baseUrl: string | URL | undefined,
  signal: AbortSignal,
): Observable<never> {
  const outlet = outletOf(video);
  const output = { video, signal, warn: outlet.warn.bind(outlet) };
  const hasCaptions = (pictures: CaptionedPicture[]) => pictures.some(({ pairs }) => pairs.length);
  const leftByPlayer = (pictures: CaptionedPicture[]) => {
    const taken = hostOf(video).captions?.offer?.(pictures);
    if (taken === 'cea-608') return pictures.map((picture) => ({ ...picture, pairs: picture.pairs.filter(isCea708) }));
    return taken === 'all' ? [] : pictures;
  };
  return captions$.pipe(
    skipWhile((pictures) => !hasCaptions(pictures)),
    map(leftByPlayer),
    skipWhile((pictures) => !hasCaptions(pictures)),
    filter((pictures) => pictures.length > 0),
    tap(onNeed(output, baseUrl, ({ CaptionTracks }) => new CaptionTracks(output, hostOf(video).captions))),
    ignoreElements(),
  );
}
