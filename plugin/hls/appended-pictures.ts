import type { BufferAppendingData } from 'hls.js';
import { unlessDamaged } from '../../src/containers/damage.js';
import { videoOf } from '../../src/containers/video-track.js';
import { demuxAsStated } from '../adapter/stated-media.js';

/** The times, on the element's timeline, that the boxes of an append give its VVC pictures. */
export function picturesOf({ frag, data, offset = 0 }: BufferAppendingData) {
  const init = frag.initSegment?.data;
  const items = init && unlessDamaged(() => demuxAsStated([init, data]));
  return videoOf(items ?? []).map(({ presentationTime, decodeTime }) => ({
    time: presentationTime + offset,
    decodeTime: decodeTime + offset,
  }));
}
