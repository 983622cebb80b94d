import { VvcError } from '../errors.js';
import { readAlfData } from './alf-aps.js';
import { attempt } from './attempt.js';
import { BitReader } from './bit-reader.js';
import { readLmcsData } from './lmcs-aps.js';
import { extractRbsp, NalType } from './nal-unit.js';
import { parsePps } from './pps.js';
import { readScalingListData } from './scaling-list-aps.js';
import { parseSps } from './sps.js';
import type { AlfAps, LmcsAps, ScalingListAps } from './syntax/aps.js';
import type { Pps } from './syntax/pps.js';
import type { Sps } from './syntax/sps.js';
import type { Vps } from './syntax/vps.js';
import { parseVps } from './vps.js';

/** The parameter sets that a picture names. */
export interface ActiveSets {
  /** Absent when the SPS names none, or when it never came and the layer can do without. */
  vps?: Vps;
  sps: Sps;
  pps: Pps;
}

interface Stored {
  rbsp: Uint8Array;
  /** What it was parsed to, or why it could not be. */
  result?: object;
  /** For a PPS, the SPS that `result` holds for. */
  basis?: Sps;
}

const APS_KINDS = ['ALF APS', 'LMCS APS', 'scaling list APS'] as const;
type Kind = 'VPS' | 'SPS' | 'PPS' | (typeof APS_KINDS)[number];

const names: { [kind in Kind]?: string[] } = {};

/** As in "PPS 3". Every picture looks up several sets, and a name that is kept need not be joined and hashed again. */
export const nameOfSet = (kind: Kind, id: number): string => ((names[kind] ??= [])[id] ??= `${kind} ${id}`);

/** The kind and id of a parameter set, as in "PPS 3". Nothing for other NAL units. */
export function parameterSetName(nalUnit: Uint8Array): string | undefined {
  const type = nalUnit[1] >> 3;
  const first = nalUnit[2];
  if (type === NalType.VPS) return nameOfSet('VPS', first >> 4);
  if (type === NalType.SPS) return nameOfSet('SPS', first >> 4);
  if (type === NalType.PPS) return nameOfSet('PPS', first >> 2);
  const kind = (type === NalType.PREFIX_APS || type === NalType.SUFFIX_APS) && APS_KINDS[first >> 5];
  return kind ? nameOfSet(kind, first & 31) : undefined;
}

/**
 * The latest parameter set under each id. A set is parsed when a picture first uses it, so that a PPS meets the SPS in
 * force then, and a fault is laid to a picture. What is parsed never changes.
 */
export class ParameterSets {
  private readonly stored = new Map<string, Stored>();

  /** Keeps a copy of the NAL unit if it is a VPS, SPS, PPS or APS. */
  add(nalUnit: Uint8Array): void {
    const name = parameterSetName(nalUnit);
    if (!name) return;
    const rbsp = extractRbsp(nalUnit);
    const old = this.stored.get(name)?.rbsp;
    if (old?.length !== rbsp.length || old.some((byte, i) => byte !== rbsp[i])) this.stored.set(name, { rbsp });
  }

  /** The PPS with this id, its SPS and its VPS. */
  activate(ppsId: number): ActiveSets {
    const { rbsp } = this.find(nameOfSet('PPS', ppsId));
    const sps = this.parse(nameOfSet('SPS', ((rbsp[0] & 3) << 2) | (rbsp[1] >> 6)), parseSps);
    const pps = this.parse(nameOfSet('PPS', ppsId), () => parsePps(rbsp, sps), sps);
    const vpsName = nameOfSet('VPS', sps.sps_video_parameter_set_id);
    const hasVps = sps.sps_video_parameter_set_id && this.stored.has(vpsName);
    return hasVps || sps.sps_inter_layer_prediction_enabled_flag
      ? { vps: this.parse(vpsName, parseVps), sps, pps }
      : { sps, pps };
  }

  alf(id: number): AlfAps {
    return this.aps(0, id, readAlfData);
  }

  lmcs(id: number): LmcsAps {
    return this.aps(1, id, readLmcsData);
  }

  scalingList(id: number): ScalingListAps {
    return this.aps(2, id, readScalingListData);
  }

  private aps<T extends object>(type: number, id: number, read: (reader: BitReader, hasChroma: number) => T): T {
    return this.parse(nameOfSet(APS_KINDS[type], id), (rbsp) => {
      const reader = new BitReader(rbsp, APS_KINDS[type]);
      reader.skip(8);
      const aps = read(reader, reader.flag());
      if (!reader.flag()) reader.trailingBits();
      return aps;
    });
  }

  private find(name: string): Stored {
    const stored = this.stored.get(name);
    if (!stored) throw new VvcError('missing-reference', `A picture needs ${name}, which never came`);
    return stored;
  }

  private parse<T extends object>(name: string, parse: (rbsp: Uint8Array) => T, basis?: Sps): T {
    const stored = this.find(name);
    if (!stored.result || stored.basis !== basis) stored.result = attempt(() => parse(stored.rbsp));
    stored.basis = basis;
    if (stored.result instanceof VvcError) throw stored.result;
    return stored.result as T;
  }
}
