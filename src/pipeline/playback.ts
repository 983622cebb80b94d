import { Subject } from 'rxjs';
import type { VvcDecoderConfig, VvcDecoderInit } from '../decoder/types.js';
import type { VvcError } from '../errors.js';
import { inherited } from '../compat/override.js';
import { showsPlaceholder } from '../mse/placeholder.js';
import { EPSILON, type StoredSample } from '../mse/sample-group.js';
import type { VvcSourceBuffer } from '../mse/vvc-source-buffer.js';
import type { Surface } from '../render/surface.js';
import { ClockGate, type Wait } from './clock-gate.js';
import { DecodeRun, type RunOutput } from './decode-run.js';
import { ElementFacade } from './element-facade.js';
import type { Decoder } from './feeder.js';
import { Governor } from './governor.js';
import { LayerControl } from './layer-control.js';
import type { Ports } from './output.js';
import { Screen } from './screen.js';
import { SpeedMeter } from './speed-meter.js';
import type { Request } from './timing.js';
import type { InstallOptions, LayerSelection, VvcStats } from './types.js';

/** What playback is built from. */
export interface Parts {
  createDecoder(init: VvcDecoderInit): Decoder;
  createSurface(video: HTMLVideoElement): Surface;
  options: InstallOptions;
}

const HAVE_CURRENT_DATA = 2;
/** Sound may start this long before the picture does. */
const START_GAP_SECONDS = 1;
/** The clock stops when a picture is this late, and runs again when pictures are ready this far ahead. */
const LATE_SECONDS = 0.02;
const RESUME_SECONDS = 0.15;
/** A tab that comes back has this long to catch up with its sound before the sound has to wait. */
const CATCH_UP_MILLISECONDS = 1500;

/** The state of one element while it plays one VVC source. The pipeline says when each of these things happens. */
export class Playback {
  readonly decoder: Decoder;
  readonly gate: ClockGate;
  /** Emits when a paused element should decode its picture anew. */
  readonly stale$ = new Subject<void>();
  readonly failure$ = new Subject<VvcError>();
  private readonly video: HTMLVideoElement;
  private readonly facade: ElementFacade;
  private readonly screen: Screen;
  private readonly governor = new Governor();
  private readonly layers = new LayerControl(this.governor);
  private readonly meter = new SpeedMeter();
  private readonly applied: LayerSelection = {};
  private request: Request = 'start';
  private requested = { at: 0, time: 0 };
  private run?: DecodeRun;
  private isStepping = false;
  private isOver = false;

  /** Works until `signal` aborts, and then leaves nothing behind. */
  constructor(
    private readonly source: VvcSourceBuffer,
    private readonly ports: Ports,
    private readonly parts: Parts,
    signal: AbortSignal,
  ) {
    const video = (this.video = source.video);
    const surface = parts.createSurface(video);
    this.gate = new ClockGate(video, signal);
    this.facade = new ElementFacade(video, () => source.track && [source.track.width, source.track.height], signal);
    this.screen = new Screen(video, surface, this.facade, ports);
    this.decoder = parts.createDecoder({
      output: (frame) => (this.run ? this.run.queue.fill(frame) : frame.close()),
      picture: (report) => this.run?.feeder.onPicture(report),
      damage: (error, timestamp) => this.screen.report({ type: 'damage', time: timestamp / 1e6, error }),
      error: (error) => this.failure$.next(error),
    });
    ports.canvas = surface.canvas;
    signal.addEventListener('abort', () => {
      this.stop();
      surface.destroy();
      ports.canvas = null;
      ports.speedCap$.next(Infinity);
    });
  }

  /** Whether the clock should be running, were it not for us. */
  get isPlaying(): boolean {
    return !this.video.paused && !this.video.ended;
  }

  /** Gets ready for a new run, or for none. The first call starts the workers. */
  prepare(request: Request): void {
    this.note(request);
    const { baseUrl, threads } = this.parts.options;
    const config: VvcDecoderConfig = { baseUrl, threads, outputOrder: 'decoding', preferVideoFrame: true };
    if (this.decoder.state === 'unconfigured') this.decoder.configure({ ...config, ...this.applied });
    this.step();
  }

  /** Serves a seek from the present run if that has the picture in hand. Says whether it has. */
  keepsRunForSeek(): boolean {
    const target = this.run && this.dueSample();
    if (!target || !this.run?.retarget(target)) return false;
    this.note('seek');
    this.step();
    return true;
  }

  /** The sample that a run should set out for, once the store has it. */
  findTarget(): StoredSample | undefined {
    const { video } = this;
    const { store } = this.source;
    const due = this.dueSample();
    if (due || inherited(video, 'seeking') || inherited(video, 'readyState') < HAVE_CURRENT_DATA) return due;
    // The browser is content though no sample is due: there is only sound here, or another codec.
    const next = store.sampleAfter(video.currentTime);
    if (next && next.time < video.currentTime + START_GAP_SECONDS) return next;
    return showsPlaceholder(video) ? (store.sampleBefore(video.currentTime) ?? next) : undefined;
  }

  /** Starts decoding towards a sample. Returns the function that cancels all of that work. */
  startRun(target: StoredSample, cause: Exclude<Request, 'rest'>): () => void {
    const run = (this.run = new DecodeRun(this.source.store, this.decoder, target, cause, this.output));
    return () => {
      this.run = undefined;
      run.close();
      if (this.decoder.state === 'configured') this.decoder.reset();
    };
  }

