// TargetOlsIdx and Htid, of the general decoding process.

import { isLeading, isRandomAccess } from '../bitstream/nal-unit.js';
import type { ParsedPicture } from '../bitstream/picture-reader.js';
import type { Opi, OutputLayerSet, Vps } from '../bitstream/syntax/vps.js';
import { checkLimit, LIMITS } from '../limits.js';
import type { Admission } from './layer.js';
import type { SequenceOptions, WithheldReason } from './types.js';

/** The output layer set that the options name, else the one that an OPI unit names, else the highest. Empty ones do not count. */
export function chooseOutputLayerSet({ outputLayerSets }: Vps, options: SequenceOptions, opi: Opi): OutputLayerSet {
  const named = outputLayerSets[options.outputLayerSet ?? opi.opi_ols_idx ?? -1];
  return named?.layers.length ? named : outputLayerSets.findLast(({ layers }) => layers.length)!;
}

/**
 * Decides which layers and sub-layers are decoded, and which picture of an access unit is output: that of the highest
 * output layer. Until that layer has started and has pictures to show, another one stands in for it.
 */
export class LayerSelection {
  opi: Opi = {};
  /** The layers of the wanted set; the last is the one to output. */
  private wanted: OutputLayerSet['layers'] = [];
  /** The layers of the set that was last output, which run on during a handover. */
  private outgoing: OutputLayerSet['layers'] = [];
  /** Whether the wanted layer has yet to give a picture, or has given one whose leading pictures may follow. */
  private handover?: 'waiting' | 'leading';
  private maxTemporalId = Infinity;

  /** Forgets what has been output. */
  reset(): void {
    this.wanted = this.outgoing = [];
  }

  /** Prepares for the pictures of an access unit. `isRunning` tells whether a layer is within a sequence. */
  begin(pictures: ParsedPicture[], options: SequenceOptions, isRunning: (layerId: number) => boolean): void {
    this.maxTemporalId = options.maxTemporalId ?? Math.max((this.opi.opi_htid_plus1 ?? Infinity) - 1, 0);
    const vps = pictures.find(({ context }) => context?.vps)?.context?.vps;
    const lowest = pictures.find(({ context }) => context);
    if (!lowest && this.wanted.length) return;
    const before = this.wanted.at(-1)?.id;
    this.wanted = vps
      ? chooseOutputLayerSet(vps, options, this.opi).layers
      : [{ id: (lowest ?? pictures[0]).layerId, sublayers: Infinity }];
    checkLimit('The number of layers to decode', this.wanted.length, LIMITS.layers);
    const { id } = this.wanted.at(-1)!;
    if (id !== before) this.handover = isRunning(id) ? undefined : 'waiting';
  }

  /** Whether any pictures of a layer are decoded. */
  includes(layerId: number): boolean {
    const isIt = ({ id }: { id: number }) => id === layerId;
    return this.wanted.some(isIt) || (!!this.handover && this.outgoing.some(isIt));
  }

  /** Why a picture is not to be decoded, if it is not. */
  exclusion({ layerId, temporalId, type, context }: ParsedPicture): WithheldReason | undefined {
    if (!this.includes(layerId)) return 'outside-output-layer-set';
    // A layer that is there only to be predicted from may not be needed in full.
    const sublayers = this.handover ? Infinity : this.wanted.find(({ id }) => id === layerId)!.sublayers;
    const isNeeded = temporalId < sublayers || (isRandomAccess(type) && !context?.ph.ph_recovery_poc_cnt);
    return isNeeded && temporalId <= this.maxTemporalId ? undefined : 'above-max-temporal-id';
  }

  /** Picks the picture to output from those of the access unit. */
  pick(admissions: Admission[]): Admission | undefined {
    const { id } = this.wanted.at(-1)!;
    // What is left of a damaged picture may share an access unit with a whole one.
    const own = admissions.find(({ picture }) => picture.layerId === id && picture.context);
    if (this.handover === 'leading' && own && !isLeading(own.picture.type)) this.handover = undefined;
    // Where order counts start again without it, the wanted layer has ended.
    const [{ flag, picture }] = admissions;
    if (!own && flag?.noOutputBeforeRecovery && picture.context?.ph.ph_poc_msb_cycle_present_flag === 0)
      this.handover = 'waiting';
    if (!this.handover) this.outgoing = this.wanted;
    if (!own || own.withheld) return this.handover && admissions.findLast(({ withheld }) => !withheld);
    this.handover &&= 'leading';
    return own;
  }
}
