import { OggVorbisDecoder } from '@wasm-audio-decoders/ogg-vorbis';
import { ByteReader } from '../../containers/bytes.js';
import { xiphSize } from '../../containers/matroska/block.js';
import type { Decoded, OpenDecoder } from './transcoder.js';

const SPEAKERS = ['', 'C', 'LR', 'LCR', 'LRlr', 'LCRlr', 'LCRlrE', 'LCRlrSE', 'LCRlrlrE'];
/** The library's input buffer. */
const MAX_PACKET_SIZE = 128 * 1024;

const NOTHING = new Uint8Array();

type OggPage = Parameters<OggVorbisDecoder['decodeOggPages']>[0][number];

/** The library takes packets only as parsed Ogg pages. This is as much of one as it reads. */
const page = (data: Uint8Array, codecFrames: object[]) => ({ data, codecFrames }) as unknown as OggPage;

/** Vorbis, by libvorbis. */
export const openVorbis: OpenDecoder = async ({ config = NOTHING }) => {
  const reader = new ByteReader(config, 'The Vorbis configuration').skip(1);
  const [identificationSize, commentSize] = [xiphSize(reader), xiphSize(reader)];
  const identification = reader.take(identificationSize);
  const header = { vorbisSetup: reader.skip(commentSize).take() };
  const decoder = new OggVorbisDecoder();
  await decoder.ready;
  await decoder.decodeOggPages([page(identification, [])]);
  return {
    async decode(packets) {
      const outputs: Decoded[][] = [];
      for (const data of packets) {
        const frames = data.length > MAX_PACKET_SIZE ? [] : [{ header, data }];
        const { channelData: planes, sampleRate } = await decoder.decodeOggPages([page(NOTHING, frames)]);
        outputs.push([{ planes, sampleRate, speakers: SPEAKERS[planes.length] }]);
      }
      return outputs;
    },
    close: () => decoder.free(),
  };
};
