// Walks the block records of a decoded picture, and shares its bits among the luma coding units.

import { CodingUnit, Ctu, CTU_BYTES, Slice, TreeType, UnitLogEntry } from '../../../build/core-layout.js';
import type { CodedPicture } from '../../sequence/steps.js';
import { describeUnit, type Unit } from './describe-unit.js';
import { readList, readRecord, type RecordOf } from './records.js';
import type { PictureBlocks, ProbedBlock } from './types.js';

function overlap(a: Unit, b: ProbedBlock): number {
  const across = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const down = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return Math.max(across, 0) * Math.max(down, 0);
}

/** `ctus` is the address of the picture's CTUs, and `log` is where the parser has noted its units. */
export function readBlocks(
  buffer: ArrayBufferLike,
  picture: CodedPicture,
  ctus: number,
  log: { start: number; end: number },
): PictureBlocks {
  const { sps, pps, slices } = picture;
  const view = new DataView(buffer);
  const entries = new Map<number, RecordOf<typeof UnitLogEntry>>();
  for (let at = log.start; at < log.end; at += UnitLogEntry.bytes) {
    const entry = readRecord(view, at, UnitLogEntry);
    entries.set(entry.unit, entry);
  }

  const blocks: ProbedBlock[] = [];
  slices.forEach(({ header }, sliceIndex) => {
    const sliceCtus = Array.from(header.CtbAddrInCurrSlice, (index) => readRecord(view, ctus + index * CTU_BYTES, Ctu));
    const firstBit = view.getUint32(sliceCtus[0].slice + Slice.fields.data[0], true) << 3;
    let spent = 0;
    sliceCtus.forEach((ctu, index) => {
      const next = sliceCtus[index + 1];
      const endsSubstream =
        next?.tileIdx !== ctu.tileIdx || (sps.sps_entropy_coding_sync_enabled_flag > 0 && next.y !== ctu.y);
      const luma: ProbedBlock[] = [];
      for (const unit of readList(view, ctu.firstUnit, CodingUnit)) {
        const { bitsRead, ivlCurrRange, hiddenSigns } = entries.get(unit.address)!;
        const read = (bitsRead - firstBit) >>> 0;
        // The bits left in the arithmetic decoder's range have been read but not used yet. A substream ends at a byte
        // boundary.
        const total = endsSubstream && !unit.next ? 8 * Math.ceil(read / 8) : read - Math.log2(ivlCurrRange);
        const bits = total - spent;
        spent = total;
        if (unit.treeType !== TreeType.DualChroma) {
          luma.push({ ...describeUnit(view, unit, picture, sliceIndex, hiddenSigns), bits });
        } else {
          for (const block of luma) block.bits += (bits * overlap(unit, block)) / (unit.width * unit.height);
        }
      }
      for (const block of luma) blocks.push({ ...block, bits: Math.round(100 * block.bits) / 100 });
    });
  });
  return {
    width: pps.pps_pic_width_in_luma_samples,
    height: pps.pps_pic_height_in_luma_samples,
    ctuSize: sps.CtbSizeY,
    sliceDataBits: 8 * slices.reduce((sum, { data }) => sum + data.length, 0),
    blocks,
  };
}
