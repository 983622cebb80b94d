import { CustomVideoElement } from 'custom-media-element';
import { MediaTracksMixin, type AudioTrackList, type VideoRenditionList } from 'media-tracks';
import { playOnceAttached } from '../src/compat/early-play.js';
import { videoArguments$ } from '../src/shell/video-arguments.js';
import { AudioTrackMenu, type AudioTrackHost } from './element/audio-track-menu.js';
import { adoptCueStyles } from './element/cue-styles.js';
import { reflectThroughVideo } from './element/reflect.js';
import { RenditionMenu, type RenditionHost } from './element/rendition-menu.js';
import { DEFAULT_LATENCY, PREFERENCES, type Fetch, type SourceSettings } from './element/settings.js';
import { createShadowTree } from './element/shadow-tree.js';
import { canPlayType, isBytes, resolved, SourceLoader } from './element/source-loader.js';
import { followTrackChildren } from './element/track-children.js';

export { attachVideo, type VideoOptions } from './element/attach-video.js';

const RELOADING_ATTRIBUTES = ['src', 'crossorigin', 'framerate'];
const SIZE_ATTRIBUTES = ['width', 'height'];
/** A page may set these before the element is defined. */
const OWN_PROPERTIES = ['config', 'fetch', 'keys', 'latency', 'prefer'];

/** `<vvc-video>`: a video element that also plays VVC, from HLS, DASH, files and direct live streams. */
export class VvcVideoElement extends CustomVideoElement {
  /** Those of `<video>`, and `framerate`. */
  static override get observedAttributes(): string[] {
    return [...super.observedAttributes, ...SIZE_ATTRIBUTES, 'framerate'];
  }

  /** The sound tracks that can be played. Enabling one switches to it. */
  declare readonly audioTracks: AudioTrackList;
  /** The renditions of an HLS or DASH source. Selecting one keeps to it, and a `selectedIndex` of -1 adapts again. */
  declare readonly videoRenditions: VideoRenditionList;

  #applySize?: () => void;
  #followTracks?: () => void;
  /** While it is in the page, functions that take a video take it too. */
  #passingForVideo?: { unsubscribe(): void };
  /** Where playback stood when the element left the page. */
  #resumeAt = 0;
  #config: Record<string, unknown> | null = null;
  #fetch: Fetch | null = null;
  #keys: Readonly<Record<string, string>> | null = null;
  /** A rate that was set before the inner element got its source, which resets it. */
  #earlyRate?: number;
  /** How often the page has called `pause`. */
  #pauses = 0;
  #announcedRates = '1,1';
  readonly #loader: SourceLoader;

