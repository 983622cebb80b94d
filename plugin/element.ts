import { CustomVideoElement } from 'custom-media-element';
import { MediaTracksMixin, type AudioTrackList } from 'media-tracks';
import { playOnceAttached } from '../src/compat/early-play.js';
import { VvcError } from '../src/errors.js';
import { videoArguments$ } from '../src/shell/video-arguments.js';
import { install } from '../src/shell/install.js';
import { AudioTrackMenu, type AudioTrackHost } from './element/audio-track-menu.js';
import { adoptCueStyles } from './element/cue-styles.js';
import { toMediaError } from './element/media-error.js';
import { playSource } from './element/play-source.js';
import { reflectThroughVideo } from './element/reflect.js';
import { createShadowTree } from './element/shadow-tree.js';
import { followTimeFragment } from './element/time-fragment.js';
import { followTrackChildren } from './element/track-children.js';

const RELOADING_ATTRIBUTES = ['src', 'crossorigin', 'framerate'];
const SIZE_ATTRIBUTES = ['width', 'height'];
const DEFAULT_LATENCY = 0.15;

const resolved = (href: string) => Object.assign(document.createElement('a'), { href }).href;

/** `<vvc-video>`: a video element that also plays VVC, from HLS, DASH, files and direct live streams. */
export class VvcVideoElement extends CustomVideoElement {
  /** Those of `<video>`, and `framerate`. */
  static override get observedAttributes(): string[] {
    return [...super.observedAttributes, ...SIZE_ATTRIBUTES, 'framerate'];
  }

  /** The sound tracks that can be played. Enabling one switches to it. */
  declare readonly audioTracks: AudioTrackList;

  #applySize?: () => void;
  #followTracks?: () => void;
  /** While it is in the page, functions that take a video take it too. */
  #passingForVideo?: { unsubscribe(): void };
  /** A `srcObject` that the inner element cannot take. */
  #object: Blob | ReadableStream | null = null;
  #error: MediaError | null = null;
  /** Aborts all that the present source has started. */
  #loading?: AbortController;
  /** Whether the page has called `load` for the present source. */
  #isAsked = false;
  /** Where playback stood when the element left the page. */
  #resumeAt = 0;
  #currentSrc = '';
  /** The <source> child that is being tried, and those that have failed. */
  #candidate?: HTMLSourceElement;
  #failed = new WeakSet<HTMLSourceElement>();
  /** A rate that was set before the inner element got its source, which resets it. */
  #earlyRate?: number;
  /** How often the page has called `pause`. */
  #pauses = 0;
  #announcedRates = '1,1';
  readonly #audioTrackMenu: AudioTrackMenu;

