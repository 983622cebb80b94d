import { MPEGDecoder } from 'mpg123-decoder';
import type { AudioFrame } from '../../containers/audio/frame-splitter.js';
import { describedFrames } from '../../containers/audio/frames.js';
import type { OpenDecoder } from './transcoder.js';

/** MP2 and MP3, by mpg123. */
export const openMpegAudio: OpenDecoder = async (track) => {
  const decoder = new MPEGDecoder({ enableGapless: false });
  await decoder.ready;
  // It gives mono as two like channels.
  const decodeFrame = ({ data, track: { channels, sampleRate } }: AudioFrame) => ({
    planes: decoder.decodeFrame(data).channelData.slice(0, channels),
    sampleRate,
  });
  return {
    decode: (samples) => samples.map((data) => describedFrames(track, data)!.map(decodeFrame)),
    close: () => decoder.free(),
  };
};
