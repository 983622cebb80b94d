import { AccessUnitClassifier, type AccessUnitKind } from '../../sequence/access-unit-kind.js';
import { spsDifferences } from '../../sequence/rendition-switch.js';
import type { VideoSample } from '../types.js';
import { MAX_REORDER } from '../video-track.js';
import type { PictureEntry } from './entry.js';

/** Enough order counts to span any group of pictures. */
const REMEMBERED_COUNTS = 128;
/** Puts a picture straight after another. */
const JUST_AFTER = 1e-6;

/** Reads from the bitstream where each sample belongs in output order. */
export class OutputOrder {
  private readonly classifier = new AccessUnitClassifier();
  private sequence = 0;
  /** Those of the latest readable pictures of the sequence. Empty until a random-access point has come. */
  private counts: number[] = [];
  private lastOrder = 0;
  /** The last two readable pictures, as they came. */
  private latest: { unit: AccessUnitKind; time: number }[] = [];

  /** `parameterSets` are for a stream that is joined after it has sent its own. */
  constructor(parameterSets: readonly Uint8Array[] = []) {
    this.classifier.classify(parameterSets);
  }

  /** Takes the next sample in decoding order. */
  place(sample: VideoSample): PictureEntry {
    const unit = this.classifier.classify(sample.nalUnits);
    const isReadable = !!unit?.sps && (unit.isRandomAccess || this.counts.length > 0);
    const order = (this.lastOrder = isReadable ? this.count(unit, sample) : this.guess(sample));
    const maxReorder = (isReadable ? unit.maxReorder : undefined) ?? MAX_REORDER;
    return { kind: 'video', sample: { ...sample }, unit, sequence: this.sequence, order, maxReorder };
  }

  private count(unit: AccessUnitKind, { presentationTime }: VideoSample): number {
    if (this.startsSequence(unit)) {
      this.sequence++;
      this.counts = [];
      this.latest = [];
    }
    if (this.counts.push(unit.poc) > REMEMBERED_COUNTS) this.counts.shift();
    this.latest = [{ unit, time: presentationTime }, ...this.latest.slice(0, 1)];
    return unit.poc;
  }

  /** Besides the starts that H.266 marks, streams get spliced with no end of sequence, and lose pictures. */
  private startsSequence({ startsSequence, isRandomAccess, poc, sps }: AccessUnitKind): boolean {
    const { counts, latest } = this;
    if (startsSequence || !counts.length || counts.includes(poc)) return true;
    const overtaken = counts.reduce((sum, count) => sum + Number(count > poc), 0);
    if (!isRandomAccess) return overtaken > MAX_REORDER;
    return overtaken > 0 || spsDifferences(latest[0].unit.sps!, sps!).length > 0;
  }

  /** Orders an undecodable picture by its timestamp, so that it does not disturb the others. */
  private guess({ presentationTime }: VideoSample): number {
    const [last, earlier] = this.latest;
    const countsPerSecond = earlier ? (last.unit.poc - earlier.unit.poc) / (last.time - earlier.time) : NaN;
    const order = last ? last.unit.poc + (presentationTime - last.time) * countsPerSecond : presentationTime;
    return Number.isFinite(order) ? order : this.lastOrder + JUST_AFTER;
  }
}
