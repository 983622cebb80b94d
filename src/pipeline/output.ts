import { BehaviorSubject, Subject, type Observable } from 'rxjs';
import { checkOptions } from '../decoder/config.js';
import { VvcError } from '../errors.js';
import type { ReferenceRequest } from '../mse/reference-request.js';
import type { ReadSample } from '../mse/sample-reader.js';
import type { CaptionHost } from '../text/caption-host.js';
import type { Warning } from '../warnings.js';
import type { LayerSelection, ShownFrame, VvcEvent, VvcOutput, VvcStats } from './types.js';

/** Everything that passes between an element's pipeline and the page or a player adapter. */
export class Ports {
  canvas: HTMLCanvasElement | null = null;
  /** Called before the page gets the canvas. */
  keepCanvasCurrent?: () => void;
  readonly frames$ = new Subject<ShownFrame>();
  readonly events$ = new Subject<VvcEvent>();
  readonly stats$ = new Subject<VvcStats>();
  readonly layers$ = new BehaviorSubject<LayerSelection>({});
  /** An adapter emits here before its player appends the first segment after a discontinuity. */
  readonly discontinuities$ = new Subject<void>();
  /** See `speedCapOf`. */
  readonly speedCap$ = new BehaviorSubject(Infinity);
  /** Set by an adapter that can load the segments before one that was appended. */
  loadReferences?: (request: ReferenceRequest) => Observable<ReadSample[]>;
  /** Set by an adapter that may be able to carry on after an error, in another codec. It says whether it does. */
  recover?: (error: VvcError) => boolean;
  /** Set while a direct live stream plays. See `VvcStats.delay`. */
  delay?: () => number | undefined;
  /** Set by an adapter whose player has a way with captions. */
  captions?: CaptionHost;
  readonly output = publicSideOf(this);
  /** The messages of the warnings about the present source. */
  private readonly warned = new Set<string>();

  constructor(private readonly video: HTMLMediaElement) {
    video.addEventListener('emptied', () => this.warned.clear());
  }

  /** Tells the page and the console of something that was left out or mended, unless they know already. */
  warn({ code, message }: Warning, time = this.video.currentTime): void {
    if (this.warned.has(message)) return;
    this.warned.add(message);
    console.warn('vvc-player: %s', message);
    this.events$.next({ type: 'warning', time, code, message });
  }
}

function publicSideOf(ports: Ports): VvcOutput {
  return {
    get canvas() {
      ports.keepCanvasCurrent?.();
      return ports.canvas;
    },
    frames$: ports.frames$.asObservable(),
    events$: ports.events$.asObservable(),
    stats$: ports.stats$.asObservable(),
    setLayers({ outputLayerSet, maxTemporalId }) {
      checkOptions({ outputLayerSet, maxTemporalId });
      ports.layers$.next({ outputLayerSet, maxTemporalId });
    },
  };
}

const portsByElement = new WeakMap<HTMLMediaElement, Ports>();

/** The ports of an element, made on first use. */
export function portsOf(video: HTMLMediaElement): Ports {
  let ports = portsByElement.get(video);
  if (!ports) portsByElement.set(video, (ports = new Ports(video)));
  return ports;
}

/** The canvas, observables and layer control of a video element. It may be called before the element has a source. */
export function outputOf(element: HTMLMediaElement | { readonly nativeEl: HTMLMediaElement }): VvcOutput {
  const video = element && 'nativeEl' in Object(element) ? Reflect.get(element, 'nativeEl') : element;
  if (!(video instanceof HTMLMediaElement))
    throw new VvcError('invalid-call', 'outputOf takes a <video> or <vvc-video>');
  return portsOf(video).output;
}
