// sao(), and the adaptive loop filter elements of coding_tree_unit().

import { ctu, picture, slice } from '../context';
import { table } from '../memory/table';
import { Ctu, CTU_BYTES, Neighbour, SaoParameters, SaoType } from '../records/ctu';
import { decodeTruncatedBinary, decodeUnaryBypass, decodeUnaryCoded, decodeUnaryFirstCoded } from './binarization';
import { decodeBin, decodeBypass, decodeBypassBits } from './cabac';
import { Ctx } from './context-tables';

/** Stands in for a CTU that is not available: every filter is off in it. */
const ABSENT = changetype<Ctu>(memory.data(CTU_BYTES, 16));

const FIXED_FILTER_SETS = 16;

function parseSaoComponent(cIdx: i32): void {
  const sao = ctu.sao(cIdx);
  const cb = ctu.sao(1);
  sao.type = cIdx == 2 ? cb.type : <u8>decodeUnaryFirstCoded(Ctx.sao_type_idx_luma, 2);
  if (sao.type == SaoType.None) return;

  const offsets = table<i8>(changetype<usize>(sao) + offsetof<SaoParameters>('offset1'));
  const log2OffsetScale = max(<i32>picture.BitDepth - 10, 0);
  const cMax = (1 << (<i32>picture.BitDepth - log2OffsetScale - 5)) - 1;
  for (let i = 0; i < 4; i++) offsets[i] = <i8>(decodeUnaryBypass(cMax) << log2OffsetScale);
  for (let i = 0; i < 4; i++) {
    const isNegative = sao.type == SaoType.Edge ? i >= 2 : offsets[i] != 0 && decodeBypass() != 0;
    if (isNegative) offsets[i] = -offsets[i];
  }
  if (sao.type == SaoType.Band) sao.positionOrClass = <u8>decodeBypassBits(5);
  else sao.positionOrClass = cIdx == 2 ? cb.positionOrClass : <u8>decodeBypassBits(2);
}

function mergesSaoWith(neighbour: Ctu): bool {
  if (neighbour == ABSENT || !decodeBin(Ctx.sao_merge_left_flag)) return false;
  memory.copy(changetype<usize>(ctu.sao(0)), changetype<usize>(neighbour.sao(0)), 3 * offsetof<SaoParameters>());
  return true;
}

function parseSao(left: Ctu, above: Ctu): void {
  if (mergesSaoWith(left) || mergesSaoWith(above)) return;
  if (slice.sh_sao_luma_used_flag) parseSaoComponent(0);
  if (slice.sh_sao_chroma_used_flag) for (let cIdx = 1; cIdx < 3; cIdx++) parseSaoComponent(cIdx);
}

function parseAlfComponent(cIdx: i32, left: Ctu, above: Ctu): void {
  if (!decodeBin(Ctx.alf_ctb_flag + 3 * cIdx + left.alfEnabled[cIdx] + above.alfEnabled[cIdx])) return;
  ctu.alfEnabled[cIdx] = 1;
  const signalledSets: i32 = slice.sh_num_alf_aps_ids_luma;
  if (cIdx) {
    const cMax = <i32>slice.alfChromaFilterCount - 1;
    ctu.alfAlternative[cIdx - 1] = <u8>decodeUnaryCoded(Ctx.alf_ctb_filter_alt_idx + cIdx - 1, 0, cMax);
  } else if (signalledSets > 0 && decodeBin(Ctx.alf_use_aps_flag)) {
    ctu.alfFilterSet = <u8>(FIXED_FILTER_SETS + decodeTruncatedBinary(signalledSets - 1));
  } else {
    ctu.alfFilterSet = <u8>decodeTruncatedBinary(FIXED_FILTER_SETS - 1);
  }
}

function parseCcAlf(chromaIdx: i32, firstCtx: i32, filterCount: i32, left: Ctu, above: Ctu): void {
  const ctxInc = <i32>(left.ccAlfIdc[chromaIdx] != 0) + <i32>(above.ccAlfIdc[chromaIdx] != 0);
  ctu.ccAlfIdc[chromaIdx] = <u8>decodeUnaryFirstCoded(firstCtx + ctxInc, filterCount);
}

/** Reads the loop filter parameters of the current CTU, whose record has them all off so far. */
export function parseFilterParameters(): void {
  const address = changetype<usize>(ctu);
  const rowBytes = picture.PicWidthInCtbsY * CTU_BYTES;
  const left = ctu.available & Neighbour.Left ? changetype<Ctu>(address - CTU_BYTES) : ABSENT;
  const above = ctu.available & Neighbour.Above ? changetype<Ctu>(address - rowBytes) : ABSENT;

  if (slice.sh_sao_luma_used_flag || slice.sh_sao_chroma_used_flag) parseSao(left, above);
  if (!slice.sh_alf_enabled_flag) return;
  parseAlfComponent(0, left, above);
  if (slice.sh_alf_cb_enabled_flag) parseAlfComponent(1, left, above);
  if (slice.sh_alf_cr_enabled_flag) parseAlfComponent(2, left, above);
  parseCcAlf(0, Ctx.alf_ctb_cc_cb_idc, slice.ccAlfCbFilterCount, left, above);
  parseCcAlf(1, Ctx.alf_ctb_cc_cr_idc, slice.ccAlfCrFilterCount, left, above);
}
