import { isFatal, unlessInvalid } from '../bitstream/attempt.js';
import { LOOSEST_DPB_PARAMETERS } from '../bitstream/hrd.js';
import { extractRbsp, isIdr, isSlice, NalType } from '../bitstream/nal-unit.js';
import { ParameterSets } from '../bitstream/parameter-sets.js';
import type { PictureContext } from '../bitstream/picture-header.js';
import { type ParsedPicture, readPictures } from '../bitstream/picture-reader.js';
import { croppingWindow } from '../bitstream/pps.js';
import { parseOpi } from '../bitstream/vps.js';
import { AccessUnitAssembler } from './access-unit-assembler.js';
import { FieldPairing } from './field-pairing.js';
import { chooseOutputLayerSet, LayerSelection } from './layer-selection.js';
import { Layer, type Admission } from './layer.js';
import { type Outgoing, OutputQueue } from './output-queue.js';
import { pictureTypeName } from './picture-type.js';
import { type Appearance, appearanceOf, presentationOf, SeiPersistence } from './presentation.js';
import type { Step } from './steps.js';
import type { PictureReport, SequenceOptions, WithheldReason } from './types.js';

/** The settings of a `Sequence`. */
export interface SequenceSettings extends SequenceOptions {
  /** See `CodedPicture`. Only the player sets it. */
  mayOmitDetail?: boolean;
  /** Discard this many access units from now on, as tuning in late does. Their parameter sets are kept. */
  skip?: number;
  /** With 'decoding', a picture is output as soon as its access unit is decoded. */
  outputOrder?: 'presentation' | 'decoding';
}

/**
 * The decoding process above the level of samples. It turns access units into steps that say which pictures to decode
 * from which references, when to output them, and when to let them go. Damage becomes a step too; only an unsupported
 * profile or an exceeded limit is thrown.
 */
export class Sequence<Tag> {
  private readonly assembler = new AccessUnitAssembler();
  private readonly sets = new ParameterSets();
  private readonly selection = new LayerSelection();
  private readonly queue = new OutputQueue<Tag>();
  private readonly fields = new FieldPairing<Tag>();
  /** Both by nuh_layer_id. */
  private readonly layers: Layer[] = [];
  private readonly persistence: SeiPersistence[] = [];
  private readonly settings: SequenceSettings;
  /** The ids of the pictures that the decoder holds. */
  private readonly held = new Set<number>();
  private readonly steps: Step<Tag>[] = [];
  private lastId = 0;
  /** Whether damage was reported since the last random-access point, and in the period before it. */
  private isDamaged = false;
  private wasDamaged = false;

  constructor(settings: SequenceSettings = {}) {
    this.settings = { ...settings };
  }

  /** Changes the settings that are named, from the next access unit on. `undefined` restores a default. */
  setOptions(settings: SequenceSettings): void {
    Object.assign(this.settings, settings);
  }

  /**
   * Takes an access unit, several, or parameter sets alone, and keeps no view of them. A `hidden` one is decoded only
   * for reference.
   */
  push(nalUnits: readonly Uint8Array[], tag: Tag, hidden = false): Step<Tag>[] {
    for (const nalUnit of nalUnits) {
      const accessUnit = this.assembler.push(nalUnit);
      if (accessUnit) this.takeAccessUnit(accessUnit, tag, hidden);
    }
    for (const accessUnit of this.assembler.flush()) this.takeAccessUnit(accessUnit, tag, hidden);
    return this.takeSteps();
  }

  /** Outputs every picture that is waiting. References are kept, so decoding can run on. */
  flush(): Step<Tag>[] {
    this.outputAll();
    return this.takeSteps();
  }

  /** Releases every picture without output, as for a seek. Parameter sets are kept. */
  reset(): Step<Tag>[] {
    this.queue.flush();
    this.fields.flush();
    this.tuneOut();
    return this.takeSteps();
  }

  private takeSteps(): Step<Tag>[] {
    this.releaseUnused([]);
    return this.steps.splice(0);
  }

  private tuneOut(): void {
    this.layers.forEach((layer) => layer.stop());
    this.selection.reset();
    this.isDamaged = this.wasDamaged = false;
  }

  private takeAccessUnit(nalUnits: Uint8Array[], tag: Tag, hidden: boolean): void {
    const pictures = readPictures(nalUnits, this.sets);
    const firstSlice = nalUnits.findIndex((nalUnit) => isSlice(nalUnit[1] >> 3));
    nalUnits.forEach((nalUnit, i) => {
      if (i !== firstSlice) this.takeMarker(nalUnit);
      else if (!this.settings.skip) this.takePictures(pictures, tag, hidden);
      else {
        this.settings.skip--;
        this.tuneOut();
      }
    });
  }

  private takeMarker(nalUnit: Uint8Array): void {
    const [layerId, type] = [nalUnit[0], nalUnit[1] >> 3];
    if (type === NalType.OPI) this.selection.opi = unlessInvalid(() => parseOpi(extractRbsp(nalUnit))) ?? {};
    if (type === NalType.EOB) this.selection.opi = {};
    if (type !== NalType.EOS && type !== NalType.EOB) return;
    this.layers.forEach((layer, id) => {
      if (layer.position === 'within' && (type === NalType.EOB || id === layerId)) layer.stop('after-end');
    });
    if (this.layers.every(({ position }) => position !== 'within')) this.outputAll();
  }

  private layer(id: number): Layer {
    return (this.layers[id] ??= new Layer(() => ++this.lastId));
  }

