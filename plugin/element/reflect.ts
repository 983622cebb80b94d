// The base class reads these from their attributes as they are written, and a missing one as false.

const PROPERTIES = `autoplay controls controlsList crossOrigin disablePictureInPicture disableRemotePlayback loop
  playsInline poster preload`.split(/\s+/);

/** Has the inner element interpret them. What it makes of a value is put into the attribute of the outer one. */
export function reflectThroughVideo(prototype: HTMLElement & { nativeEl: HTMLVideoElement }): void {
  for (const name of PROPERTIES.filter((name) => globalThis.HTMLVideoElement && name in HTMLVideoElement.prototype)) {
    Object.defineProperty(prototype, name, {
      configurable: true,
      get(this: typeof prototype) {
        return Reflect.get(this.nativeEl, name);
      },
      set(this: typeof prototype, value: unknown) {
        Reflect.set(this.nativeEl, name, value);
        const written = this.nativeEl.getAttribute(name);
        if (written === null) this.removeAttribute(name);
        else this.setAttribute(name, written);
      },
    });
  }
}
