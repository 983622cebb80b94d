import createModule, { type Ac3Module } from '#ac3';
import { describedFrames } from '../../containers/audio/frames.js';
import type { AudioFrame } from '../../containers/audio/frame-splitter.js';
import type { Decoded, OpenDecoder } from './transcoder.js';

let loading: Promise<Ac3Module> | undefined;

/** AC-3 and E-AC-3, by libavcodec. It logs each damaged frame, unless told not to. */
export const openAc3: OpenDecoder = async (track) => {
  const module = await (loading ??= createModule({ printErr() {} }));
  const context = module._init_decoder(track.codec === 'ac-3' ? 0 : 1);

  function decodeFrame({ data, track: { speakers } }: AudioFrame): Decoded | [] {
    const input = module._configure_decode_packet(context, data.length);
    module.HEAPU8.set(data, input);
    if (module._decode_packet(context, 0n) < 0) return [];
    const length = module._get_decoded_sample_count(context);
    const planes = Array.from({ length: module._get_decoded_channels(context) }, (_, channel) =>
      new Float32Array(module.HEAPU8.buffer, module._get_decoded_plane_ptr(context, channel), length).slice(),
    );
    return { planes, sampleRate: module._get_decoded_sample_rate(context), speakers };
  }

  return {
    decode: (samples) => samples.map((data) => describedFrames(track, data)!.flatMap(decodeFrame)),
    close: () => module._close_decoder(context),
  };
};
