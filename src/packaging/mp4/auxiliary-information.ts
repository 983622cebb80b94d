import { fullBox, u32, u64 } from '../../containers/mp4/box-writer.js';
import type { Sample } from '../types.js';
import { Table } from './table.js';

const USE_SUBSAMPLES = 2;
/** The header, flags and sample_count of a senc box. */
const SENC_FIELDS_SIZE = 16;

/** The initialisation vectors and subsamples of encrypted samples. */
export class AuxiliaryInformation {
  private readonly entries = new Table();
  private readonly sizes = new Table();
  private flags = 0;

  add({ auxiliary, sliceData }: Sample): void {
    if (!auxiliary) return;
    if (sliceData) this.flags = USE_SUBSAMPLES;
    this.entries.addBytes(auxiliary);
    this.sizes.addBytes([auxiliary.length]);
  }

  /** The senc box and the two that point into it. `position` is its own, from the start of its file or moof box. */
  boxes(position: number): Uint8Array[] {
    const [entries, sizes] = [this.entries.bytes, this.sizes.bytes];
    if (!sizes.length) return [];
    const senc = fullBox('senc', 0, this.flags, u32(sizes.length), entries);
    if (!entries.length) return [senc];
    const sameSize = sizes.every((size) => size === sizes[0]) ? sizes[0] : 0;
    const saiz = fullBox('saiz', 0, 0, [sameSize], u32(sizes.length), sameSize ? [] : sizes);
    return [senc, saiz, fullBox('saio', 1, 0, u32(1), u64(position + SENC_FIELDS_SIZE))];
  }
}
