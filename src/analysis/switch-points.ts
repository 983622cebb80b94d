import { nameOfSet, parameterSetName } from '../bitstream/parameter-sets.js';
import type { VvcError } from '../errors.js';
import { collocatedOf } from '../sequence/reference-lists.js';
import type { PictureFormat } from '../sequence/resampling.js';
import { Sequence } from '../sequence/sequence.js';
import type { CodedPicture } from '../sequence/steps.js';
import type { PictureReport, PictureType } from '../sequence/types.js';

/** What the pictures after a random-access point take from before it, and how they are coded. */
interface Carried {
  /** The order counts of earlier pictures that they predict from, less that of the point. */
  references: Set<number>;
  /** The names of earlier adaptation parameter sets that they use. */
  adaptationSets: Set<string>;
  /** Whether one of them has an earlier picture as its collocated picture. */
  collocated: boolean;
  /** The tools in RASL pictures that turn a small mismatch in a reference into visible damage. */
  unsafeTools: Set<'DMVR' | 'wrap-around'>;
}

/** A random-access point of a rendition, as a place to leave it and a place to enter it. */
export interface SwitchPoint extends PictureFormat, Carried {
  /** Seconds of presentation time since the first picture, so that the clocks of containers need not agree. */
  time: number;
  nalType: PictureType;
  /** ph_pic_order_cnt_lsb. */
  pocLsb: number;
  /** The pictures before it that are still in the buffer, by their order count less its own. */
  inHand: Map<number, PictureFormat>;
}

/** Finds the switch points in the lowest layer of one rendition, from its access units in decoding order. */
export class SwitchPointFinder {
  /** Every random-access point but the one at which decoding starts. */
  readonly points: SwitchPoint[] = [];
  /** The format of the first picture. */
  format?: PictureFormat;
  private readonly sequence = new Sequence<number>({ outputLayerSet: 0, outputOrder: 'decoding' });
  private readonly buffer = new Map<number, CodedPicture>();
  private startTime?: number;
  private start?: CodedPicture;
  private readonly sentSinceStart = new Set<string | undefined>();

  constructor(private readonly onDamage: (error: VvcError) => void) {}

  push(nalUnits: readonly Uint8Array[], time: number): void {
    const before = [...this.buffer.values()];
    let picture: CodedPicture | undefined;
    let report: PictureReport | undefined;
    for (const step of this.sequence.push(nalUnits, time)) {
      if (step.kind === 'decode') this.buffer.set(step.picture.id, (picture = step.picture));
      else if (step.kind === 'release') this.buffer.delete(step.id);
      else if (step.kind === 'damage') this.onDamage(step.error);
      else if (step.kind === 'report' && step.report.decoded) report = step.report;
    }
    if (picture && report?.flagReason) this.addPoint(picture, report.nalType, time - (this.startTime ??= time), before);
    for (const nalUnit of nalUnits) this.sentSinceStart.add(parameterSetName(nalUnit));
    if (picture && report && this.points.length) this.noteCarried(picture, report.nalType);
  }

  private addPoint(picture: CodedPicture, nalType: PictureType, time: number, before: CodedPicture[]): void {
    const { sps, pps, ph } = picture;
    this.format ??= { sps, pps };
    if (this.start) {
      this.points.push({
        time,
        nalType,
        sps,
        pps,
        pocLsb: ph.ph_pic_order_cnt_lsb,
        inHand: new Map(before.map(({ poc, sps, pps }) => [poc - picture.poc, { sps, pps }])),
        references: new Set(),
        adaptationSets: new Set(),
        collocated: false,
        unsafeTools: new Set(),
      });
    }
    this.start = picture;
    this.sentSinceStart.clear();
  }

  private noteCarried(picture: CodedPicture, nalType: PictureType): void {
    const point = this.points.at(-1)!;
    const start = this.start!;
    // Ids grow in decoding order.
    const isEarlier = (reference?: { id: number }) => !!reference && reference.id < start.id;
    for (const { header, references } of picture.slices) {
      for (const list of references)
        for (const { poc } of list.filter(isEarlier)) point.references.add(poc - start.poc);
      point.collocated ||= isEarlier(collocatedOf(references, header, picture));
      if (nalType !== 'RASL' || !references[0].length) continue;
      if (!picture.ph.ph_dmvr_disabled_flag && references[1].length) point.unsafeTools.add('DMVR');
      if (picture.pps.pps_ref_wraparound_enabled_flag) point.unsafeTools.add('wrap-around');
    }
    for (const name of adaptationSetsOf(picture)) if (!this.sentSinceStart.has(name)) point.adaptationSets.add(name);
  }
}

/** The names, as `parameterSetName` gives them, of the adaptation parameter sets that a picture uses. */
function adaptationSetsOf({ ph, lmcs, scalingList, slices }: CodedPicture): string[] {
  const names: string[] = [];
  for (const { header, alfChroma, alfCcCb, alfCcCr } of slices) {
    for (const id of header.sh_alf_aps_id_luma) names.push(nameOfSet('ALF APS', id));
    if (alfChroma) names.push(nameOfSet('ALF APS', header.sh_alf_aps_id_chroma));
    if (alfCcCb) names.push(nameOfSet('ALF APS', header.sh_alf_cc_cb_aps_id));
    if (alfCcCr) names.push(nameOfSet('ALF APS', header.sh_alf_cc_cr_aps_id));
  }
  if (lmcs) names.push(nameOfSet('LMCS APS', ph.ph_lmcs_aps_id));
  if (scalingList) names.push(nameOfSet('scaling list APS', ph.ph_scaling_list_aps_id));
  return names;
}
