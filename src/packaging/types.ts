import type { ByteSource } from '../containers/types.js';
import type { ContainerColour } from '../sequence/container-presentation.js';
import type { Orientation } from '../sequence/types.js';

/** A file to be packaged. Each of its tracks is read on its own, so it must be readable more than once. */
export interface InputFile {
  /** As messages call it. */
  name: string;
  source: ByteSource;
}

export type ByteSpan = readonly [start: number, end: number];

/** A sample as it is written. Times are in the ticks of its track, and the first picture is shown at 0. */
export interface Sample {
  data: Uint8Array;
  decodeTime: number;
  duration: number;
  compositionOffset: number;
  /** Set for a stream access point: 1 and 2 are closed, 3 has RASL pictures, and 4 is a GDR picture. */
  sapType?: 1 | 2 | 3 | 4;
  /** Set for a leading picture. Only the first kind predicts from before its random-access point. */
  leading?: 'RASL' | 'RADL';
  /** How many samples must be decoded after it, or before it if negative, until output is right. */
  rollDistance?: number;
  /** For a picture that is to be encrypted: where the data of its slices lie. */
  sliceData?: ByteSpan[];
  /** For an encrypted sample: its sample auxiliary information. */
  auxiliary?: Uint8Array;
}

/** Whether all that follows a sample can be decoded with nothing from before it. */
export const isSync = ({ sapType }: Pick<Sample, 'sapType'>): boolean => sapType === 1 || sapType === 2;

/** How the pictures of a track are coded and shown. */
export interface PictureFormat {
  /** RFC 6381 codec string. */
  codec: string;
  sampleEntry: Uint8Array;
  /** Of the largest picture, after cropping. */
  width: number;
  height: number;
  sampleAspectRatio: readonly [number, number];
  colour?: ContainerColour;
  orientation?: Orientation;
}

export type FrameRate = readonly [frames: number, seconds: number];

interface TrackBase {
  /** The name of its file. */
  source: string;
  timescale: number;
  /** In decoding order. They can be read once. */
  samples: AsyncGenerator<Sample>;
}

export interface PictureTrack extends TrackBase {
  kind: 'video';
  coding: 'vvc' | 'avc';
  frameRate: FrameRate;
  /** Holds for the samples that have been read so far. */
  format(): PictureFormat;
}

/** What a menu says of a track. */
export interface Listing {
  /** A BCP 47 tag; empty if unknown. */
  language: string;
  label: string;
}

export interface SoundTrack extends TrackBase, Listing {
  kind: 'audio';
  codec: string;
  sampleEntry: Uint8Array;
  channels: number;
  /** As the container writes it, which for MP4 and Matroska is ISO 639-2. */
  languageCode: string;
  /** The ticks at its start that only prime the decoder. An edit list cuts them. */
  leadIn: number;
}

export type Track = PictureTrack | SoundTrack;

export interface Subtitles extends Listing {
  source: string;
  webVtt: Uint8Array;
}

/** Bytes that are set aside until what goes before them is known. */
export interface Spool {
  readonly size: number;
  append(bytes: Uint8Array): void;
  /** Gives `opening` and then all of them, once. Each chunk lasts until the next is asked for. */
  drain(...opening: Uint8Array[]): Iterable<Uint8Array>;
}

/** Where the files of a package go. */
export interface Destination {
  write(name: string, chunks: Iterable<Uint8Array>): void;
  spool(): Spool;
}

/** Hears of whatever is left out, mended or assumed. */
export type Notify = (message: string) => void;
