/**
 * Every browser names the element that really has the picture-in-picture window, which is our hidden one. Until
 * `signal` aborts, this makes `pictureInPictureElement` name the video, or its host, in each tree around it.
 */
export function claimPictureInPicture(video: HTMLVideoElement, signal: AbortSignal): void {
  for (let element: Element | undefined = video; element;) {
    const root = element.getRootNode() as Partial<ShadowRoot>;
    Object.defineProperty(root, 'pictureInPictureElement', { value: element, configurable: true });
    signal.addEventListener('abort', () => Reflect.deleteProperty(root, 'pictureInPictureElement'));
    element = root.host;
  }
}