  constructor() {
    super();
    this.#applySize = createShadowTree(this);
    // In WebKit the list of tracks reads the inner element, and the base class would build one if there were none yet.
    this.#audioTrackMenu = new AudioTrackMenu(this as unknown as AudioTrackHost);
    const video = this.shadowRoot!.querySelector('video')!;
    this.#followTracks = followTrackChildren(this.shadowRoot!.querySelector('slot')!, video);
    this.shadowRoot!.addEventListener('slotchange', () => (this.#followTracks!(), this.#loading || this.#start()));
    for (const type of ['addtrack', 'change']) video.textTracks.addEventListener(type, () => adoptCueStyles(this));
    for (const type of CustomVideoElement.Events) video.addEventListener(type, this);
  }

  /** Takes a Blob, a File or a `ReadableStream` of bytes too, which then wins over `src`. */
  override get srcObject(): MediaProvider | null {
    return (this.#object as MediaProvider | null) ?? this.nativeEl.srcObject;
  }

  override set srcObject(source: MediaProvider | ReadableStream<BufferSource> | null) {
    const isOurs = source instanceof Blob || source instanceof ReadableStream;
    this.#object = isOurs ? source : null;
    this.nativeEl.srcObject = isOurs ? null : source;
    this.#reload();
  }

  /** The seconds from the arrival of a direct live stream to the screen, unless the stream needs more. Default: 0.15. */
  get latency(): number {
    const seconds = parseFloat(this.getAttribute('latency') ?? '');
    return seconds >= 0 && seconds < Infinity ? seconds : DEFAULT_LATENCY;
  }

  set latency(seconds: number) {
    this.setAttribute('latency', `${seconds}`);
  }

  /** The `src` attribute, as a whole URL. */
  override get src(): string {
    return this.hasAttribute('src') ? resolved(this.getAttribute('src')!) : '';
  }

  override set src(url: string) {
    this.setAttribute('src', url);
  }

  override get currentSrc(): string {
    return this.#loading ? this.#currentSrc : '';
  }

  override get playbackRate(): number {
    return this.#earlyRate ?? this.nativeEl.playbackRate;
  }

  override set playbackRate(rate: number) {
    const video = this.nativeEl;
    video.playbackRate = rate;
    if (video.readyState === video.HAVE_NOTHING) this.#earlyRate = video.playbackRate;
  }

  override get error(): MediaError | null {
    return this.#error ?? this.nativeEl.error;
  }

  override get width(): number {
    return parseInt(this.getAttribute('width') ?? '') || 0;
  }

  override set width(pixels: number) {
    this.setAttribute('width', `${pixels}`);
  }

  override get height(): number {
    return parseInt(this.getAttribute('height') ?? '') || 0;
  }

  override set height(pixels: number) {
    this.setAttribute('height', `${pixels}`);
  }

  /** Starts again from the present source. */
  override load(): void {
    this.#reload(true);
  }

  override play(): Promise<void> {
    if (this.#error) return Promise.reject(new DOMException(this.#error.message, 'NotSupportedError'));
    const loading = this.#loading;
    const pauses = this.#pauses;
    return playOnceAttached(this.nativeEl, () => this.#loading === loading && this.#pauses === pauses);
  }

  override pause(): void {
    this.#pauses++;
    this.nativeEl.pause();
  }

  /** Without a `tabindex` of its own, it is the native controls that take the focus. */
  override focus(options?: FocusOptions): void {
    if (this.hasAttribute('tabindex')) super.focus(options);
    else this.nativeEl.focus(options);
  }

  override canPlayType(type: string): CanPlayTypeResult {
    return (
      this.nativeEl.canPlayType(type) ||
      (/vv[ci]1|mpegurl|dash\+xml|mp2t|quicktime|matroska|flv|h266/i.test(type) ? 'maybe' : '')
    );
  }

  /** Passes on the inner element's events. */
  override handleEvent(event: Event): void {
    // The base class also listens on the way down, before playback can keep an event back.
    if (event.eventPhase !== event.AT_TARGET) return;
    const { type } = event;
    if (type === 'loadstart' || type === 'loadedmetadata') this.#restoreRate(type === 'loadedmetadata');
    if (type === 'ratechange' && !this.#isNewRate()) return;
    if (type === 'error' && this.#tryNextSource()) return;
    super.handleEvent(event);
  }

  /** Loads again after a change of `src`, `crossorigin` or `framerate`. */
  override attributeChangedCallback(name: string, oldValue?: string | null, newValue?: string | null): void {
    // The inner element must never see `src`, which it would try to play by itself.
    if (name !== 'src') super.attributeChangedCallback(name, oldValue, newValue);
    if (SIZE_ATTRIBUTES.includes(name)) this.#applySize?.();
    // WebKit only heeds this attribute on an element that its parser makes.
    if (name === 'muted' && oldValue === null && !this.nativeEl.readyState) this.nativeEl.muted = true;
    if (RELOADING_ATTRIBUTES.includes(name) && (name === 'src' || oldValue !== newValue)) this.#reload();
  }

  /** Starts loading, or resumes where the element left the page. */
  override connectedCallback(): void {
    super.connectedCallback();
    this.#followTracks?.();
    this.#passingForVideo ??= videoArguments$.subscribe();
    if (!this.#loading) this.#start();
  }

  /** Frees the decoder and ends all downloads. */
  override disconnectedCallback(): void {
    super.disconnectedCallback();
    // An element that is only being moved is back by then.
    queueMicrotask(() => {
      if (this.isConnected) return;
      this.#passingForVideo?.unsubscribe();
      this.#passingForVideo = undefined;
      if (!this.#loading) return;
      this.#resumeAt = this.nativeEl.currentTime;
      this.#stop();
    });
  }

  #reload(isAsked = false): void {
    this.#stop();
    this.#isAsked = isAsked;
    this.#resumeAt = 0;
    this.#failed = new WeakSet();
    if (this.#earlyRate !== undefined) this.nativeEl.playbackRate = this.nativeEl.defaultPlaybackRate;
    this.#earlyRate = undefined;
    this.#start();
  }

  #restoreRate(isFinal: boolean): void {
    const video = this.nativeEl;
    if (this.#earlyRate !== undefined && video.playbackRate !== this.#earlyRate) video.playbackRate = this.#earlyRate;
    if (isFinal) this.#earlyRate = undefined;
  }

  /** Losing an early rate and getting it back is no news to the page. */
  #isNewRate(): boolean {
    const last = this.#announcedRates;
    this.#announcedRates = `${[this.playbackRate, this.defaultPlaybackRate]}`;
    return this.#earlyRate === undefined || this.#announcedRates !== last;
  }

  /** The <source> children that are still worth a try. */
  get #candidates(): HTMLSourceElement[] {
    return [...this.querySelectorAll<HTMLSourceElement>(':scope > source[src]')].filter((child) => {
      const { type, media } = child;
      return !this.#failed.has(child) && (!type || this.canPlayType(type)) && (!media || matchMedia(media).matches);
    });
  }

  /** If no child looks playable, the first is still tried, so that the page gets an error that says why. */
  get #nextCandidate(): HTMLSourceElement | undefined {
    return this.#candidates[0] ?? this.querySelector<HTMLSourceElement>(':scope > source[src]') ?? undefined;
  }

  /** After a failure before the metadata, tells the <source> child, and says whether another is being tried. */
  #tryNextSource(): boolean {
    const video = this.nativeEl;
    const child = this.#candidate;
    if (!child || video.readyState !== video.HAVE_NOTHING) return false;
    this.#failed.add(child);
    this.#candidate = undefined;
    const loading = this.#loading;
    child.dispatchEvent(new Event('error'));
    // The page's listener may have set another source.
    if (this.#loading !== loading) return true;
    if (!this.#candidates.length) return false;
    const { paused } = video;
    // Resetting the inner element rejects the promises of `play`, so it is left alone if it never got a source.
    if (video.currentSrc || video.hasAttribute('src')) this.#stop();
    else loading?.abort();
    this.#start();
    if (!paused) video.play().catch(() => {});
    return true;
  }

  #start(): void {
    const video = this.nativeEl;
    if (!this.isConnected || video.srcObject) return;
    this.#candidate = this.#object || this.hasAttribute('src') ? undefined : this.#nextCandidate;
    const href = this.#object ? '' : (this.#candidate ?? this).getAttribute('src');
    const url = (this.#currentSrc = href ? resolved(href) : '');
    const source = this.#object ?? url;
    if (!source) return;
    const { signal } = (this.#loading = new AbortController());
    const credentials = this.getAttribute('crossorigin') === 'use-credentials' ? 'include' : 'same-origin';
    const frameRate = Number(this.getAttribute('framerate'));
    if (this.#resumeAt) video.currentTime = this.#resumeAt;
    followTimeFragment(video, url, signal);
    const audioTracks = this.#audioTrackMenu;
    signal.addEventListener('abort', () => audioTracks.offer([]));

    const play = async () => {
      signal.addEventListener('abort', install());
      const options = { signal, credentials, audioTracks, frameRate: frameRate > 0 ? frameRate : undefined } as const;
      await playSource(video, source, { ...options, isAsked: this.#isAsked, latency: () => this.latency });
    };
    play().catch((cause: unknown) => {
      if (signal.aborted || video.error || this.#tryNextSource()) return;
      const error = cause instanceof VvcError ? cause : new VvcError('load-failed', String(cause), { cause });
      this.#error = toMediaError(error, video);
      // This also rejects the promises of `play`.
      video.pause();
      this.dispatchEvent(new Event('error'));
    });
  }

  #stop(): void {
    this.#error = null;
    if (!this.#loading) return;
    this.#loading.abort();
    this.#loading = undefined;
    this.nativeEl.removeAttribute('src');
    this.nativeEl.load();
  }
}

MediaTracksMixin(VvcVideoElement);
reflectThroughVideo(VvcVideoElement.prototype);

declare global {
  interface HTMLElementTagNameMap {
    'vvc-video': VvcVideoElement;
  }
}

if (globalThis.customElements && !customElements.get('vvc-video')) customElements.define('vvc-video', VvcVideoElement);
