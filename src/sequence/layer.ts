// The decoding process for a coded picture, as far as it needs no samples, with the reference picture marking process
// and the process for generating unavailable reference pictures.

import { attempt } from '../bitstream/attempt.js';
import { ensure, inRange } from '../bitstream/bit-reader.js';
import { MAX_DPB_SIZE } from '../bitstream/hrd.js';
import { isRandomAccess, NalType } from '../bitstream/nal-unit.js';
import type { PictureContext } from '../bitstream/picture-header.js';
import type { ParsedPicture } from '../bitstream/picture-reader.js';
import type { Sps } from '../bitstream/syntax/sps.js';
import { VvcError } from '../errors.js';
import { PictureOrder } from './picture-order.js';
import { FORCED_START, type LayerPosition, randomAccessFlag, type RandomAccessFlag } from './random-access.js';
import { activeReferences, buildLists, type KnownPicture, type ListEntry } from './reference-lists.js';
import { spsDifferences } from './rendition-switch.js';
import { isWithinScalingLimits } from './resampling.js';
import type { CodedSlice } from './steps.js';
import type { SequenceOptions, WithheldReason } from './types.js';

/** How many pictures, with samples or without, a layer keeps track of. */
const MAX_KNOWN_PICTURES = 4 * MAX_DPB_SIZE;

/** All the entries of all slices' lists. `flat` takes many times as long. */
function entriesOf(lists: ListEntry[][][]): ListEntry[] {
  const entries: ListEntry[] = [];
  for (const [list0, list1] of lists) entries.push(...list0, ...list1);
  return entries;
}

/** What a layer makes of one picture. */
export interface Admission {
  picture: ParsedPicture;
  known: KnownPicture;
  /** Order counts compare only between pictures of the same timeline. */
  timeline: number;
  flag?: RandomAccessFlag;
  /** Set when the picture is to be decoded. */
  slices?: CodedSlice[];
  /** The references to generate first. */
  standIns: KnownPicture[];
  /** Set unless its samples will be right. */
  withheld?: WithheldReason;
  fault?: VvcError;
}

/** What a layer needs to know besides the picture. */
interface Surroundings {
  options: SequenceOptions;
  /** Why the caller does not want the picture decoded. */
  exclusion?: WithheldReason;
  /** The layers that this one predicts from, by ilrp_idx, each with its picture in this access unit. */
  referenceLayers: { layer: Layer; admission?: Admission }[];
}

/** One layer of a stream: where its sequences start, its order counts and its reference pictures. */
export class Layer {
  position: LayerPosition = 'first';
  /** Its pictures that are marked as used for reference, and those that would be had they been decoded. */
  pictures: KnownPicture[] = [];
  private readonly order = new PictureOrder();
  private timeline = 0;
  private sps?: Sps;
  /** Whether any picture has been decoded since tuning in. */
  private hasDecoded = false;
  private dropsRasl = false;
  /** The references of the last CRA picture were lost, which matters only if RASL pictures follow. */
  private lostRaslReferences = false;
  /** RpPicOrderCntVal of the GDR picture that started the sequence. */
  private recoveryPoc = -Infinity;

  constructor(private readonly nextId: () => number) {}

  /** Forgets all pictures, and decodes no more until a random-access point. */
  stop(position: LayerPosition = 'first'): void {
    if (position === 'first') this.hasDecoded = false;
    this.position = position;
    this.pictures = [];
  }

