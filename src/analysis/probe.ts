import { NalType } from '../bitstream/nal-unit.js';
import { profileName } from '../bitstream/profile.js';
import { CHROMA_FORMATS } from '../bitstream/syntax/sps.js';
import { VvcError, type VvcErrorCode } from '../errors.js';
import { Sequence, type SequenceSettings } from '../sequence/sequence.js';
import type { CodedPicture, Step } from '../sequence/steps.js';
import { describeStream, type StreamDescription } from '../sequence/stream-description.js';
import type { PictureReport, Presentation } from '../sequence/types.js';
import { listMatrices, type ProbedMatrix } from './matrices.js';
import { describeSlice, type ProbedSlice, type RefinementTool, toolsBarredByScaling } from './picture-facts.js';

/** One VPS, SPS and PPS under every id. */
const MAX_EARLY_SETS = 96;

/** All that the headers tell of one picture. */
export interface ProbedPicture extends PictureReport {
  /** The index of its access unit in decoding order, skipped ones included. */
  accessUnit: number;
  /** Empty unless it is decoded. */
  slices: ProbedSlice[];
  barredByScaling: RefinementTool[];
  /** The index in `scalingLists` of the matrices in force; absent when quantisation is flat. */
  scalingList?: number;
}

/** All that the headers tell of a stream. The format is that of its first parameter sets. */
export interface Probe extends Presentation {
  /** RFC 6381 codec string. */
  codec: string;
  profile?: string;
  tier?: 'Main' | 'High';
  /** Such as "5.1". */
  level?: string;
  width: number;
  height: number;
  chromaFormat: string;
  bitDepth: number;
  frameRate?: number;
  subLayers: number;
  /** Each with the size of its first picture, and the layers that it predicts from. */
  layers: { id: number; width: number; height: number; references: number[] }[];
  /** The ids of the layers in each. The last of them is the one that is output. */
  outputLayerSets: number[][];
  /** Each distinct set of 28 matrices that a picture uses. */
  scalingLists: ProbedMatrix[][];
  damage: { accessUnit: number; code: VvcErrorCode; message: string }[];
  /** In decoding order. */
  pictures: ProbedPicture[];
}

/** Reads the headers of a stream, one access unit at a time, and decodes no samples. */
export class Prober {
  private readonly sequence: Sequence<number>;
  private readonly pictures: ProbedPicture[] = [];
  private readonly damage: Probe['damage'] = [];
  /** By their content, since a stream may send the same ones again and again. */
  private readonly scalingLists = new Map<string, { index: number; matrices: ProbedMatrix[] }>();
  /** The VPS, SPS and PPS units that came before the stream could be described. */
  private earlySets: Uint8Array[] = [];
  private description?: StreamDescription;
  private accessUnits = 0;

  /** `onStep` hears of all that a decoder would do. */
  constructor(
    settings?: SequenceSettings,
    private readonly onStep?: (step: Step<number>) => void,
  ) {
    this.sequence = new Sequence(settings);
  }

  /** Takes the next access unit and gives its pictures. Throws for an unsupported profile or an exceeded limit. */
  push(nalUnits: readonly Uint8Array[]): ProbedPicture[] {
    this.describe(nalUnits);
    const start = this.pictures.length;
    const decoded: CodedPicture[] = [];
    for (const step of this.sequence.push(nalUnits, this.accessUnits++)) {
      this.onStep?.(step);
      if (step.kind === 'decode') decoded.push(step.picture);
      else if (step.kind === 'report')
        this.add(step.report, step.tag, step.report.decoded ? decoded.shift() : undefined);
      else if (step.kind === 'damage') {
        this.damage.push({ accessUnit: step.tag, code: step.error.code, message: step.error.message });
      }
    }
    return this.pictures.slice(start);
  }

  /** What is known so far. `fourCc` is the container's name for the codec. */
  result(fourCc = 'vvc1'): Probe {
    const { description, pictures, damage } = this;
    if (!description) {
      throw new VvcError(damage[0]?.code ?? 'missing-reference', damage[0]?.message ?? 'The stream has no SPS and PPS');
    }
    const { sps, vps, profileTierLevel: ptl, width, height, frameRate, presentation } = description;
    const layerIds = [...new Set(pictures.map(({ layerId }) => layerId))].sort((a, b) => a - b);
    const layers = layerIds.map((id) => {
      const { width = 0, height = 0 } = pictures.find(({ layerId, width }) => layerId === id && width) ?? {};
      const references = vps?.layers.find((layer) => layer.id === id)?.references ?? [];
      return { id, width, height, references: references.map((reference) => reference.id) };
    });
    return {
      codec: description.codec.replace('vvc1', fourCc),
      profile: ptl && profileName(ptl.general_profile_idc),
      tier: ptl && (ptl.general_tier_flag ? 'High' : 'Main'),
      level: ptl && `${ptl.general_level_idc >> 4}.${Math.floor((ptl.general_level_idc & 15) / 3)}`,
      width,
      height,
      chromaFormat: CHROMA_FORMATS[sps.sps_chroma_format_idc],
      bitDepth: sps.BitDepth,
      frameRate,
      ...presentation,
      subLayers: description.maxTemporalId + 1,
      layers,
      outputLayerSets: vps?.outputLayerSets.map((set) => set.layers.map(({ id }) => id)) ?? [layerIds.slice(0, 1)],
      scalingLists: [...this.scalingLists.values()].map(({ matrices }) => matrices),
      damage,
      pictures,
    };
  }

  private describe(nalUnits: readonly Uint8Array[]): void {
    if (this.description) return;
    const sets = nalUnits.filter((unit) => unit[1] >> 3 >= NalType.VPS && unit[1] >> 3 <= NalType.PPS);
    if (!sets.length) return;
    this.description = describeStream([...this.earlySets, ...nalUnits]);
    this.earlySets = [...this.earlySets, ...sets.map((unit) => unit.slice())].slice(-MAX_EARLY_SETS);
  }

  private add(report: PictureReport, accessUnit: number, coded?: CodedPicture): void {
    const picture: ProbedPicture = {
      ...report,
      accessUnit,
      slices: coded?.slices.map((slice) => describeSlice(slice, coded)) ?? [],
      barredByScaling: coded ? toolsBarredByScaling(coded) : [],
    };
    if (coded?.scalingList) {
      const matrices = listMatrices(coded.scalingList);
      const key = JSON.stringify(matrices);
      const entry = this.scalingLists.get(key) ?? { index: this.scalingLists.size, matrices };
      this.scalingLists.set(key, entry);
      picture.scalingList = entry.index;
    }
    this.pictures.push(picture);
  }
}
