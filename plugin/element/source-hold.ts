import { interceptEvents } from '../../src/compat/intercept-events.js';
import { inherited } from '../../src/compat/override.js';
import { mediaSourceUrls } from './media-source-urls.js';
import { newMediaSource } from './new-media-source.js';

/** A page expects each of these once as a source opens. */
const OPENING_EVENTS = ['abort', 'emptied', 'loadstart', 'play', 'waiting'];

/** The `src` attribute that the browser goes by. */
export const realSrcOf = (video: HTMLVideoElement) => inherited(video, 'getAttribute').call(video, 'src');

/**
 * Keeps the browser from loading a video's `src` or <source> children by itself, by giving it an empty MediaSource until
 * playback has the real one. To the page, the two are one load.
 */
export class SourceHold {
  #url?: string;
  /** While a source opens, the events that the page has already received or must not receive. */
  #heard?: Set<string>;

  /** Works until `signal` aborts. */
  constructor(
    private readonly video: HTMLVideoElement,
    signal: AbortSignal,
  ) {
    interceptEvents(video, [...OPENING_EVENTS, 'pause', 'loadedmetadata'], (event) => this.#onEvent(event), signal);
    signal.addEventListener('abort', () => this.end());
  }

  /** Holds the video for a new source. `wasEmpty` says that there was none before it. */
  begin(wasEmpty: boolean): void {
    this.#hold();
    this.#heard = new Set(wasEmpty ? ['abort', 'emptied'] : []);
  }

  /** Ends the hold, and leaves the source to the browser. */
  end(): void {
    if (this.#url) URL.revokeObjectURL(this.#url);
    this.#url = this.#heard = undefined;
  }

  /** Runs a step that may change the real source, and keeps the page's `play()` and playback rate across it. */
  across<T>(step: () => T): T {
    const { video } = this;
    const { paused, playbackRate } = video;
    const children = [...video.querySelectorAll('source')].filter(({ src }) => !mediaSourceUrls.has(src));
    try {
      return step();
    } finally {
      // hls.js attaches a ManagedMediaSource as a <source> child, and removes the others.
      video.append(...children.filter(({ parentNode }) => !parentNode));
      if (realSrcOf(video) === null && !mediaSourceUrls.has(video.querySelector('source')?.src ?? '')) this.#hold();
      if (this.#heard && video.playbackRate !== playbackRate) video.playbackRate = playbackRate;
      if (this.#heard && !paused && video.paused) video.play().catch(() => {});
    }
  }

  #hold(): void {
    const { video } = this;
    if (this.#url) URL.revokeObjectURL(this.#url);
    this.#url = URL.createObjectURL(newMediaSource(video));
    inherited(video, 'setAttribute').call(video, 'src', this.#url);
  }

  #onEvent(event: Event): void {
    const { type } = event;
    const heard = this.#heard;
    if (!heard) return;
    if (type === 'loadedmetadata') return this.end();
    if (type === 'pause') return void (heard.delete('play'), heard.delete('waiting'));
    if (heard.has(type)) event.stopImmediatePropagation();
    heard.add(type);
  }
}
