import { DetectingDemuxer } from '../../src/containers/demux-stream.js';

const START_CODE = Uint8Array.of(0, 0, 0, 1);

/** The video of a file or of its segments, as a raw stream. */
export function toAnnexB(segments: Uint8Array[]): Buffer {
  const parts: Uint8Array[] = [];
  const demuxer = new DetectingDemuxer((item) => {
    if (item.kind === 'video') parts.push(...item.sample.nalUnits.flatMap((nalUnit) => [START_CODE, nalUnit]));
  });
  for (const segment of segments) demuxer.push(segment);
  demuxer.end();
  return Buffer.concat(parts);
}