  select(selection: LayerSelection): void {
    const isNews = JSON.stringify(selection) !== JSON.stringify(this.layers.selection);
    this.layers.selection = selection;
    const { maxTemporalId = Infinity } = selection;
    this.run?.queue.discard(({ kind }) => (kind?.temporalId ?? 0) > maxTemporalId);
    if (isNews && this.run && !this.isPlaying) this.stale$.next();
  }

  /** Catches up with a change in the store. */
  review(): void {
    this.run?.review();
  }

  /** Feeds the decoder, draws what is due, and holds or frees the clock. It is harmless to call at any time. */
  step(isRefresh = false): void {
    const { video } = this;
    const time = video.currentTime;
    // The clock has jumped, and the event that says so is yet to come.
    const isAheadOfEvent = inherited(video, 'seeking') && Math.abs(time - this.requested.time) > EPSILON;
    if (this.isOver || isAheadOfEvent) return;
    // A listener of the page's has led back here.
    if (this.isStepping) return queueMicrotask(() => this.step());
    this.isStepping = true;
    try {
      this.advance(time, isRefresh);
      this.screen.announce();
      if (!this.isOver) this.steerClock(time);
    } finally {
      this.isStepping = false;
    }
  }

  /** Ends a spell of measuring, and lets the governor judge it. */
  measure(): VvcStats {
    const { decoder, facade, governor, layers, meter, run } = this;
    const { stats } = decoder;
    const spell = meter.cut(performance.now(), stats);
    if (spell && run?.shown) {
      layers.follow(run.shown.group);
      governor.observe({ ...spell, ...layers.spare, playbackRate: this.video.playbackRate });
      this.ports.speedCap$.next(governor.speedCap);
    }
    return {
      decodingSpeed: meter.decodingSpeed,
      decodedFrames: stats.decodedPictures,
      shownFrames: facade.shownFrames,
      droppedFrames: facade.droppedFrames,
      queueDepth: run?.queue.depth ?? 0,
      bufferedBytes: this.source.store.bytes,
      memoryBytes: stats.memoryBytes,
    };
  }

  /** Stops for good. The last picture and the clock stand still until the source changes. */
  halt(): void {
    this.stop();
    this.gate.shut();
  }

  private readonly output: RunOutput = {
    show: (slot) => this.screen.draw(slot, this.applied.maxTemporalId),
    countDropped: (frames) => (this.facade.droppedFrames += frames),
    report: (event) => this.screen.report(event),
  };

  private advance(time: number, isRefresh: boolean): void {
    const { run, gate, layers } = this;
    this.screen.followCodec();
    if (!run || this.decoder.state !== 'configured') return;
    const isInMotion = this.isPlaying && (!gate.wait || gate.wait === 'late');
    this.applyLayers(isInMotion && run.hasArrived);
    const rate = isInMotion ? this.video.playbackRate : 0;
    run.step({ time, rate, isRefresh }, layers.selection.maxTemporalId ?? Infinity);
  }

  private steerClock(time: number): void {
    const { video } = this;
    const wait = this.reasonToWait(time);
    const isSteady = !!this.run?.hasArrived && this.isPlaying && inherited(video, 'readyState') > HAVE_CURRENT_DATA;
    this.meter.note(performance.now(), isSteady && showsPlaceholder(video), wait === 'late');
    if (this.showsStalePicture()) this.stale$.next();
    this.gate.set(wait);
  }

  private stop(): void {
    this.isOver = true;
    if (this.decoder.state !== 'closed') this.decoder.close();
  }

  private note(request: Request): void {
    this.request = request;
    this.requested = { at: performance.now(), time: this.video.currentTime };
  }

  /** The sample that should be on screen, within the sub-layers that the page has chosen. */
  private dueSample(): StoredSample | undefined {
    const { store } = this.source;
    const { maxTemporalId = Infinity } = this.layers.selection;
    const due = store.sampleAt(this.video.currentTime);
    let sample = due;
    while (sample?.kind && sample.kind.temporalId > maxTemporalId) sample = store.sampleAt(sample.time - 2 * EPSILON);
    return sample ?? due;
  }

  private applyLayers(isInMotion: boolean): void {
    const { applied, layers } = this;
    const { outputLayerSet } = layers;
    const maxTemporalId = layers.maxTemporalId(isInMotion);
    if (outputLayerSet === applied.outputLayerSet && maxTemporalId === applied.maxTemporalId) return;
    this.decoder.setOptions({ ...Object.assign(applied, { outputLayerSet, maxTemporalId }) });
  }

  private reasonToWait(time: number): Wait | undefined {
    const { request, run, video } = this;
    const isNative = !showsPlaceholder(video);
    if (request === 'rest' || (isNative && (run?.hasArrived || !this.source.store.sampleAt(time)))) return undefined;
    if (!run?.hasArrived) {
      if (request !== 'catch-up') return request;
      return this.isPlaying && performance.now() > this.requested.at + CATCH_UP_MILLISECONDS ? 'late' : undefined;
    }
    if (!this.isPlaying || this.decoder.decodeQueueSize === 0) return undefined;
    return run.feeder.owed < time + (this.gate.wait === 'late' ? RESUME_SECONDS : -LATE_SECONDS) ? 'late' : undefined;
  }

  /** Whether a paused element shows a rendition that has been replaced, or a neighbour of a frame that was skipped. */
  private showsStalePicture(): boolean {
    const { run } = this;
    if (!run?.hasArrived || !run.shown || this.isPlaying) return false;
    const due = this.dueSample();
    if (!due || due === run.shown || due === run.target || run.queue.expects(due)) return false;
    return Math.abs(due.time - run.shown.time) < EPSILON || this.governor.droppedSubLayers > 0;
  }
}
