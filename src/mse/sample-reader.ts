import { NalType, parseNalHeader } from '../bitstream/nal-unit.js';
import type { Demuxed, VideoSample, VideoTrack } from '../containers/types.js';
import { AccessUnitClassifier, type AccessUnitKind } from '../sequence/access-unit-kind.js';

/** A demuxed sample with what the store needs to know of it, still on the container's timeline. */
export interface ReadSample extends VideoSample {
  kind: AccessUnitKind | undefined;
  rendition: string;
  track: VideoTrack;
}

const FALLBACK_DURATION = 1 / 30;

/**
 * Identifies a rendition by a hash of its parameter sets, as players repeat initialisation segments. Empty without any.
 */
function renditionOf(nalUnits: readonly Uint8Array[]): string {
  const types: (number | undefined)[] = [NalType.SPS, NalType.PPS];
  let hash = 0;
  for (const nalUnit of nalUnits.filter((nalUnit) => types.includes(parseNalHeader(nalUnit)?.type))) {
    for (const byte of nalUnit) hash = (Math.imul(hash, 31) + byte) | 0;
  }
  return hash ? hash.toString(36) : '';
}

/** Reads the samples that follow one initialisation segment, in decoding order. */
export class SampleReader {
  private readonly classifier = new AccessUnitClassifier();
  private rendition = '';
  private duration = FALLBACK_DURATION;

  constructor(private readonly track: VideoTrack) {}

  read(sample: VideoSample): ReadSample {
    this.rendition ||= renditionOf(sample.nalUnits);
    if (sample.duration > 0) this.duration = sample.duration;
    const { rendition, track, duration } = this;
    return { ...sample, duration, kind: this.classifier.classify(sample.nalUnits), rendition, track };
  }
}

/** Reads the video samples of whole demuxed segments of one rendition. The first opens with its tracks. */
export function readSamples(items: readonly Demuxed[]): ReadSample[] {
  let reader: SampleReader | undefined;
  return items.flatMap((item) => {
    if (item.kind === 'tracks') reader ??= item.tracks.video && new SampleReader(item.tracks.video);
    return item.kind === 'video' && reader ? reader.read(item.sample) : [];
  });
}
