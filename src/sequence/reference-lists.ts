// The decoding process for reference picture lists construction.

import { ensure } from '../bitstream/bit-reader.js';
import type { PictureContext } from '../bitstream/picture-header.js';
import type { SliceHeader } from '../bitstream/syntax/headers.js';
import type { RefPicEntry } from '../bitstream/syntax/shared.js';
import { isWithinScalingLimits, type PictureFormat, referenceScale, rprConstraintsActive } from './resampling.js';
import type { Reference } from './steps.js';
import type { WithheldReason } from './types.js';

/** A picture that later ones may name in their lists. */
export interface KnownPicture {
  id: number;
  poc: number;
  /** Absent when it has no samples. */
  format?: PictureFormat;
  /** Why it has no samples. Pictures that predict from it are withheld for the same reason. */
  absence?: WithheldReason;
  /** It precedes the GDR picture at which decoding started, and a stand-in has yet to be made. */
  awaitsStandIn?: boolean;
}

/** One entry of a slice's lists. */
export interface ListEntry {
  kind: RefPicEntry['kind'];
  isActive: boolean;
  /** The order count that it names, or just the low bits of that. */
  poc: number;
  picture?: KnownPicture;
}

/** Where the entries of a picture's lists are looked up. */
interface ReferenceScope {
  /** The reference pictures of its layer. */
  pictures: KnownPicture[];
  /** By ilrp_idx, the pictures of its access unit. */
  interLayer: (KnownPicture | undefined)[];
}

/** Builds both reference picture lists of a slice in the picture with order count `poc`. */
export function buildLists(sh: SliceHeader, poc: number, period: number, scope: ReferenceScope): ListEntry[][] {
  return sh.refPicLists.map((entries, list) => {
    let shortTermPoc = poc;
    return entries.map((entry, index) => {
      const { kind } = entry;
      const isActive = index < sh.NumRefIdxActive[list];
      if (kind === 'inter-layer') return { kind, isActive, poc, picture: scope.interLayer[entry.ilrp_idx] };
      let named: number;
      let mask = -1;
      if (kind === 'short-term') named = shortTermPoc += entry.DeltaPocValSt;
      else if (entry.DeltaPocMsbCycleLt === undefined) [named, mask] = [entry.PocLsbLt, period - 1];
      else named = (Math.floor(poc / period) - entry.DeltaPocMsbCycleLt) * period + entry.PocLsbLt;
      return { kind, isActive, poc: named, picture: scope.pictures.findLast((known) => (known.poc & mask) === named) };
    });
  });
}

/** Describes the active entries of a slice's lists, all of which have samples, and checks that it may use them. */
export function activeReferences(
  lists: ListEntry[][],
  sh: SliceHeader,
  current: PictureContext,
  poc: number,
): Reference[][] {
  const describe = ({ kind, picture }: ListEntry): Reference => {
    const { id, poc: referencePoc, format } = picture as Required<KnownPicture>;
    const { sps, pps } = format;
    ensure(
      sps.BitDepth === current.sps.BitDepth && sps.sps_chroma_format_idc === current.sps.sps_chroma_format_idc,
      'A reference picture differs in bit depth or chroma format',
    );
    ensure(kind === 'inter-layer' || referencePoc !== poc, 'A picture refers to itself');
    ensure(isWithinScalingLimits(current.pps, pps), 'A reference picture is over 2 times larger or 8 times smaller');
    return {
      id,
      poc: referencePoc,
      isLongTerm: kind !== 'short-term',
      isInterLayer: kind === 'inter-layer',
      RefPicScale: referenceScale(current.pps, pps),
      RprConstraintsActiveFlag: +rprConstraintsActive(current, format),
      pps_scaling_win_left_offset: pps.pps_scaling_win_left_offset,
      pps_scaling_win_top_offset: pps.pps_scaling_win_top_offset,
    };
  };
  const references = lists.map((entries) => entries.filter((entry) => entry.isActive).map(describe));
  ensure(
    !collocatedOf(references, sh, current)?.RprConstraintsActiveFlag,
    'The collocated picture differs in size or scaling window',
  );
  return references;
}

/** The entry of a slice's lists from which temporal motion vectors are predicted, if any. */
export function collocatedOf<T>(lists: T[][], sh: SliceHeader, { ph }: Pick<PictureContext, 'ph'>): T | undefined {
  const isUsed = ph.ph_temporal_mvp_enabled_flag && sh.NumRefIdxActive[0];
  return isUsed ? lists[1 - sh.sh_collocated_from_l0_flag][sh.sh_collocated_ref_idx] : undefined;
}
