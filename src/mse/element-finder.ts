import { override } from '../compat/override.js';

/** Elements that were given a source by script, which may be outside the document or in a closed shadow tree. */
const known = new Set<WeakRef<HTMLMediaElement>>();
const urlsOf = new WeakMap<object, string[]>();

/** Makes an element a candidate for `elementOf`. */
export function noteElement(element: HTMLMediaElement): void {
  for (const reference of known) if ([undefined, element].includes(reference.deref())) known.delete(reference);
  known.add(new WeakRef(element));
}

/** A MediaSource does not say which element it is attached to, so this watches them meet. Returns its undoing. */
export function watchAttachments(): () => void {
  const { prototype } = HTMLMediaElement;
  const { createObjectURL } = URL;
  const { load } = prototype;
  const watchSetter = (name: string) => {
    const descriptor = Object.getOwnPropertyDescriptor(prototype, name)!;
    const set = function (this: HTMLMediaElement, value: unknown) {
      noteElement(this);
      descriptor.set!.call(this, value);
    };
    return override(prototype, Object.defineProperty({}, name, { ...descriptor, set }));
  };
  const undos = [
    override(URL, {
      createObjectURL(source: Blob | MediaSource) {
        const url = createObjectURL.call(URL, source);
        urlsOf.set(source, [...(urlsOf.get(source) ?? []), url]);
        return url;
      },
    }),
    override(prototype, {
      load(this: HTMLMediaElement) {
        noteElement(this);
        load.call(this);
      },
    }),
    watchSetter('src'),
    watchSetter('srcObject'),
  ];
  return () => undos.forEach((undo) => undo());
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
  const plays = ({ srcObject, currentSrc }: HTMLMediaElement) =>
    srcObject === mediaSource || urls.includes(currentSrc.split('#')[0]);
  // One that was attached before `install` left no trace but an element that waits on a blob.
  const waits = ({ currentSrc, readyState }: HTMLMediaElement) => currentSrc.startsWith('blob:') && readyState === 0;
  return (videos.find(plays) ?? (urls.length ? undefined : videos.find(waits))) as HTMLVideoElement | undefined;
}
