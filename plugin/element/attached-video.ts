import { interceptEvents } from '../../src/compat/intercept-events.js';
import { inherited, override } from '../../src/compat/override.js';
import { mediaSourceUrls } from './media-source-urls.js';
import { nextEvent } from './next-event.js';
import { ownStepRunners } from './own-steps.js';
import type { SourceSettings } from './settings.js';
import { realSrcOf, SourceHold } from './source-hold.js';
import { canPlayType, isBytes, resolved, SourceLoader } from './source-loader.js';

const isSrc = (name: string) => `${name}`.toLowerCase() === 'src';

/** A plain `<video>` whose sources go to a `SourceLoader`, while its members go on saying what the page has set. */
export class AttachedVideo {
  readonly #loader: SourceLoader;
  readonly #hold: SourceHold;
  /** The video's members as they were. A player may have wrapped some, to hear of new sources. */
  readonly #beneath: HTMLVideoElement;
  readonly #mutations = new MutationObserver((records) => this.#onMutations(records));
  /** The `src` attribute as the page has set it, and as the browser was last seen to have it. */
  #src: string | null;
  #realSrc: string | null;
  /** Whether playback, and not the page, is calling. */
  #isOwnStep = false;
  /** How often the page has started a load. */
  #loads = 0;

  /** Works until `signal` aborts. */
  constructor(
    private readonly video: HTMLVideoElement,
    settings: SourceSettings,
    private readonly signal: AbortSignal,
  ) {
    const isForeign = (url: string) => mediaSourceUrls.has(url);
    this.#loader = new SourceLoader(video, { element: video, settings: () => settings, isForeign });
    this.#hold = new SourceHold(video, signal);
    this.#beneath = Object.create(Object.getPrototypeOf(video), Object.getOwnPropertyDescriptors(video));
    this.#src = this.#realSrc = realSrcOf(video);
    const restore = override(video, this.#members());
    ownStepRunners.set(video, (step) => (this.#isOwnStep ? step() : this.#own(() => this.#hold.across(step))));
    interceptEvents(video, ['error'], (it) => this.#loader.tryNextSource() && it.stopImmediatePropagation(), signal);
    this.#mutations.observe(video, { childList: true, attributeFilter: ['src'] });
    signal.addEventListener('abort', () => {
      const { loading } = this.#loader;
      this.#own(() => this.#loader.stop());
      this.#mutations.disconnect();
      ownStepRunners.delete(video);
      restore();
      if (loading && this.#src !== null) video.setAttribute('src', this.#src);
    });
    void this.#takeOver();
  }

  /** The browser may have started on a source. It keeps one of which it has a picture, and another player's. */
  async #takeOver(): Promise<void> {
    const { video, signal } = this;
    const url = video.currentSrc || video.src;
    if (video.videoWidth || video.srcObject) return;
    if (url.startsWith('blob:') && !mediaSourceUrls.has(url)) {
      const response = await fetch(url).catch(() => undefined);
      void response?.body?.cancel();
      if (!response || this.#loads || signal.aborted) return;
    }
    const { paused, currentTime, playbackRate } = video;
    this.#load(() => {}, false, currentTime);
    video.playbackRate = playbackRate;
    if (!paused) video.play().catch(() => {});
  }

  #own<T>(step: () => T): T {
    const wasOwnStep = this.#isOwnStep;
    this.#isOwnStep = true;
    try {
      return step();
    } finally {
      this.#isOwnStep = wasOwnStep;
      this.#realSrc = realSrcOf(this.video);
    }
  }

  /** Starts afresh. `call` is what the page did: the browser gets it too, but is held before it makes any request. */
  #load(call: () => void, isAsked = false, time = 0): void {
    const [video, loader] = [this.video, this.#loader];
    const wasEmpty = video.networkState === video.NETWORK_EMPTY || !(video.currentSrc || loader.loading);
    this.#loads++;
    this.#own(() => loader.reset(isAsked));
    this.#hold.end();
    call();
    this.#own(() => {
      loader.start(time);
      if (loader.loading) this.#hold.begin(wasEmpty);
    });
  }

  /** Catches a new <source> child, and a change of `src` that went round the video's members. */
  #onMutations(records: MutationRecord[]): void {
    const { video } = this;
    const realSrc = realSrcOf(video);
    if (realSrc !== this.#realSrc) {
      this.#src = this.#realSrc = realSrc;
      if (realSrc !== null) this.#load(() => inherited(video, 'setAttribute').call(video, 'src', realSrc));
    }
    const { loading, error, object } = this.#loader;
    const isNew = (node: Node) => node instanceof HTMLSourceElement && !mediaSourceUrls.has(node.src);
    const awaitsChild = this.#src === null && !object && !video.readyState && (!loading || error);
    if (awaitsChild && records.some(({ addedNodes }) => [...addedNodes].some(isNew))) this.#resumeSelection();
  }

  /** Unlike a load, this leaves standing a `play()` that the page has called. */
  #resumeSelection(): void {
    const { paused } = this.video;
    this.#load(() => {});
    this.#loads--;
    if (!paused) this.video.play().catch(() => {});
  }

