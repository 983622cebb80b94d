import { DetectingDemuxer } from '../../src/containers/demux-stream.js';
import { Remuxer } from '../../src/containers/remuxer.js';

/** Wraps a raw stream as MP4, with the given number of pictures in a second. */
export function retimedCopy(stream: Uint8Array, rate: number): Buffer {
  const remuxer = new Remuxer();
  const demuxer = new DetectingDemuxer((item) => {
    if (item.kind !== 'video') return remuxer.push(item);
    const { presentationTime, decodeTime, duration } = item.sample;
    const retime = (time: number) => time / duration / rate;
    const times = { presentationTime: retime(presentationTime), decodeTime: retime(decodeTime), duration: 1 / rate };
    remuxer.push({ ...item, sample: { ...item.sample, ...times } });
  });
  demuxer.push(stream);
  demuxer.end();
  const { init, media } = remuxer.take()!;
  return Buffer.concat([init!, media]);
}
