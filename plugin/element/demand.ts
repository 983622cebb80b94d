/** How much of its source a page wants loaded, going by `preload`, `autoplay` and `play()`. It never decreases. */
export class Demand {
  /** Resolves once the metadata and the first picture are wanted. */
  readonly forMetadata: Promise<void>;
  /** Resolves once it is worth reading ahead. */
  readonly forAll: Promise<void>;
  isForAll = false;

  /** `isAsked` means that the page has called `load()`, which in browsers overrides `preload="none"`. */
  constructor(video: HTMLVideoElement, isAsked: boolean, signal: AbortSignal) {
    let wantMetadata: () => void;
    let wantAll: () => void;
    this.forMetadata = new Promise((resolve) => (wantMetadata = resolve));
    this.forAll = new Promise((resolve) => (wantAll = resolve));
    const check = () => {
      const preload = video.getAttribute('preload')?.toLowerCase();
      this.isForAll ||= preload === '' || preload === 'auto' || video.autoplay || !video.paused;
      // Native controls are disabled until there is a source, so they could never ask for it.
      if (this.isForAll || preload !== 'none' || isAsked || video.controls) wantMetadata();
      if (this.isForAll) wantAll();
    };
    const attributes = new MutationObserver(check);
    attributes.observe(video, { attributeFilter: ['preload', 'autoplay', 'controls'] });
    signal.addEventListener('abort', () => attributes.disconnect());
    video.addEventListener('play', check, { signal });
    check();
  }
}

/** The seconds that are buffered for an element that wants only metadata: enough to show a picture, and to start. */
export const PRELOADED_SECONDS = 1;
