// Every browser: `videoWidth`, `videoHeight` and `resize` would describe the placeholder.
import { inherited, override } from './override.js';

type Size = readonly [width: number, height: number];

/** Makes an element report the size of the picture that script draws, for as long as `isOurs` says that one shows. */
export class VideoSize {
  private size?: Size;

  /** Works until `signal` aborts. `announcedSize` serves until there is a picture. */
  constructor(
    private readonly video: HTMLVideoElement,
    isOurs: () => boolean,
    announcedSize: () => Size | undefined,
    signal: AbortSignal,
  ) {
    const side = (name: 'videoWidth' | 'videoHeight', index: number) => {
      const own = inherited(video, name);
      return own && isOurs() ? ((this.size ?? announcedSize())?.[index] ?? own) : own;
    };
    const restore = override(video, {
      get videoWidth() {
        return side('videoWidth', 0);
      },
      get videoHeight() {
        return side('videoHeight', 1);
      },
    });
    signal.addEventListener('abort', restore);
  }

  set(size: Size): void {
    const { video } = this;
    const { videoWidth, videoHeight } = video;
    this.size = size;
    if (video.videoWidth !== videoWidth || video.videoHeight !== videoHeight) video.dispatchEvent(new Event('resize'));
  }
}
