import type { Demuxed } from '../containers/types.js';

/** Items whose samples are all views of `bytes`, which can therefore be transferred with them. */
export interface Packed {
  items: readonly Demuxed[];
  bytes: Uint8Array<ArrayBuffer>;
}

const partsOf = (item: Demuxed) =>
  item.kind === 'video' ? item.sample.nalUnits : 'sample' in item ? [item.sample.data] : [];

/**
 * Copies samples into one buffer for another thread. Otherwise each would be cloned with the whole buffer that it
 * views.
 */
export function packed(items: readonly Demuxed[]): Packed {
  const bytes = new Uint8Array(items.flatMap(partsOf).reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  const copy = (part: Uint8Array) => (bytes.set(part, end), bytes.subarray(end, (end += part.length)));
  const pack = (item: Demuxed): Demuxed => {
    if (item.kind === 'video') return { ...item, sample: { ...item.sample, nalUnits: item.sample.nalUnits.map(copy) } };
    return 'sample' in item ? { ...item, sample: { ...item.sample, data: copy(item.sample.data) } } : item;
  };
  return { items: items.map(pack), bytes };
}
