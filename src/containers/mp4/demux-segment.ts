import { Timeline } from '../timeline/timeline.js';
import type { Demuxed } from '../types.js';
import { Mp4Demuxer } from './demuxer.js';

/** Demuxes an initialisation segment and the media after it, with the times that a SourceBuffer would give them. */
export function demuxSegment(parts: readonly Uint8Array[]): Demuxed[] {
  const items: Demuxed[] = [];
  const timeline = new Timeline((item) => items.push(item), { isSegmented: true });
  const demuxer = new Mp4Demuxer(timeline.push);
  for (const part of parts) demuxer.push(part);
  timeline.flush();
  return items;
}
