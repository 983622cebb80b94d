import { extractRbsp, isSlice, parseNalHeader } from '../../bitstream/nal-unit.js';
import { ParameterSets } from '../../bitstream/parameter-sets.js';
import { readPictures } from '../../bitstream/picture-reader.js';
import { ParameterSetCarrier } from '../../containers/parameter-set-carrier.js';
import type { Demuxed, VideoTrack } from '../../containers/types.js';
import { requireVideo, sizeOf } from '../../containers/video-track.js';
import { type AccessUnitKind, AccessUnitClassifier } from '../../sequence/access-unit-kind.js';
import { describeStream, type StreamDescription } from '../../sequence/stream-description.js';
import { LENGTH_SIZE, vvcFormat } from '../mp4/vvc-sample-entry.js';
import type { ByteSpan, Notify } from '../types.js';
import type { Picture, PictureSource } from './picture-track.js';
import { escapedLength, sliceDataOf } from './slice-data.js';

const NAL_HEADER_SIZE = 2;

function lengthPrefixed(nalUnits: readonly Uint8Array[]): Uint8Array {
  // Every byte is written below, and the pool makes small samples cheap.
  const data = Buffer.allocUnsafe(sizeOf({ nalUnits }) + LENGTH_SIZE * nalUnits.length);
  let at = 0;
  for (const nalUnit of nalUnits) {
    data.set(nalUnit, (at = data.writeUInt32BE(nalUnit.length, at)));
    at += nalUnit.length;
  }
  return data;
}

function findSliceData(nalUnits: readonly Uint8Array[], sets: ParameterSets): ByteSpan[] {
  const slices = readPictures(nalUnits, sets).flatMap(({ slices, fault }) => {
    if (fault) throw fault;
    return slices;
  });
  return sliceDataOf(nalUnits, LENGTH_SIZE, (nalUnit) => {
    if (!isSlice(parseNalHeader(nalUnit)?.type ?? Infinity)) return undefined;
    return escapedLength(nalUnit, NAL_HEADER_SIZE + extractRbsp(nalUnit).length - slices.shift()!.data.length);
  });
}

function typeOf({ isRandomAccess, nalType, sps }: AccessUnitKind): Picture['type'] {
  if (isRandomAccess && sps) return nalType === 'GDR' ? nalType : 'IRAP';
  return nalType === 'RASL' ? nalType : undefined;
}

/** The VVC pictures among what a demuxer finds. Each random-access point gets all the parameter sets in force. */
export class VvcPictures implements PictureSource {
  readonly coding = 'vvc';
  readonly pictures: AsyncGenerator<Picture>;
  /** What the parameter sets say at the random-access point with the highest level so far. */
  description?: StreamDescription;
  hasMendedTimes = false;
  private parameterSets: Uint8Array[] = [];
  private describedSps?: AccessUnitKind['sps'];
  private container?: VideoTrack;
  private readonly size = { width: 0, height: 0 };

  constructor(
    items: AsyncIterable<Demuxed[]>,
    private readonly findsSliceData: boolean,
    private readonly notify: Notify,
  ) {
    this.pictures = this.read(items);
  }

  readonly format = () => vvcFormat(this.description!, this.parameterSets, { ...this.container!, ...this.size });

  private async *read(batches: AsyncIterable<Demuxed[]>): AsyncGenerator<Picture> {
    const [carrier, classifier, sets] = [new ParameterSetCarrier(), new AccessUnitClassifier(), new ParameterSets()];
    let [points, hasSound] = [0, false];
    for await (const batch of batches) {
      for (const item of batch) {
        if (item.kind === 'damage') throw item.error;
        if (item.kind === 'warning') {
          this.hasMendedTimes ||= item.warning.code === 'mended-times';
          this.notify(item.warning.message);
        } else if (item.kind === 'tracks') {
          if (!this.container) hasSound = !!item.tracks.audio;
          else if (item.tracks.audio && !hasSound) this.notify('Sound that joins after the start is left out');
          const video = requireVideo(item.tracks);
          this.container ??= video;
        }
        if (item.kind !== 'video') continue;

        const { presentationTime, duration } = item.sample;
        const nalUnits = carrier.complete(item.sample.nalUnits);
        const unit = classifier.classify(nalUnits);
        const type = unit && typeOf(unit);
        if (type === 'IRAP' || type === 'GDR') {
          points++;
          this.describe(unit!, nalUnits, carrier);
        }
        if (unit?.sps) this.measure(unit);
        // Pictures that are left out at the start may lack what their headers refer to.
        const isKept = points > (type === 'RASL' ? 1 : 0);
        if (this.findsSliceData && !isKept) readPictures(nalUnits, sets);
        const sliceData = this.findsSliceData && isKept ? findSliceData(nalUnits, sets) : undefined;
        const [poc, recoveryPoc] = unit ? [unit.poc, unit.poc + unit.recoveryPocCount] : [];
        yield { data: lengthPrefixed(nalUnits), presentationTime, duration, type, poc, recoveryPoc, sliceData };
      }
    }
  }

  private describe({ sps }: AccessUnitKind, nalUnits: Uint8Array[], carrier: ParameterSetCarrier): void {
    if (sps === this.describedSps) return;
    this.describedSps = sps;
    const description = describeStream(nalUnits, 'vvi1');
    const levelOf = (of?: StreamDescription) => (of ? (of.profileTierLevel?.general_level_idc ?? 0) : -1);
    if (levelOf(description) <= levelOf(this.description)) return;
    this.description = description;
    this.parameterSets = carrier.nalUnits;
  }

  private measure({ width, height, sps }: AccessUnitKind): void {
    this.size.width = Math.max(this.size.width, width);
    this.size.height = Math.max(this.size.height, height << sps!.sps_field_seq_flag);
  }
}