  #setSrc(value: string, set: (members: HTMLVideoElement) => void): void {
    if (this.#isOwnStep) return set(Object.getPrototypeOf(this.video));
    this.#load(() => ((this.#src = `${value}`), set(this.#beneath)));
  }

  /** Each change of the real source rejects the browser's promise, and a failure of the decoder does not. */
  async #play(): Promise<void> {
    const { video } = this;
    const loads = this.#loads;
    const waiting = new AbortController();
    const failure = nextEvent(video, ['error'], waiting.signal).catch(() => {});
    try {
      for (;;) {
        const { error } = video;
        if (error) throw new DOMException(error.message, 'NotSupportedError');
        try {
          const event = await Promise.race([this.#beneath.play.call(video), failure]);
          if (!event) return;
          throw new DOMException(video.error?.message, 'NotSupportedError');
        } catch (cause) {
          const isOurDoing = (cause as Error).name === 'AbortError' && this.#loader.loading && loads === this.#loads;
          if (!isOurDoing || (video.paused && !video.error)) throw cause;
        }
      }
    } finally {
      waiting.abort();
    }
  }

  #members(): object {
    const [video, loader, beneath] = [this.video, this.#loader, this.#beneath];
    const readSrc = () => this.#src;
    const setSrc = (url: string) => this.#setSrc(url, (members) => Reflect.set(members, 'src', url, video));
    const setObject = (source: unknown) => {
      const setReal = () => Reflect.set(beneath, 'srcObject', isBytes(source) ? null : source, video);
      if (this.#isOwnStep) return setReal();
      this.#load(() => (setReal(), (loader.object = isBytes(source) ? source : null)));
    };
    return {
      get src() {
        return readSrc() ? resolved(readSrc()!) : '';
      },
      set src(url) {
        setSrc(url);
      },
      get srcObject() {
        return loader.object ?? inherited(video, 'srcObject');
      },
      set srcObject(source) {
        setObject(source);
      },
      get currentSrc() {
        return loader.loading ? loader.currentSrc : inherited(video, 'currentSrc');
      },
      get error() {
        return loader.error ?? inherited(video, 'error');
      },
      getAttribute: (name: string) => (isSrc(name) ? this.#src : beneath.getAttribute.call(video, name)),
      hasAttribute: (name: string) => (isSrc(name) ? this.#src !== null : beneath.hasAttribute.call(video, name)),
      setAttribute: (name: string, value: string) => {
        const set = (members: HTMLVideoElement) => members.setAttribute.call(video, name, value);
        return isSrc(name) ? this.#setSrc(value, set) : set(beneath);
      },
      removeAttribute: (name: string) => {
        if (isSrc(name) && !this.#isOwnStep) this.#src = null;
        this.#own(() => beneath.removeAttribute.call(video, name));
      },
      load: () =>
        this.#isOwnStep ? inherited(video, 'load').call(video) : this.#load(() => beneath.load.call(video), true),
      play: () => this.#play(),
      canPlayType: (type: string) => canPlayType(video, type),
    };
  }
}
