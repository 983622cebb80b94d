import type { Observable } from 'rxjs';
import type { VvcError } from '../errors.js';
import type { FlagReason, PictureReport, PictureType } from '../sequence/types.js';
import type { VvcWarningCode } from '../warnings.js';

/** The settings of `install` and of the `attach…` functions. */
export interface InstallOptions {
  /** The folder that holds the worker script and the wasm file, where they are not beside this module. */
  baseUrl?: string | URL;
  /** Cores to decode on. The default follows the machine. */
  threads?: number;
  /** Whether to add the film grain that a stream describes. Default: true, for as long as the machine keeps up. */
  filmGrain?: boolean;
  /** Whether to keep the machine's measured decoding speed between visits, in `localStorage`. Default: false. */
  remember?: boolean;
}

/** The settings of the `attach…` functions for players. */
export interface AdapterOptions extends InstallOptions {
  /**
   * What to play when a manifest offers both VVC and a codec of the browser's. `auto` takes VVC for as long as the
   * machine keeps up, and is the default for hls.js. Without it, the other players choose for themselves.
   */
  prefer?: 'auto' | 'vvc' | 'native';
}

/** The layers to show. A field that is left out goes to the highest value that the machine keeps up with. */
export interface LayerSelection {
  /** Index of the output layer set. */
  outputLayerSet?: number;
  /** Highest sub-layer to decode. */
  maxTemporalId?: number;
}

/** A frame that has just been drawn on the canvas. */
export interface ShownFrame {
  /** Presentation time in seconds, on the timeline of the element's `currentTime`. */
  time: number;
  duration: number;
  width: number;
  height: number;
  poc: number;
  layerId: number;
}

/** A picture that went to the decoder, in decoding order. It runs ahead of the screen. */
export interface PictureEvent extends PictureReport {
  type: 'picture';
  time: number;
}

/** An IRAP or GDR picture went to the decoder. */
export interface RandomAccessEvent {
  type: 'random-access';
  time: number;
  nalType: PictureType;
  layerId: number;
  /** NoOutputBeforeRecoveryFlag. */
  noOutputBeforeRecovery: boolean;
  /** Why the flag has its value. */
  reason: FlagReason;
  /** What brought the player to this picture; `playback` when decoding simply ran into it. */
  cause: 'start' | 'seek' | 'gap' | 'catch-up' | 'switch' | 'playback';
}

/** Decoding moved from one rendition to another. */
export interface SwitchEvent {
  type: 'switch';
  /** Presentation time of the new rendition's random-access picture. */
  time: number;
  /** Whether every picture of the new rendition could be decoded. */
  seamless: boolean;
  /** Frames that neither rendition supplied, during which the last picture holds. */
  framesLost: number;
}

/** The picture on screen has a new size. */
export interface SizeEvent {
  type: 'size';
  time: number;
  width: number;
  height: number;
}

/** The layer on screen or the limit on sub-layers changed. */
export interface LayersEvent {
  type: 'layers';
  time: number;
  /** nuh_layer_id of the picture on screen. */
  layerId: number;
  /** Highest sub-layer that is being decoded. */
  maxTemporalId: number;
}

/** A fault in the stream. After `damage` playback carries on; after `error` it has stopped. */
export interface FaultEvent {
  type: 'damage' | 'error';
  time: number;
  error: VvcError;
}

/** Something was left out or mended, and playback carries on. Each message comes once for a source. */
export interface WarningEvent {
  type: 'warning';
  time: number;
  code: VvcWarningCode;
  message: string;
}

/** Why a source plays in the codec that it does. */
export type CodecReason = 'only-choice' | 'preferred' | 'player-choice' | 'too-slow' | 'encrypted' | 'failed';

/** A source that offers VVC has begun to play, or has changed between VVC and a codec of the browser's. */
export interface CodecEvent {
  type: 'codec';
  time: number;
  codec: 'vvc' | 'native';
  reason: CodecReason;
}

/** What `events$` reports. Each `time` is in seconds on the timeline of the element's `currentTime`. */
export type VvcEvent =
  PictureEvent | RandomAccessEvent | SwitchEvent | SizeEvent | LayersEvent | FaultEvent | WarningEvent | CodecEvent;

/** What `stats$` reports. Counts run from the start of the element's current source. */
export interface VvcStats {
  /** Pictures that the decoder gets through in a second of work, lately; 0 until measured. */
  decodingSpeed: number;
  decodedFrames: number;
  shownFrames: number;
  /** Frames that came due and were not shown. */
  droppedFrames: number;
  /** Frames that are being decoded or wait for their time. */
  queueDepth: number;
  /** Coded video held for the element's source buffers. */
  bufferedBytes: number;
  /** Size of the decoder's WebAssembly memories. */
  memoryBytes: number;
  /** Seconds from a picture's arrival to the screen. Only for a direct live stream in `<vvc-video>`. */
  delay?: number;
}

/** Something to attach to a bug report. It is plain JSON, and no URL in it has a query string. */
export interface VvcReport {
  version: string;
  /** The user agent string. */
  browser: string;
  /** Whether the page is cross-origin isolated. */
  isIsolated: boolean;
  /** These four are absent until the element has played VVC, and then are of its latest VVC source. */
  threads?: number;
  drawing?: { painter: 'page' | 'worker'; usesGpu: boolean; isHdr: boolean; colourSpace?: string };
  stream?: { codec?: string; width: number; height: number; bitDepth: number; chromaFormat: string };
  stats?: VvcStats;
  /** The latest, oldest first, without `picture` events. An error is given as its `code` and `message`. */
  events: Record<string, string | number | boolean>[];
}

/** The VVC side of one video element. It outlives changes of source, and its observables never end. */
export interface VvcOutput {
  /** Where the pictures are drawn, or null while the element has no VVC source. */
  readonly canvas: HTMLCanvasElement | null;
  /** Emits straight after each frame is drawn. */
  readonly frames$: Observable<ShownFrame>;
  readonly events$: Observable<VvcEvent>;
  /** Emits twice a second while the element has a VVC source. */
  readonly stats$: Observable<VvcStats>;
  /** Chooses the layers to show, in place of the last choice. `setLayers({})` leaves both to the player. */
  setLayers(selection: LayerSelection): void;
  /** How playback stands just now. */
  report(): VvcReport;
}
