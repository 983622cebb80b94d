import type { VvcError } from '../errors.js';
import type { ContainerPresentation } from '../sequence/container-presentation.js';
import type { Orientation } from '../sequence/types.js';
import type { Warning } from '../warnings.js';

export type ContainerFormat = 'mp4' | 'mpeg-ts' | 'matroska' | 'flv' | 'annex-b';

/**
 * One VVC access unit with its times, in seconds. A demuxer gives what the container says, and NaN where it says
 * nothing. After the `Timeline` they are all there, and can be trusted.
 */
export interface VideoSample {
  /** NAL units without start codes or lengths. A sample entry's parameter sets lead each sample that can start decoding. */
  nalUnits: Uint8Array[];
  presentationTime: number;
  decodeTime: number;
  duration: number;
  /** The place in the input that its times come from, in bytes. It is the same wherever reading began. */
  position?: number;
  /** The container says that its clock may jump here. */
  isDiscontinuous?: boolean;
}

/** One audio frame, timed like a video sample. Priming frames have negative times. */
export interface AudioSample {
  data: Uint8Array;
  presentationTime: number;
  duration: number;
}

/** A subtitle or a piece of timed metadata, as the container has it. A duration of NaN lasts until the next. */
export interface TextSample extends AudioSample {
  /** The `id` of a subtitle track. Without one it is metadata: an event if it has `event`, and otherwise an ID3 tag. */
  trackId?: number;
  /** What names the message of an emsg box. */
  event?: { schemeIdUri: string; value: string; id: number };
}

/** An entry of an edit list that shows media, in seconds. Empty edits are the gaps between these. */
export interface Edit {
  /** Its span on the timeline of the movie. */
  start: number;
  end: number;
  /** The time of the samples that are shown at `start`. Demuxers time samples so that the two agree in a first edit. */
  mediaStart: number;
  /** Seconds of media in a second; 0 holds one picture. */
  rate: number;
}

/** What the container says about its VVC track. */
export interface VideoTrack extends ContainerPresentation {
  /** RFC 6381 codec string. */
  codec: string;
  edits?: Edit[];
}

/** A track as fragmented MP4 describes it. */
export interface Mp4Track {
  kind: 'video' | 'audio';
  /** The whole sample entry box. */
  sampleEntry: Uint8Array;
  /** Ticks in a second. */
  timescale: number;
  /** Seconds by which the track's samples may precede time 0. An edit list carries this. */
  leadIn: number;
  orientation?: Orientation;
}

/** How plain samples are written. Channels are interleaved. */
export interface PcmFormat {
  encoding: 'int' | 'uint' | 'float' | 'alaw' | 'ulaw' | 'aes3';
  bits: number;
  isLittleEndian?: boolean;
}

/** An audio track. Its sample entry is empty if it has none that a browser could take. */
export interface AudioTrack extends Mp4Track {
  kind: 'audio';
  /** RFC 6381 codec string; or `mp2`, `mp3`, `vorbis`, `pcm`, or the container's own name for the format. */
  codec: string;
  channels: number;
  sampleRate: number;
  /**
   * A letter for each channel, where they are not in the order of WAVE: `L`, `R` and `C` in front, `l` and `r` around,
   * `S` behind, `E` for low frequencies, and `-` for padding.
   */
  speakers?: string;
  /** In seconds, where all frames are equally long and do not say so. */
  frameDuration?: number;
  /** AAC that came in LATM. Its samples are raw frames, as any others. */
  isLatm?: boolean;
  pcm?: PcmFormat;
  /** What a decoder must be told first, as WebCodecs describes it: for AAC, FLAC and Vorbis. */
  config?: Uint8Array;
  edits?: Edit[];
}

/** One of the sound tracks that a container lists. */
export interface AudioChoice {
  id: number;
  codec: string;
  label: string;
  /** As the container writes it; empty if it does not say. */
  language: string;
  isDefault: boolean;
  isPlayable: boolean;
  isChosen: boolean;
}

/** A subtitle track. Its codec is the container's own name for the format. */
export type SubtitleTrack = Omit<AudioChoice, 'isPlayable' | 'isChosen'>;

/** The first VVC track, the chosen audio track and all the subtitles. */
export interface Tracks {
  video?: VideoTrack;
  audio?: AudioTrack;
  audioChoices?: AudioChoice[];
  subtitles?: SubtitleTrack[];
  /** The name of a video codec other than VVC, when the container has that in place of VVC. */
  otherVideoCodec?: string;
}

/** What a demuxer finds. Tracks come before their samples, and again whenever they may have changed. */
export type Demuxed =
  | { kind: 'tracks'; tracks: Tracks }
  | { kind: 'video'; sample: VideoSample }
  | { kind: 'audio'; sample: AudioSample }
  | { kind: 'text'; sample: TextSample }
  /** Some bytes were lost or made no sense, and demuxing goes on after them. */
  | { kind: 'damage'; error: VvcError }
  /** The samples that follow are for one entry of an edit list. Only those in this span are to be seen or heard. */
  | { kind: 'edit'; start: number; end: number }
  /** Something was left out or mended. */
  | { kind: 'warning'; warning: Warning };

/** Receives what a demuxer finds, during the call that completes it. */
export type DemuxSink = (item: Demuxed) => void;

/** Turns bytes into samples. A fault that it cannot pass over is thrown as a `VvcError`. */
export interface Demuxer {
  /** Takes the next bytes, cut anywhere. Samples are views of them, so they must not change afterwards. */
  push(chunk: Uint8Array): void;
  /** Says that the input has ended, which completes the last sample. */
  end(): void;
}

/** A demuxer for a container whose samples can be found, and timed, from any position. */
export interface SeekableDemuxer extends Demuxer {
  /** A new demuxer for the bytes from `position` on, which knows the headers that this one has read. */
  fork(position: number, sink: DemuxSink): Demuxer;
}

/** Settings of the demuxers. */
export interface DemuxOptions {
  /** Annex B: pictures a second, where the stream has no timing of its own. Default: 25. */
  frameRate?: number;
  /** MPEG-TS: a time in seconds near the first sample, which settles how often the 33-bit clock has wrapped. */
  nearTime?: number;
  /** The `id` of the sound track to read. Default: the one that is marked so, else the first; of those that can be played. */
  audioTrackId?: number;
  /** Default: all but encrypted sound. */
  canPlayAudio?: (codec: string) => boolean;
  /** The input is shown as it comes, so tracks that are slow to show themselves are not waited for. */
  isLive?: boolean;
}

/** Bytes that can be read from any position: a file, a Blob or a URL. */
export interface ByteSource {
  /** The length in bytes, if it can be known. */
  size(): Promise<number | undefined>;
  /** The bytes from `position` to the end, fetched as they are consumed. Leaving the loop stops the transfer. */
  read(position: number): AsyncIterable<Uint8Array>;
}

/** An opened file. Its times start at about 0, whatever the container's clock says. */
export interface MediaFile {
  readonly format: ContainerFormat;
  readonly tracks: Tracks & { video: VideoTrack };
  /** In seconds. An estimate where the container does not say, and NaN where there is nothing to estimate from. */
  readonly duration: number;
  /**
   * Demuxes to the end of the file, a batch at a time, from a random-access point early enough to yield the picture
   * at `time`, or from the first byte without `time`. The first item gives the tracks.
   */
  read(time?: number): AsyncGenerator<Demuxed[]>;
}
