import { inherited } from '../compat/override.js';
import { watchSources } from '../compat/source-attachment.js';

/** Elements that were given a source by script, which may be outside the document or in a closed shadow tree. */
const known = new Set<WeakRef<HTMLMediaElement>>();
const urlsOf = new WeakMap<object, string[]>();

/** Makes an element a candidate for `elementOf`. */
export function noteElement(element: HTMLMediaElement): void {
  for (const reference of known) if ([undefined, element].includes(reference.deref())) known.delete(reference);
  known.add(new WeakRef(element));
}

/** Notes what `elementOf` needs to know, until the function that it returns is called. */
export function watchAttachments(): () => void {
  return watchSources({
    onObjectUrl: (source, url) => urlsOf.set(source, [...(urlsOf.get(source) ?? []), url]),
    onSource: noteElement,
  });
}

function* videosUnder(root: ParentNode): Generator<HTMLVideoElement> {
  for (const element of root.querySelectorAll('*')) {
    if (element instanceof HTMLVideoElement) yield element;
    else if (element.shadowRoot) yield* videosUnder(element.shadowRoot);
  }
}

/** The video element that plays a MediaSource. */
export function elementOf(mediaSource: MediaSource): HTMLVideoElement | undefined {
  const noted = [...known].flatMap((reference) => reference.deref() ?? []).reverse();
  const videos = [...noted, ...videosUnder(document)].filter((element) => element.localName === 'video');
  const urls = urlsOf.get(mediaSource) ?? [];
  // Under `attachVideo`, the element's own properties give what the page has set, so read the browser's.
  const urlOf = (video: HTMLMediaElement) => inherited(video, 'currentSrc');
  const plays = (video: HTMLMediaElement) =>
    video.srcObject === mediaSource || urls.includes(urlOf(video).split('#')[0]);
  // A MediaSource that was attached before `install` has no recorded URL. Look for an element that is waiting on a
  // blob.
  const waits = (video: HTMLMediaElement) => urlOf(video).startsWith('blob:') && video.readyState === 0;
  return (videos.find(plays) ?? (urls.length ? undefined : videos.find(waits))) as HTMLVideoElement | undefined;
}