  private takePictures(pictures: ParsedPicture[], tag: Tag, hidden: boolean): void {
    const { selection } = this;
    selection.begin(pictures, this.settings, (id) => this.layer(id).position === 'within');
    this.layers.forEach((layer, id) => selection.includes(id) || layer.stop());

    const admissions: Admission[] = [];
    for (const picture of pictures) {
      const { layerId, context, fault } = picture;
      const mayBeReferenced = !context?.ph.ph_non_ref_pic_flag || picture !== pictures.at(-1);
      const exclusion = selection.exclusion(picture) ?? (hidden && !mayBeReferenced ? 'hidden' : undefined);
      if (!exclusion && fault && isFatal(fault)) throw fault;
      const references = context?.vps?.layers.find(({ id }) => id === layerId)?.references ?? [];
      const referenceLayers = references.map(({ id }) => ({
        layer: this.layer(id),
        admission: admissions.findLast((below) => below.picture.layerId === id),
      }));
      const admission = this.layer(layerId).admit(picture, { options: this.settings, exclusion, referenceLayers });
      admissions.push(admission);
      this.releaseUnused(admissions);
      this.decode(admission, mayBeReferenced, tag);
    }

    const shown = selection.pick(admissions);
    for (const admission of admissions)
      this.conclude(admission, admission !== shown ? 'not-output-layer' : hidden && 'hidden', tag);
    if (admissions.some(({ flag, slices }) => flag && slices) && !admissions.some(({ fault }) => fault)) {
      [this.wasDamaged, this.isDamaged] = [this.isDamaged, false];
    }
  }

  private decode({ picture, known, slices, standIns, withheld }: Admission, mayBeReferenced: boolean, tag: Tag): void {
    if (!slices) return;
    for (const { id, poc, format } of standIns) {
      this.held.add(id);
      this.steps.push({ kind: 'generate', id, poc, sps: format!.sps, pps: format!.pps });
    }
    const { id, poc } = known;
    const { layerId, lmcs, scalingList, context, sei } = picture;
    const { sps, pps, ph } = context as PictureContext;
    // The samples of a recovering picture are not those that were hashed.
    const hash = withheld ? undefined : sei.hash;
    const { mayOmitDetail } = this.settings;
    this.held.add(id);
    this.steps.push({
      kind: 'decode',
      picture: { id, poc, layerId, sps, pps, ph, lmcs, scalingList, slices, mayBeReferenced, mayOmitDetail, hash },
      tag,
    });
  }

  /** Reports a picture and any damage, and queues it for output unless there is a reason not to. */
  private conclude(admission: Admission, unwanted: WithheldReason | false, tag: Tag): void {
    const { picture, known, fault } = admission;
    const { context, layerId, temporalId, type } = picture;
    if (fault && !this.isDamaged && !(this.wasDamaged && type === NalType.RASL)) {
      this.isDamaged = true;
      this.steps.push({ kind: 'damage', error: fault, tag });
    }
    const withheld =
      admission.withheld ?? (unwanted || (context?.ph.ph_pic_output_flag ? undefined : 'pic-output-flag'));
    const { width = 0, height = 0 } = context ? croppingWindow(context.sps, context.pps) : {};
    const [{ poc }, nalType, decoded] = [known, pictureTypeName(type), !!admission.slices];
    const report: PictureReport = { poc, layerId, temporalId, nalType, width, height, decoded, output: !withheld };
    this.steps.push({ kind: 'report', report: Object.assign(report, admission.flag, withheld && { withheld }), tag });
    if (!context) return;
    const start = isIdr(type) ? 'idr' : admission.flag?.noOutputBeforeRecovery ? 'recovery' : undefined;
    const sei = (this.persistence[layerId] ??= new SeiPersistence()).next(context.sps, picture.sei, known.poc, start);
    if (!withheld)
      this.enqueue(admission, () => appearanceOf(context.sps, sei(), known.poc, this.settings.filmGrain), tag);
  }

  private enqueue({ picture, known: { id, poc }, timeline }: Admission, appearance: () => Appearance, tag: Tag): void {
    const { sps, pps, vps } = picture.context as PictureContext;
    const { layerId, sei } = picture;
    const step = {
      kind: 'output',
      id,
      poc,
      layerId,
      crop: croppingWindow(sps, pps),
      presentation: presentationOf(sps, sei),
      tag,
    } as const;
    // Where the stream does not say, frames are taken to start at even order counts, with the top field.
    const isOdd = poc % 2 !== 0;
    const field = { isBottom: isOdd, pairedWith: isOdd ? 'previous' : 'next', ...sei.field } as const;
    // The limits for all sub-layers hold whichever are decoded, so that they can change at any time.
    const sent =
      sps.dpbParameters ?? (vps && chooseOutputLayerSet(vps, this.settings, this.selection.opi).dpbParameters);
    const limits = sent?.at(-1) ?? LOOSEST_DPB_PARAMETERS;
    const outgoing = { step, appearance, timeline, field: sps.sps_field_seq_flag ? field : undefined };
    this.output(this.queue.add(outgoing, this.settings.outputOrder === 'decoding' ? undefined : limits));
  }

  private output(pictures: Outgoing<Tag>[]): void {
    for (const picture of pictures) {
      Object.assign(picture.step, picture.appearance());
      this.steps.push(...this.fields.add(picture));
    }
  }

  private outputAll(): void {
    this.output(this.queue.flush());
    this.steps.push(...this.fields.flush());
  }

  private releaseUnused(accessUnit: Admission[]): void {
    const used = new Set(accessUnit.map(({ known }) => known.id));
    this.layers.forEach(({ pictures }) => pictures.forEach(({ id }) => used.add(id)));
    for (const id of this.held) {
      if (used.has(id) || this.queue.holds(id) || this.fields.holds(id)) continue;
      this.held.delete(id);
      this.steps.push({ kind: 'release', id });
    }
  }
}
