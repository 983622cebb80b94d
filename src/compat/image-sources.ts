// Every browser: APIs that take a video element as an image would get the black placeholder, and refuse a custom
// element.
import { override } from './override.js';

/** Methods with an image among their arguments, by interface. */
const READERS = {
  CanvasRenderingContext2D: ['drawImage', 'createPattern'],
  OffscreenCanvasRenderingContext2D: ['drawImage', 'createPattern'],
  WebGLRenderingContext: ['texImage2D', 'texSubImage2D'],
  WebGL2RenderingContext: ['texImage2D', 'texSubImage2D', 'texImage3D', 'texSubImage3D'],
};

const unwrapped = (value: unknown): unknown =>
  (value instanceof HTMLElement && Reflect.get(value, 'nativeEl')) || value;

/** Has canvases, WebGL, `createImageBitmap` and `VideoFrame` read `imageOf(video)`. Returns the function that undoes it. */
export function substituteImages(imageOf: (video: HTMLVideoElement) => HTMLCanvasElement | undefined): () => void {
  const substitute = (value: unknown) => {
    const video = unwrapped(value);
    return (video instanceof HTMLVideoElement && imageOf(video)) || video;
  };
  const patch = (owner: object | undefined, name: string, handler: ProxyHandler<typeof Function>) =>
    owner && name in owner ? [override(owner, { [name]: new Proxy(Reflect.get(owner, name), handler) })] : [];

  const call: ProxyHandler<typeof Function> = {
    apply: (method, self, values) => Reflect.apply(method, self, values.map(substitute)),
  };
  const construct: ProxyHandler<typeof Function> = {
    construct(type, values, newTarget) {
      const [source, init] = values;
      const image = substitute(source);
      if (image === source) return Reflect.construct(type, values, newTarget);
      // A canvas has no time of its own.
      const timestamp = init?.timestamp ?? Math.round(source.currentTime * 1e6);
      return Reflect.construct(type, [image, { ...init, timestamp }], newTarget);
    },
  };
  const undos = [
    ...Object.entries(READERS).flatMap(([type, names]) =>
      names.flatMap((name) => patch(Reflect.get(globalThis, type)?.prototype, name, call)),
    ),
    ...patch(globalThis, 'createImageBitmap', call),
    ...patch(globalThis, 'VideoFrame', construct),
    ...patch(globalThis.AudioContext?.prototype, 'createMediaElementSource', {
      apply: (method, self, values) => Reflect.apply(method, self, values.map(unwrapped)),
    }),
  ];
  return () => undos.forEach((undo) => undo());
}
