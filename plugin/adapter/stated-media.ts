import { clearInit } from '../../src/containers/encryption/clear-init.js';
import { Mp4Demuxer } from '../../src/containers/mp4/demuxer.js';
import type { Demuxed, Tracks } from '../../src/containers/types.js';

/**
 * Demuxes MP4 without repairing its timestamps, since packagers and players use them as stated. Slice data may be
 * encrypted.
 */
export function demuxAsStated(parts: readonly Uint8Array[]): Demuxed[] {
  const items: Demuxed[] = [];
  const demuxer = new Mp4Demuxer((item) => items.push(item));
  for (const part of parts) demuxer.push(clearInit(part));
  return items;
}

/** The tracks as they were last announced. */
export const tracksIn = (items: readonly Demuxed[]): Tracks =>
  items.findLast((item) => item.kind === 'tracks')?.tracks ?? {};
