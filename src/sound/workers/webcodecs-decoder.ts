import type { Decoded, OpenDecoder } from './transcoder.js';

function planesOf(audio: AudioData, speakers?: string): Decoded {
  const planes = Array.from({ length: audio.numberOfChannels }, (_, planeIndex) => {
    const plane = new Float32Array(audio.numberOfFrames);
    audio.copyTo(plane, { planeIndex, format: 'f32-planar' });
    return plane;
  });
  const { sampleRate } = audio;
  audio.close();
  return { planes, sampleRate, speakers };
}

/** AAC and FLAC, by the browser's own decoders. Each sample gives one output. */
export const openWebCodecs: OpenDecoder = async ({ codec, channels, sampleRate, config: description, speakers }) => {
  // Browsers refuse the names of the Main and LTP profiles, though their decoders may well read them.
  const config = { codec: codec.replace(/\.[14]$/, '.2'), numberOfChannels: channels, sampleRate, description };
  let hasWorked = false;
  /** Only a flush makes sure of the last output, and it resets the decoder. This sample then primes it again. */
  let primer: Uint8Array[] = [];
  return {
    async decode(samples) {
      const outputs: Decoded[] = [];
      const decoder = new AudioDecoder({ output: (audio) => outputs.push(planesOf(audio, speakers)), error() {} });
      try {
        decoder.configure(config);
        for (const data of [...primer, ...samples])
          decoder.decode(new EncodedAudioChunk({ type: 'key', timestamp: 0, data }));
        await decoder.flush();
        decoder.close();
        hasWorked = true;
        primer = samples.slice(-1);
        // Counted from the end, since a decoder may swallow its first output.
        return samples.map((_, i) => outputs.at(i - samples.length)).map((output) => (output ? [output] : []));
      } catch (error) {
        if (!hasWorked) throw error;
        primer = [];
        return samples.map(() => []);
      }
    },
  };
};
