import { BehaviorSubject, Subject } from 'rxjs';
import { checkOptions } from '../decoder/config.js';
import { VvcError } from '../errors.js';
import type { Warning } from '../warnings.js';
import type { LayerSelection, ShownFrame, VvcEvent, VvcOutput, VvcStats } from '../pipeline/types.js';
import { watchCodec } from './codec-events.js';
import { Reporter } from './reporter.js';

/**
 * The internal side of an element's `VvcOutput`. It carries playback's reports, and the page's and the host's settings.
 */
export class Outlet {
  canvas: HTMLCanvasElement | null = null;
  /** The canvas that the page was last given. It changes before the page gets it. */
  readonly givenCanvas$ = new BehaviorSubject<HTMLCanvasElement | null>(null);
  readonly frames$ = new Subject<ShownFrame>();
  readonly events$ = new Subject<VvcEvent>();
  readonly stats$ = new Subject<VvcStats>();
  readonly layers$ = new BehaviorSubject<LayerSelection>({});
  /** An adapter emits here before its player appends the first segment after a discontinuity. */
  readonly discontinuities$ = new Subject<void>();
  /** See `speedCapOf`. */
  readonly speedCap$ = new BehaviorSubject(Infinity);
  readonly reporter = new Reporter(this.events$, this.stats$);
  readonly output = publicSideOf(this);
  /** The messages of the warnings about the present source. */
  private readonly warned = new Set<string>();

  constructor(private readonly video: HTMLMediaElement) {
    video.addEventListener('emptied', () => this.warned.clear());
    watchCodec(
      video as HTMLVideoElement,
      () => !!this.canvas,
      (event) => this.events$.next(event),
    );
  }

  /** Warns the page and the console that something was left out or repaired, once for each source and message. */
  warn({ code, message }: Warning, time = this.video.currentTime): void {
    if (this.warned.has(message)) return;
    this.warned.add(message);
    console.warn('vvc-player: %s', message);
    this.events$.next({ type: 'warning', time, code, message });
  }
}

function publicSideOf(outlet: Outlet): VvcOutput {
  return {
    get canvas() {
      if (outlet.givenCanvas$.value !== outlet.canvas) outlet.givenCanvas$.next(outlet.canvas);
      return outlet.canvas;
    },
    frames$: outlet.frames$.asObservable(),
    events$: outlet.events$.asObservable(),
    stats$: outlet.stats$.asObservable(),
    report: () => outlet.reporter.report(),
    setLayers({ outputLayerSet, maxTemporalId }) {
      checkOptions({ outputLayerSet, maxTemporalId });
      outlet.layers$.next({ outputLayerSet, maxTemporalId });
    },
  };
}

const outletByElement = new WeakMap<HTMLMediaElement, Outlet>();

/** The outlet of an element, made on first use. */
export function outletOf(video: HTMLMediaElement): Outlet {
  let outlet = outletByElement.get(video);
  if (!outlet) outletByElement.set(video, (outlet = new Outlet(video)));
  return outlet;
}

/** The canvas, observables and layer control of a video element. It may be called before the element has a source. */
export function outputOf(element: HTMLMediaElement | { readonly nativeEl: HTMLMediaElement }): VvcOutput {
  const video = element && 'nativeEl' in Object(element) ? Reflect.get(element, 'nativeEl') : element;
  if (!(video instanceof HTMLMediaElement))
    throw new VvcError('invalid-call', 'outputOf takes a <video> or <vvc-video>');
  return outletOf(video).output;
}
