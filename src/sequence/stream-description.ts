import { attempt, isFatal } from '../bitstream/attempt.js';
import { NalType, parseNalHeader } from '../bitstream/nal-unit.js';
import { type ActiveSets, ParameterSets } from '../bitstream/parameter-sets.js';
import { croppingWindow } from '../bitstream/pps.js';
import { isSupportedProfile } from '../bitstream/profile.js';
import { parseSei } from '../bitstream/sei.js';
import type { SeiMessages } from '../bitstream/syntax/sei.js';
import type { ProfileTierLevel } from '../bitstream/syntax/shared.js';
import type { Sps } from '../bitstream/syntax/sps.js';
import type { Vps } from '../bitstream/syntax/vps.js';
import { VvcError } from '../errors.js';
import { codecString } from './codec-string.js';
import { frameRateOf } from './frame-rate.js';
import { presentationOf } from './presentation.js';
import type { Presentation } from './types.js';

/** What the parameter sets at the start of a stream say of it. Sizes are those of the highest layer that can be decoded. */
export interface StreamDescription {
  /** RFC 6381 codec string. */
  codec: string;
  /** Cropped size of a frame under the first PPS. */
  width: number;
  height: number;
  /** Access units a second, which are fields if sps_field_seq_flag is set; absent when the stream has no timing. */
  frameRate?: number;
  presentation: Presentation;
  /** The number of output layer sets. */
  outputLayerSets: number;
  maxTemporalId: number;
  profileTierLevel?: ProfileTierLevel;
  sps: Sps;
  vps?: Vps;
}

/**
 * Describes a stream from NAL units that hold its parameter sets. Returns undefined without a valid SPS and PPS. Throws
 * if all of them have an unsupported profile or a size above the limits.
 */
export function describeStream(nalUnits: readonly Uint8Array[], fourCc = 'vvc1'): StreamDescription | undefined {
  const sets = new ParameterSets();
  const sei: SeiMessages = {};
  const candidates: { layerId: number; ppsId: number }[] = [];
  for (const nalUnit of nalUnits) {
    const { type, layerId = 0 } = parseNalHeader(nalUnit) ?? {};
    if (type === undefined) continue;
    sets.add(nalUnit);
    if (type === NalType.PPS) candidates.push({ layerId, ppsId: nalUnit[2] >> 2 });
    if (type === NalType.PREFIX_SEI) Object.assign(sei, parseSei(nalUnit));
  }
  let refusal: VvcError | undefined;
  for (const { ppsId } of candidates.sort((a, b) => b.layerId - a.layerId)) {
    const active = attempt(() => sets.activate(ppsId));
    if (!(active instanceof VvcError)) return describe(active, sei, fourCc);
    if (isFatal(active)) refusal ??= active;
  }
  if (refusal) throw refusal;
  return undefined;
}

function describe({ vps, sps, pps }: ActiveSets, sei: SeiMessages, fourCc: string): StreamDescription {
  const ptlOfSets = vps?.outputLayerSets.map((set) => (set.layers.length ? set.profileTierLevel : undefined));
  const ptl = ptlOfSets?.findLast((ptl) => ptl && isSupportedProfile(ptl.general_profile_idc)) ?? sps.profileTierLevel;
  const { width, height } = croppingWindow(sps, pps);
  return {
    codec: ptl ? codecString(ptl, fourCc) : fourCc,
    width,
    height: height << sps.sps_field_seq_flag,
    frameRate: frameRateOf({ sps, vps }),
    presentation: presentationOf(sps, sei),
    outputLayerSets: vps?.outputLayerSets.length ?? 1,
    maxTemporalId: sps.sps_max_sublayers_minus1,
    profileTierLevel: ptl,
    sps,
    vps,
  };
}
