// Every browser: a MediaSource does not say which element it is attached to, so this watches the two meet.
import { override } from './override.js';

interface AttachmentListener {
  onObjectUrl(source: object, url: string): void;
  /** Script has given an element a source, or had it load one. */
  onSource(element: HTMLMediaElement): void;
}

/** Returns the function that ends the watch. */
export function watchSources({ onObjectUrl, onSource }: AttachmentListener): () => void {
  const { prototype } = HTMLMediaElement;
  const { createObjectURL } = URL;
  const { load } = prototype;
  const watchSetter = (name: string) => {
    const descriptor = Object.getOwnPropertyDescriptor(prototype, name)!;
    const set = function (this: HTMLMediaElement, value: unknown) {
      onSource(this);
      descriptor.set!.call(this, value);
    };
    return override(prototype, Object.defineProperty({}, name, { ...descriptor, set }));
  };
  const undos = [
    override(URL, {
      createObjectURL(source: Blob | MediaSource) {
        const url = createObjectURL.call(URL, source);
        onObjectUrl(source, url);
        return url;
      },
    }),
    override(prototype, {
      load(this: HTMLMediaElement) {
        onSource(this);
        load.call(this);
      },
    }),
    watchSetter('src'),
    watchSetter('srcObject'),
  ];
  return () => undos.forEach((undo) => undo());
}
