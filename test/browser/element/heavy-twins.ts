// The test picture as two plain MP4 files of 8 MB, in H.264 and in VVC. Filler data gives them a bit rate that matters.
import { splitLengthPrefixed } from '../../../src/bitstream/nal-framing.js';
import { NalType } from '../../../src/bitstream/nal-unit.js';
import { join, openGop } from '../../containers/support/demux.js';
import { lengthPrefixed, plainMp4, videoTrack } from '../../containers/support/plain-mp4.js';
import { FIXTURES } from '../hls/open-player.js';
import { readServed } from '../support/server.js';

const filler = (...header: number[]) => join(header, new Uint8Array(30_000).fill(255), [0x80]);

export function heavyVvc(): Uint8Array {
  const padding = filler(0, (NalType.FD << 3) | 1);
  return plainMp4([videoTrack(openGop.map((sample) => ({ ...sample, nalUnits: [...sample.nalUnits, padding] })))]);
}

/** The fixture has one slice in each picture. */
export async function heavyH264(): Promise<Uint8Array> {
  const names = ['init.mp4', '0.m4s', '1.m4s', '2.m4s', '3.m4s'];
  const [init, ...segments] = await Promise.all(names.map((name) => readServed(`${FIXTURES}/h264-${name}`)));
  const entryAt = init.indexOf('avc1', init.indexOf('stsd')) - 4;
  const entry = init.subarray(entryAt, entryAt + init.readUInt32BE(entryAt));
  const samples = segments
    .flatMap((segment) => splitLengthPrefixed(segment.subarray(segment.indexOf('mdat') + 4), 4))
    .filter(([header]) => (header & 31) <= 5)
    .map((slice, i) => {
      return {
        data: lengthPrefixed([slice, filler(12)]),
        decodeTime: i / 30,
        presentationTime: i / 30,
        duration: 1 / 30,
      };
    });
  const file = Buffer.from(plainMp4([{ handler: 'vide', entries: [entry], samples }]));
  // The browser wants the duration in the headers, where it follows the timescale.
  for (const at of ['mvhd', 'mdhd'].map((type) => file.indexOf(type) + 16)) {
    file.writeUInt32BE(Math.round((file.readUInt32BE(at) * samples.length) / 30), at + 4);
  }
  return file;
}
