// Boxes are renamed and never removed, so that every size and position in the file stays true.
import { fourCc } from '../mp4/box-writer.js';
import { Box } from '../mp4/boxes.js';
import { fieldAfterDates, tablesOf } from '../mp4/movie.js';
import { isEncryptionGroup } from './protected-samples.js';
import { protectionOf, sampleEntriesOf } from './protected-tracks.js';

const TYPE_OFFSET = 4;

const retire = (box: Box) => box.bytes.set(fourCc('free'), TYPE_OFFSET);

function retireChildren(parent: Box): void {
  for (const child of parent.children()) {
    const isGroup = /^(sgpd|sbgp)$/.test(child.type) && isEncryptionGroup(child);
    if (isGroup || /^(senc|saiz|saio|pssh)$/.test(child.type)) retire(child);
  }
}

/** Gives an encrypted sample entry the four-letter code that it had before, and returns its sinf box. */
export function restoreFormat(entry: Box): Box | undefined {
  const sinf = protectionOf(entry);
  if (sinf) entry.bytes.set(sinf.get('frma').reader().take(4), TYPE_OFFSET);
  return sinf;
}

export const trackIdOf = (traf: Box): number => traf.get('tfhd').full().reader.uint(4);

/** A copy of a moov or moof box, in which some tracks are not encrypted. `keepsSystems` spares its pssh boxes. */
export function clearBox(box: Box, trackIds: readonly number[], keepsSystems: boolean): Uint8Array {
  const copy = new Box(new Uint8Array(box.bytes));
  if (!keepsSystems) retireChildren(copy);
  for (const traf of copy.all('traf')) if (trackIds.includes(trackIdOf(traf))) retireChildren(traf);
  for (const trak of copy.all('trak')) {
    if (!trackIds.includes(fieldAfterDates(trak.get('tkhd')))) continue;
    const stbl = tablesOf(trak);
    for (const entry of sampleEntriesOf(stbl)) {
      const sinf = restoreFormat(entry);
      if (sinf) retire(sinf);
    }
    retireChildren(trak);
    retireChildren(stbl);
  }
  return copy.bytes;
}