  constructor() {
    super();
    this.#applySize = createShadowTree(this);
    // In WebKit the list of tracks reads the inner element, and the base class would build one if there were none yet.
    const audioTracks = new AudioTrackMenu(this as unknown as AudioTrackHost);
    const renditions = new RenditionMenu(this as unknown as RenditionHost);
    const video = this.shadowRoot!.querySelector('video')!;
    this.#loader = new SourceLoader(video, { element: this, settings: () => this.#settings, audioTracks, renditions });
    this.#followTracks = followTrackChildren(this.shadowRoot!.querySelector('slot')!, video);
    this.shadowRoot!.addEventListener('slotchange', () => (this.#followTracks!(), this.#start()));
    for (const type of ['addtrack', 'change']) video.textTracks.addEventListener(type, () => adoptCueStyles(this));
    for (const type of CustomVideoElement.Events) video.addEventListener(type, this);
    for (const name of OWN_PROPERTIES.filter((name) => Object.hasOwn(this, name))) {
      const value = Reflect.get(this, name);
      Reflect.deleteProperty(this, name);
      Reflect.set(this, name, value);
    }
  }

  /** Takes a Blob, a File or a `ReadableStream` of bytes too, which then wins over `src`. */
  override get srcObject(): MediaProvider | null {
    return (this.#loader.object as MediaProvider | null) ?? this.nativeEl.srcObject;
  }

  override set srcObject(source: MediaProvider | ReadableStream<BufferSource> | null) {
    this.#loader.object = isBytes(source) ? source : null;
    this.nativeEl.srcObject = isBytes(source) ? null : source;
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

  /** What the next source plays if it offers both VVC and a codec of the browser's. Empty if the attribute says nothing. */
  get prefer(): 'auto' | 'vvc' | 'native' | '' {
    return PREFERENCES.find((name) => name === this.getAttribute('prefer')?.toLowerCase()) ?? '';
  }

  set prefer(value: 'auto' | 'vvc' | 'native' | '') {
    this.setAttribute('prefer', value);
  }

  /** The configuration of hls.js for the next source. Its member `streaming` goes to dash.js. */
  get config(): Record<string, unknown> | null {
    return this.#config;
  }

  set config(config: Record<string, unknown> | null) {
    this.#config = config ?? null;
  }

  /** Makes the requests of the next source, in place of the global `fetch`. */
  get fetch(): Fetch | null {
    return this.#fetch;
  }

  set fetch(replacement: Fetch | null) {
    this.#fetch = typeof replacement === 'function' ? replacement : null;
  }

  /** The keys of the next source, if it is under Common Encryption: from key id to key, both in hexadecimal. */
  get keys(): Readonly<Record<string, string>> | null {
    return this.#keys;
  }

  set keys(keys: Readonly<Record<string, string>> | null) {
    this.#keys = keys ?? null;
  }

  /** The instance of hls.js or dash.js that plays the present source, from `loadstart` on. */
  get api(): object | null {
    return this.#loader.player;
  }

  /** The `src` attribute, as a whole URL. */
  override get src(): string {
    return this.hasAttribute('src') ? resolved(this.getAttribute('src')!) : '';
  }

  override set src(url: string) {
    this.setAttribute('src', url);
  }

  override get currentSrc(): string {
    return this.#loader.currentSrc;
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
    return this.#loader.error ?? this.nativeEl.error;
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
    const { error, loading } = this.#loader;
    if (error) return Promise.reject(new DOMException(error.message, 'NotSupportedError'));
    const pauses = this.#pauses;
    return playOnceAttached(this.nativeEl, () => this.#loader.loading === loading && this.#pauses === pauses);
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
    return canPlayType(this.nativeEl, type);
  }

  /** Passes on the inner element's events. */
  override handleEvent(event: Event): void {
    // The base class also listens on the way down, before playback can keep an event back.
    if (event.eventPhase !== event.AT_TARGET) return;
    const { type } = event;
    if (type === 'loadstart' || type === 'loadedmetadata') this.#restoreRate(type === 'loadedmetadata');
    if (type === 'ratechange' && !this.#isNewRate()) return;
    if (type === 'error' && this.#loader.tryNextSource()) return;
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
    this.#start();
  }

  /** Frees the decoder and ends all downloads. */
  override disconnectedCallback(): void {
    super.disconnectedCallback();
    // An element that is only being moved is back by then.
    queueMicrotask(() => {
      if (this.isConnected) return;
      this.#passingForVideo?.unsubscribe();
      this.#passingForVideo = undefined;
      if (!this.#loader.loading) return;
      this.#resumeAt = this.nativeEl.currentTime;
      this.#loader.stop();
    });
  }

  get #settings(): SourceSettings {
    const frameRate = Number(this.getAttribute('framerate'));
    return {
      prefer: this.prefer || undefined,
      fetch: this.#fetch ?? undefined,
      keys: this.#keys ?? undefined,
      config: this.#config ?? undefined,
      frameRate: frameRate > 0 ? frameRate : undefined,
      latency: this.latency,
    };
  }

  #start(): void {
    if (this.isConnected && !this.#loader.loading) this.#loader.start(this.#resumeAt);
  }

  #reload(isAsked = false): void {
    this.#loader.reset(isAsked);
    this.#resumeAt = 0;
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
}

MediaTracksMixin(VvcVideoElement);
reflectThroughVideo(VvcVideoElement.prototype);

declare global {
  interface HTMLElementTagNameMap {
    'vvc-video': VvcVideoElement;
  }
}

if (globalThis.customElements && !customElements.get('vvc-video')) customElements.define('vvc-video', VvcVideoElement);
