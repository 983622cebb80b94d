/** Which layers to decode and where decoding may start. Each can change between access units. */
export interface SequenceOptions {
  /** Index of the output layer set. Default: the one that an OPI unit names, else the highest. */
  outputLayerSet?: number;
  /** Highest sub-layer to decode. Default: the one that an OPI unit names, else all. */
  maxTemporalId?: number;
  /** HandleCraAsCvsStartFlag. */
  craAsStart?: boolean;
  /** HandleGdrAsCvsStartFlag. */
  gdrAsStart?: boolean;
  /** Add the film grain that the stream describes to output pictures. */
  filmGrain?: boolean;
}

/** A colour description in the code points of ITU-T H.273, where 2 means unspecified. */
export interface ColourDescription {
  primaries: number;
  transfer: number;
  matrix: number;
  fullRange: boolean;
  /** Chroma420LocType, 0 to 5. */
  chromaLocation: number;
}

/** How to turn a picture for display, in the terms of WebCodecs: it is rotated, and then flipped. */
export interface Orientation {
  /** Degrees clockwise. */
  rotation: 0 | 90 | 180 | 270;
  /** Whether left and right change places. */
  flip: boolean;
}

/** How to show a picture, from its VUI and SEI messages. */
export interface Presentation {
  colour: ColourDescription;
  /** Width and height of one sample; 1:1 when the stream does not say. */
  sampleAspectRatio: readonly [number, number];
  /** Absent when the stream does not say. */
  orientation?: Orientation;
  /** The brightest that the content gets, or else its mastering display, in cd/m². Absent when the stream does not say. */
  peakLuminance?: number;
  /** What became of the film grain that the stream describes. Absent when it describes none. */
  filmGrain?: 'added' | 'left-out' | 'unsupported';
}

/** A name of nal_unit_type for a picture. */
export type PictureType = 'TRAIL' | 'STSA' | 'RADL' | 'RASL' | 'IDR_W_RADL' | 'IDR_N_LP' | 'CRA' | 'GDR';

/** Why NoOutputBeforeRecoveryFlag has its value. */
export type FlagReason = 'idr' | 'first-in-layer' | 'after-end-of-sequence' | 'handled-as-start' | 'continues-sequence';

/** Why a picture is not output. */
export type WithheldReason =
  | 'awaiting-random-access'
  | 'rasl-after-start'
  | 'gdr-recovering'
  | 'above-max-temporal-id'
  | 'outside-output-layer-set'
  | 'not-output-layer'
  | 'pic-output-flag'
  | 'hidden'
  | 'missing-parameter-set'
  | 'missing-reference'
  | 'damaged';

/** What became of one coded picture. */
export interface PictureReport {
  poc: number;
  layerId: number;
  temporalId: number;
  nalType: PictureType;
  /** Size after cropping; 0 when its parameter sets are missing. */
  width: number;
  height: number;
  decoded: boolean;
  output: boolean;
  /** NoOutputBeforeRecoveryFlag, for IRAP and GDR pictures. */
  noOutputBeforeRecovery?: boolean;
  flagReason?: FlagReason;
  withheld?: WithheldReason;
}
