import { inherited } from '../../src/compat/override.js';
import { VvcError } from '../../src/errors.js';
import { install } from '../../src/shell/install.js';
import { toMediaError } from './media-error.js';
import { ownStep } from './own-steps.js';
import { playSource } from './play-source.js';
import { DEFAULT_LATENCY, type SourceSettings } from './settings.js';
import type { SourceOptions } from './source-options.js';
import { followTimeFragment } from './time-fragment.js';

export const resolved = (href: string) => Object.assign(document.createElement('a'), { href }).href;

/** Whether a `srcObject` is one that playback reads, and not the browser. */
export const isBytes = (source: unknown): source is Blob | ReadableStream =>
  source instanceof Blob || source instanceof ReadableStream;

const OUR_TYPES = /vv[ci]1|mpegurl|dash\+xml|mp2t|quicktime|matroska|flv|h266/i;

/** What `canPlayType` says once VVC, manifests and more containers play. */
export const canPlayType = (video: HTMLVideoElement, type: string): CanPlayTypeResult =>
  inherited(video, 'canPlayType').call(video, type) || (OUR_TYPES.test(type) ? 'maybe' : '');

/** The page's side of a `SourceLoader`. */
export interface LoaderHost extends Pick<SourceOptions, 'audioTracks' | 'renditions'> {
  /** What has the `src` and `crossorigin` attributes and the <source> children, and gets the `error` event. */
  element: HTMLElement;
  settings(): SourceSettings;
  /** Whether a URL is left to the browser. */
  isForeign?(url: string): boolean;
}

/** HTML's resource selection for a video: it finds the source that the page means, and plays that by its content. */
export class SourceLoader {
  /** A `srcObject` that the video cannot take. It wins over `src`. */
  object: Blob | ReadableStream | null = null;
  error: MediaError | null = null;
  /** The instance of hls.js or dash.js that plays the present source. */
  player: object | null = null;
  /** Aborts all that the present source has started. */
  #loading?: AbortController;
  /** Whether the page has called `load` for the present source. */
  #isAsked = false;
  #url = '';
  /** The <source> child that is being tried, and those that have failed. */
  #candidate?: HTMLSourceElement;
  #failed = new WeakSet<HTMLSourceElement>();

  constructor(
    private readonly video: HTMLVideoElement,
    private readonly host: LoaderHost,
  ) {}

  /** Stands for the present source, if there is one. */
  get loading(): object | undefined {
    return this.#loading;
  }

  get currentSrc(): string {
    return this.#loading ? this.#url : '';
  }

  /** Stops, and forgets what has failed. `isAsked` says that the page has called `load()`. */
  reset(isAsked = false): void {
    this.stop();
    this.#isAsked = isAsked;
    this.#failed = new WeakSet();
  }

  /** Loads the source, if there is one, from a time on. */
  start(time = 0): void {
    const { video, host } = this;
    const { element, audioTracks, renditions } = host;
    if (inherited(video, 'srcObject')) return;
    this.#candidate = this.object || element.hasAttribute('src') ? undefined : this.#nextCandidate;
    const href = this.object ? '' : (this.#candidate ?? element).getAttribute('src');
    const url = (this.#url = href ? resolved(href) : '');
    const source = this.object ?? url;
    if (!source || host.isForeign?.(url)) return;
    const { signal } = (this.#loading = new AbortController());
    const credentials = element.getAttribute('crossorigin') === 'use-credentials' ? 'include' : 'same-origin';
    if (time) video.currentTime = time;
    followTimeFragment(video, url, signal);
    signal.addEventListener('abort', () => {
      this.player = null;
      audioTracks?.offer([]);
      renditions?.offer([]);
    });

    const play = async () => {
      signal.addEventListener('abort', install());
      // In this pause the page sets its other attributes and properties, and the element finishes emptying. A `play()`
      // from before then survives the source that is attached afterwards.
      await new Promise((resolve) => setTimeout(resolve));
      signal.throwIfAborted();
      await playSource(video, source, {
        ...host.settings(),
        ...{ signal, credentials, audioTracks, renditions },
        isAsked: this.#isAsked,
        latency: () => host.settings().latency ?? DEFAULT_LATENCY,
        onPlayer: (player) => (this.player = player),
      });
    };
    play().catch((cause: unknown) => {
      if (signal.aborted || video.error || this.tryNextSource()) return;
      const error = cause instanceof VvcError ? cause : new VvcError('load-failed', String(cause), { cause });
      this.error = toMediaError(error, video);
      // This also rejects the promises of `play`.
      video.pause();
      element.dispatchEvent(new Event('error'));
    });
  }

  /** Ends all downloads, frees the decoder and empties the video. */
  stop(): void {
    const { video } = this;
    const loading = this.#loading;
    this.error = null;
    if (!loading) return;
    this.#loading = undefined;
    ownStep(video, () => {
      loading.abort();
      video.removeAttribute('src');
      inherited(video, 'load').call(video);
    });
  }

  /** After a failure before the metadata, tells the <source> child, and says whether another is being tried. */
  tryNextSource(): boolean {
    const { video } = this;
    const child = this.#candidate;
    const loading = this.#loading;
    if (!child || !loading || video.readyState !== video.HAVE_NOTHING) return false;
    this.#failed.add(child);
    this.#candidate = undefined;
    child.dispatchEvent(new Event('error'));
    // The page's listener may have set another source.
    if (this.#loading !== loading) return true;
    if (!this.#candidates.length) return false;
    const { paused } = video;
    // Resetting the video rejects the promises of `play`, so it is left alone if it never got a source.
    if (video.currentSrc || video.hasAttribute('src')) this.stop();
    else loading.abort();
    this.start();
    if (!paused) video.play().catch(() => {});
    return true;
  }

  get #children(): HTMLSourceElement[] {
    return [...this.host.element.querySelectorAll<HTMLSourceElement>(':scope > source[src]')];
  }

  /** The <source> children that are still worth a try. */
  get #candidates(): HTMLSourceElement[] {
    return this.#children.filter((child) => {
      const { type, media } = child;
      const isPlayable = !type || canPlayType(this.video, type);
      return !this.#failed.has(child) && isPlayable && (!media || matchMedia(media).matches);
    });
  }

  /** If no child looks playable, the first is still tried, so that the page gets an error that says why. */
  get #nextCandidate(): HTMLSourceElement | undefined {
    return this.#candidates[0] ?? this.#children[0];
  }
}
