import { AccessUnitSplitter } from '../../src/containers/annex-b/access-unit-splitter.js';
import { DetectingDemuxer } from '../../src/containers/demux-stream.js';
import { annexB } from '../containers/support/transport-stream.js';

/** The video of a file or of its segments, as a raw stream. */
export function toAnnexB(segments: Uint8Array[]): Buffer {
  const parts: Uint8Array[] = [];
  const demuxer = new DetectingDemuxer((item) => {
    if (item.kind === 'video') parts.push(annexB(item.sample.nalUnits));
  });
  for (const segment of segments) demuxer.push(segment);
  demuxer.end();
  return Buffer.concat(parts);
}

/** Where each access unit of a raw stream starts. */
export function accessUnitStarts(stream: Uint8Array): number[] {
  const starts: number[] = [];
  const splitter = new AccessUnitSplitter((_, position) => starts.push(starts.length ? position : 0));
  splitter.push(stream);
  splitter.end();
  return starts;
}
