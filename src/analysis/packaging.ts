import { SAME_TIME } from '../containers/timeline/entry.js';
import type { VideoSample, VideoTrack } from '../containers/types.js';
import { describeLeniently } from '../containers/video-track.js';
import { AccessUnitClassifier } from '../sequence/access-unit-kind.js';
import type { StreamDescription } from '../sequence/stream-description.js';
import { peakBitRate, type SegmentSize } from './bit-rate.js';

/** Playlists round their durations, and so their bit rates. */
const RATE_TOLERANCE = 1.02;
/** In bits a second: the most that sound in another playlist is taken to add. */
const SOUND_ALLOWANCE = 1_536_000;

/** What a manifest says of a rendition. */
export interface Claims {
  format: 'hls' | 'dash';
  codecs?: string;
  resolution?: { width: number; height: number };
  bandwidth?: number;
  /** In seconds: EXT-X-TARGETDURATION, or minBufferTime. */
  window?: number;
  hasSeparateSound?: boolean;
  isIndependent?: boolean;
}

/** A media segment, by its place among all the bytes of its rendition. */
export interface SegmentPlace {
  position: number;
  bytes: number;
}

/** A segment that has a picture. `start` is in seconds since the first picture. */
interface MeasuredSegment extends SegmentPlace {
  start: number;
  startsGroup: boolean;
}

/** Measures one rendition, from its samples in decoding order. */
export class PackagingSurvey {
  readonly segments: MeasuredSegment[] = [];
  readonly size = { width: 0, height: 0 };
  /** At the random-access point with the highest level. */
  description?: StreamDescription;
  /** Whether a segment after the first opens with a picture that needs the one before. */
  hasOpenSegments = false;
  end = 0;
  private readonly classifier = new AccessUnitClassifier();
  private origin?: number;
  private next = 0;
  private isInFirstGroup = false;

  /** `places` may grow, so long as each is there before the samples in it. */
  constructor(private readonly places: readonly SegmentPlace[]) {}

  push({ nalUnits, decodeTime, duration, position = NaN }: VideoSample): void {
    const unit = this.classifier.classify(nalUnits);
    // After the timeline, decode times count the time on screen from the first picture that is shown.
    const start = decodeTime - (this.origin ??= decodeTime);
    this.end = start + duration;
    let place;
    while (this.places[this.next]?.position <= position) place = this.places[this.next++];
    if (place) this.segments.push(Object.assign(place, { start, startsGroup: !!unit?.isRandomAccess }));
    if (!unit?.sps) return;

    if (place || unit.isRandomAccess) this.isInFirstGroup = !!place && this.segments.length > 1;
    this.hasOpenSegments ||= this.isInFirstGroup && (unit.nalType === 'RASL' || unit.recoveryPocCount > 0);
    this.size.width = Math.max(this.size.width, unit.width);
    this.size.height = Math.max(this.size.height, unit.height << unit.sps.sps_field_seq_flag);
    const description = unit.isRandomAccess ? describeLeniently(nalUnits) : undefined;
    const levelOf = (of?: StreamDescription) => of?.profileTierLevel?.general_level_idc ?? -1;
    if (levelOf(description) > levelOf(this.description)) this.description = description;
  }

  get sizes(): SegmentSize[] {
    return this.segments.map(({ bytes, start }, i) => ({
      bytes,
      seconds: (this.segments[i + 1]?.start ?? this.end) - start,
    }));
  }
}

const showTime = (seconds: number) => `${seconds.toFixed(3)} s`;

function cutFaults({ segments }: PackagingSurvey): string[] {
  const cut = segments.filter(({ startsGroup }) => !startsGroup);
  if (!cut.length) return [];
  const count = `${cut.length} of its ${segments.length} segments`;
  return [`${count} do not start at a random-access point, the first at ${showTime(cut[0].start)}`];
}

