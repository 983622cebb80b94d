import { AccessUnitClassifier } from '../../sequence/access-unit-kind.js';
import { ParameterSetCarrier } from '../parameter-set-carrier.js';
import type { Demuxed, VideoSample } from '../types.js';

/** Absorbs the rounding of times. */
const SLACK = 1e-4;
/** How far past the target to look for a first audio sample, in seconds. */
const MAX_AUDIO_LAG = 5;
/** Sound is kept from this long before the picture, so that its decoder has settled by then. */
const AUDIO_PREROLL = 0.1;

/**
 * Takes items from before a target time, and keeps those from the last random-access point that yields the picture
 * there. It goes by the NAL units, since packagers mislabel such points.
 */
export class StartFinder {
  items: Demuxed[] = [];
  private readonly classifier = new AccessUnitClassifier();
  private readonly carrier: ParameterSetCarrier;
  private hasStart = false;
  private videoTime = -Infinity;
  private firstAudioTime?: number;

  /** `parameterSets` are those from the start of the file, for streams that do not repeat them. */
  constructor(
    private readonly target: number,
    private readonly hasAudio: boolean,
    parameterSets: Uint8Array[],
  ) {
    this.carrier = new ParameterSetCarrier(parameterSets);
  }

  /** Whether more items could change the outcome. */
  get needsMore(): boolean {
    const awaitsAudio = this.hasStart && this.hasAudio && this.firstAudioTime === undefined;
    return this.videoTime <= this.target + (awaitsAudio ? MAX_AUDIO_LAG : 0);
  }

  /** Whether `items` start early enough for the picture. */
  get isFound(): boolean {
    return this.hasStart;
  }

  /** Whether the sound only starts after the target. It may lie earlier in the file, or there may be none. */
  get missesSound(): boolean {
    return this.firstAudioTime !== undefined && this.firstAudioTime > this.target + SLACK;
  }

  push(item: Demuxed): void {
    if (item.kind === 'audio') this.firstAudioTime ??= item.sample.presentationTime;
    if (item.kind !== 'video') return void this.items.push(item);

    const sample = { ...item.sample, nalUnits: this.carrier.complete(item.sample.nalUnits) };
    this.videoTime = sample.decodeTime;
    const kind = this.classifier.classify(sample.nalUnits);
    if (
      kind?.isRandomAccess &&
      sample.presentationTime + kind.recoveryPocCount * sample.duration <= this.target + SLACK
    ) {
      this.startAt(sample);
    }
    this.items.push({ kind: 'video', sample });
  }

  private startAt({ decodeTime, presentationTime }: VideoSample): void {
    const audioStart = Math.min(decodeTime, presentationTime) - AUDIO_PREROLL;
    const tracks = this.items.findLast((item) => item.kind === 'tracks');
    this.items = this.items.filter(
      (item) =>
        item === tracks ||
        item.kind === 'warning' ||
        item.kind === 'text' ||
        (item.kind === 'audio' && item.sample.presentationTime + item.sample.duration > audioStart),
    );
    this.items.sort((a, b) => Number(b === tracks) - Number(a === tracks));
    this.hasStart = true;
  }
}
