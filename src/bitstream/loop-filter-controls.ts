import { type BitReader, repeat } from './bit-reader.js';
import type { SliceDefaults } from './syntax/headers.js';
import type { Pps } from './syntax/pps.js';
import type { Sps } from './syntax/sps.js';

// The picture header and the slice header share this syntax; the PPS says which of them carries it.

const OFFSETS = ['luma_beta', 'luma_tc', 'cb_beta', 'cb_tc', 'cr_beta', 'cr_tc'] as const;
const INHERITED = OFFSETS.map((offset) => [`sh_${offset}_offset_div2`, `pps_${offset}_offset_div2`] as const);

/** Reads which adaptive loop filters are on, and their APS ids. */
export function readAlfControls(reader: BitReader, target: SliceDefaults, sps: Sps): void {
  const { flag, u } = reader.into(target);
  if (!sps.sps_alf_enabled_flag || !flag('sh_alf_enabled_flag')) return;
  target.sh_alf_aps_id_luma = repeat(u('sh_num_alf_aps_ids_luma', 3), () => reader.u(3));
  if (sps.sps_chroma_format_idc && flag('sh_alf_cb_enabled_flag') + flag('sh_alf_cr_enabled_flag')) {
    u('sh_alf_aps_id_chroma', 3);
  }
  if (!sps.sps_ccalf_enabled_flag) return;
  if (flag('sh_alf_cc_cb_enabled_flag')) u('sh_alf_cc_cb_aps_id', 3);
  if (flag('sh_alf_cc_cr_enabled_flag')) u('sh_alf_cc_cr_aps_id', 3);
}

/** Reads for which components sample adaptive offset is on. */
export function readSaoControls(reader: BitReader, target: SliceDefaults, sps: Sps): void {
  if (!sps.sps_sao_enabled_flag) return;
  target.sh_sao_luma_used_flag = reader.flag();
  target.sh_sao_chroma_used_flag = sps.sps_chroma_format_idc && reader.flag();
}

/** Reads the deblocking offsets into a PPS or a header. Chroma follows luma unless the PPS gives it its own. */
export function readDeblockingOffsets<Prefix extends 'pps' | 'sh'>(
  reader: BitReader,
  pps: Pps,
  target: Record<`${Prefix}_${(typeof OFFSETS)[number]}_offset_div2`, number>,
  prefix: Prefix,
): void {
  const names = OFFSETS.map((offset) => `${prefix}_${offset}_offset_div2`);
  const fields = target as Record<string, number>;
  names.forEach((name, i) => {
    fields[name] = i < 2 || pps.pps_chroma_tool_offsets_present_flag ? reader.se(name, -12, 12) : fields[names[i % 2]];
  });
}

/** Takes the deblocking parameters of the PPS. */
export function inheritDeblocking(target: SliceDefaults, pps: Pps): void {
  target.sh_deblocking_filter_disabled_flag = pps.pps_deblocking_filter_disabled_flag;
  // Not for-of: see `inheritPartitionLimits`.
  INHERITED.forEach(([own, source]) => (target[own] = pps[source]));
}

/** Reads any override of the deblocking parameters. Overriding a filter that the PPS turns off turns it on. */
export function readDeblockingOverride(reader: BitReader, target: SliceDefaults, pps: Pps): void {
  if (!reader.flag()) return;
  target.sh_deblocking_filter_disabled_flag = pps.pps_deblocking_filter_disabled_flag ? 0 : reader.flag();
  if (!target.sh_deblocking_filter_disabled_flag) readDeblockingOffsets(reader, pps, target, 'sh');
}