function resolutionFaults({ size, description }: PackagingSurvey, claims: Claims, track?: VideoTrack): string[] {
  const { resolution } = claims;
  if (!resolution) return [];
  const [across, down] = track?.sampleAspectRatio ?? description?.presentation.sampleAspectRatio ?? [1, 1];
  const isRight = [size, track?.crop ?? size].some(
    ({ width, height }) =>
      height === resolution.height && [width, Math.round((width * across) / down)].includes(resolution.width),
  );
  const name = claims.format === 'hls' ? 'RESOLUTION' : 'Its size';
  const [said, real] = [resolution, size].map(({ width, height }) => `${width}x${height}`);
  return isRight ? [] : [`${name} is ${said}, but the pictures are ${real}`];
}

/** The sample entry, profile, tier and level are compared. What follows them is optional. */
function codecFaults({ description }: PackagingSurvey, { codecs, format }: Claims, track?: VideoTrack): string[] {
  if (!description) return [];
  const real = description.codec.replace('vvc1', track?.codec.slice(0, 4) ?? 'vvc1');
  const said = codecs?.split(/\s*,\s*/).find((codec) => /^vv[ci]1/.test(codec));
  const [saidFields, realFields] = [said, real].map((codec) => codec?.split('.', 3).join());
  if (saidFields === realFields) return [];
  return [
    `${format === 'hls' ? 'CODECS' : '@codecs'} ${said ? `is ${said}` : 'is missing'}, but the stream is ${real}`,
  ];
}

/** The least rate at which every run of segments arrives within its own length and `buffer` seconds more. */
function sustainedBitRate(segments: readonly SegmentSize[], buffer: number): number {
  const suffices = (rate: number) => {
    let backlog = 0;
    return segments.every(
      ({ bytes, seconds }) => (backlog = Math.max(backlog + 8 * bytes - rate * seconds, 0)) <= rate * buffer,
    );
  };
  let [low, high] = [0, 2 ** 40];
  while (high - low > 1) {
    const middle = (low + high) / 2;
    if (suffices(middle)) high = middle;
    else low = middle;
  }
  return high;
}

function bandwidthFaults(
  { sizes }: PackagingSurvey,
  { bandwidth, window, format, hasSeparateSound }: Claims,
): string[] {
  if (!sizes.length || bandwidth === undefined) return [];
  const longest = sizes.reduce((most, { seconds }) => Math.max(most, seconds), 0);
  const peak = Math.ceil(peakBitRate(sizes, format === 'hls' ? (window ?? longest) : longest));
  const least = format === 'hls' ? peak : sustainedBitRate(sizes, window ?? longest);
  const said = `${format === 'hls' ? 'BANDWIDTH' : '@bandwidth'} is ${bandwidth}`;
  if (bandwidth * RATE_TOLERANCE < least) return [`${said}, but its segments need ${least} bits a second`];
  const isExcessive = bandwidth > 2 * peak + (hasSeparateSound ? SOUND_ALLOWANCE : 0);
  return isExcessive ? [`${said}, but its segments peak at ${peak} bits a second`] : [];
}

/** What is wrong with the segments of one rendition, and with what its manifest says of it. */
export function packagingFaults(survey: PackagingSurvey, claims?: Claims, track?: VideoTrack): string[] {
  if (!claims) return cutFaults(survey);
  const isFalselyIndependent = claims.isIndependent && survey.hasOpenSegments;
  return [
    ...cutFaults(survey),
    ...(isFalselyIndependent ? ['EXT-X-INDEPENDENT-SEGMENTS is claimed, but segments need those before them'] : []),
    ...resolutionFaults(survey, claims, track),
    ...codecFaults(survey, claims, track),
    ...bandwidthFaults(survey, claims),
  ];
}

/** The first time at which only one of two renditions starts a segment, while both go on. */
export function firstUnsharedCut(a: PackagingSurvey, b: PackagingSurvey): number | undefined {
  const end = Math.min(a.end, b.end) - SAME_TIME;
  for (let i = 0; ; i++) {
    const [one, other] = [a, b].map(({ segments }) => segments[i]?.start ?? Infinity);
    if (Math.min(one, other) > end) return undefined;
    if (Math.abs(one - other) > SAME_TIME) return Math.min(one, other);
  }
}