  /** Takes the layer's next picture in decoding order. */
  admit(picture: ParsedPicture, surroundings: Surroundings): Admission {
    const { context, type } = picture;
    const { referenceLayers, exclusion } = surroundings;
    const isUnfounded = referenceLayers.some(({ layer }) => layer.position === 'first');
    if (isUnfounded || exclusion === 'outside-output-layer-set') this.stop();

    // A dependent layer takes its order count from the layers below.
    const below = referenceLayers.find(({ admission }) => admission?.picture.context)?.admission;
    const pocOf = (starts: boolean) => below?.known.poc ?? (context ? this.order.of(context, starts) : 0);
    const flag = isRandomAccess(type) ? this.flagOf(picture, pocOf(false), surroundings.options) : undefined;
    const starts = !!flag?.noOutputBeforeRecovery;
    const known: KnownPicture = { id: this.nextId(), poc: pocOf(starts) };
    if (context) this.order.record(picture, context, known.poc);
    this.timeline = below?.timeline ?? (starts ? known.id : this.timeline);
    const admission: Admission = { picture, known, timeline: this.timeline, flag, standIns: [] };

    // While a layer below recovers, this one can only be recovering too.
    const isRecovering = starts ? type === NalType.GDR : known.poc < this.recoveryPoc;
    const isOnDirtyBase = !isRecovering && below?.withheld === 'gdr-recovering';
    if (exclusion === 'outside-output-layer-set') admission.withheld = exclusion;
    else if (isUnfounded || isOnDirtyBase || (!starts && this.position !== 'within')) {
      if (!starts && this.position === 'after-end') {
        admission.fault = new VvcError('missing-reference', 'A sequence ends, and no random-access picture follows');
      }
      this.stop();
      admission.withheld = 'awaiting-random-access';
    } else {
      if (flag) this.enterPeriod(admission, starts);
      admission.withheld = this.prepareDecoding(admission, surroundings);
    }
    if (!admission.slices) known.absence = admission.withheld;
    if (this.position === 'within' && context && !context.ph.ph_non_ref_pic_flag) this.remember(known);
    return admission;
  }

  private flagOf(picture: ParsedPicture, poc: number, options: SequenceOptions): RandomAccessFlag {
    this.lostRaslReferences = false;
    const flag = randomAccessFlag(picture.type, this.position, options);
    if (flag.noOutputBeforeRecovery || picture.fault || this.canRunOnInto(picture, poc)) return flag;
    return FORCED_START;
  }

  /** Whether a CRA or GDR picture continues what has been decoded. If not, running on would give wrong pictures. */
  private canRunOnInto(picture: ParsedPicture, poc: number): boolean {
    const { sps, pps } = picture.context as PictureContext;
    if (this.differsFrom(sps) || this.pictures.some((known) => known.poc === poc)) return false;
    const entries = entriesOf(this.listsOf(picture, poc)).filter(({ kind }) => kind !== 'inter-layer');
    if (entries.some(({ picture }) => picture?.format && !isWithinScalingLimits(pps, picture.format.pps))) return false;
    if (picture.type === NalType.GDR) return entries.every(({ isActive, picture }) => !isActive || picture?.format);
    // Some entries may rightly be missing, in a stream whose upper sub-layers were taken out.
    this.lostRaslReferences = entries.length > 0 && entries.every(({ picture }) => !picture);
    return !this.lostRaslReferences;
  }

  private differsFrom(sps: Sps): boolean {
    return !this.sps || spsDifferences(this.sps, sps).length > 0;
  }

  private enterPeriod({ picture: { type, context }, known }: Admission, starts: boolean): void {
    if (type !== NalType.GDR) this.dropsRasl = starts;
    if (starts || type !== NalType.GDR) this.recoveryPoc = -Infinity;
    if (!starts) return;
    this.stop('within');
    this.sps = context?.sps;
    if (type === NalType.GDR && context) this.recoveryPoc = known.poc + context.ph.ph_recovery_poc_cnt;
  }

