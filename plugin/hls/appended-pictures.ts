import type { BufferAppendingData } from 'hls.js';
import { unlessDamaged } from '../../src/containers/damage.js';
import { Mp4Demuxer } from '../../src/containers/mp4/demuxer.js';

/** The times, on the element's timeline, that the boxes of an append give its VVC pictures. */
export function picturesOf({ frag, data, offset = 0 }: BufferAppendingData) {
  const pictures: { time: number; decodeTime: number }[] = [];
  const demuxer = new Mp4Demuxer((item) => {
    if (item.kind === 'video')
      pictures.push({ time: item.sample.presentationTime + offset, decodeTime: item.sample.decodeTime + offset });
  });
  const init = frag.initSegment?.data;
  if (init) unlessDamaged(() => [init, data].forEach((bytes) => demuxer.push(bytes)));
  return pictures;
}