  /** Marks the references of a picture within a sequence, and gives it its slices if it can be decoded. */
  private prepareDecoding(
    admission: Admission,
    { exclusion, referenceLayers }: Surroundings,
  ): WithheldReason | undefined {
    const { picture, known, flag } = admission;
    const isRasl = picture.type === NalType.RASL;
    const interLayer = referenceLayers.map(({ admission }) => admission?.known);
    const lists = picture.fault ? [] : this.listsOf(picture, known.poc, interLayer);
    const entries = entriesOf(lists);
    const isRepeat = this.pictures.some(({ poc }) => poc === known.poc);
    if (picture.type === NalType.GDR && flag?.noOutputBeforeRecovery) this.standInFor(entries, picture);
    if (!picture.fault) this.pictures = this.pictures.filter((kept) => entries.some(({ picture }) => picture === kept));

    if (isRasl && this.dropsRasl) {
      if (this.lostRaslReferences)
        admission.fault = new VvcError('missing-reference', 'Pictures before a CRA picture are lost');
      return 'rasl-after-start';
    }
    if (exclusion) return exclusion;
    if (picture.fault) return this.reject(admission, picture.fault);

    const active = entries.filter(({ isActive }) => isActive);
    const lost = active.find(({ picture }) => !picture);
    if (lost) {
      admission.fault = new VvcError(
        'missing-reference',
        `Picture ${known.poc} refers to picture ${lost.poc}, which is lost`,
      );
      // Parameter sets may be lost with it, so no later picture can be trusted. Those of RASL pictures end with them.
      if (!isRasl) this.stop();
      return 'missing-reference';
    }
    const absence = active.find(({ picture }) => picture?.absence)?.picture?.absence;
    if (absence) return absence;

    const slices = attempt(() => this.bind(admission, lists, isRepeat));
    if (slices instanceof VvcError) return this.reject(admission, slices);
    admission.slices = slices;
    admission.standIns = [...new Set(active.map(({ picture }) => picture!))].filter((used) => used.awaitsStandIn);
    for (const standIn of admission.standIns) standIn.awaitsStandIn = false;
    return known.poc < this.recoveryPoc ? 'gdr-recovering' : undefined;
  }

  private bind({ picture, known }: Admission, lists: ListEntry[][][], isRepeat: boolean): CodedSlice[] {
    const context = picture.context as PictureContext;
    const { sps, pps } = context;
    if (isRepeat) ensure(false, `Two pictures have the order count ${known.poc}`);
    // The VUI says only how to show pictures, which each then does by its own.
    const changes = this.sps ? spsDifferences(this.sps, sps).filter((field) => field !== 'vui') : [];
    ensure(this.sps && !changes.length, 'The SPS changes within a sequence');
    inRange('PicOrderCntVal', known.poc, -(2 ** 31), 2 ** 31 - 1);
    inRange('The number of reference pictures', this.pictures.filter(({ format }) => format).length, 0, MAX_DPB_SIZE);
    const slices = picture.slices.map((slice, i) => ({
      references: activeReferences(lists[i], slice.header, context, known.poc),
      ...slice,
    }));
    this.sps = sps;
    this.hasDecoded = true;
    known.format = { sps, pps };
    return slices;
  }

  private reject(admission: Admission, fault: VvcError): WithheldReason {
    const lacksSet = fault.code === 'missing-reference';
    const isTuningIn = !this.hasDecoded || admission.known.poc < this.recoveryPoc;
    // A point whose parameter sets were sent before tuning in is just passed over.
    if (!lacksSet || !isTuningIn) admission.fault = fault;
    if (admission.flag || isTuningIn) this.stop();
    return lacksSet ? 'missing-parameter-set' : 'damaged';
  }

  private listsOf({ slices, context }: ParsedPicture, poc: number, interLayer: (KnownPicture | undefined)[] = []) {
    const { MaxPicOrderCntLsb } = (context as PictureContext).sps;
    return slices.map(({ header }) =>
      buildLists(header, poc, MaxPicOrderCntLsb, { pictures: this.pictures, interLayer }),
    );
  }

  /** Fills the lists of a starting GDR picture with pictures that are generated when they are first needed. */
  private standInFor(entries: ListEntry[], { context }: ParsedPicture): void {
    for (const entry of entries) {
      if (entry.kind === 'inter-layer') continue;
      entry.picture = this.pictures.find(({ poc }) => poc === entry.poc);
      if (entry.picture) continue;
      entry.picture = { id: this.nextId(), poc: entry.poc, format: context, awaitsStandIn: true };
      this.remember(entry.picture);
    }
  }

  private remember(known: KnownPicture): void {
    if (this.pictures.push(known) > MAX_KNOWN_PICTURES) this.pictures.shift();
  }
}
