import { parseDecoderConfiguration, type DecoderConfiguration } from '../../bitstream/decoder-configuration.js';
import { VvcError } from '../../errors.js';
import { ascii } from '../bytes.js';
import { describeVideoTrack, encryptedVideo } from '../video-track.js';
import type { VideoTrack } from '../types.js';
import type { Box } from './boxes.js';

const VISUAL_FIELDS_SIZE = 78;

export interface VvcSampleEntry extends DecoderConfiguration {
  track: VideoTrack;
}

/** The four-letter code of a visual sample entry; for an encrypted one, the code that it had before. */
export const videoFormatOf = (entry: Box): string =>
  entry.type === 'encv' ? ascii(entry.get('sinf', VISUAL_FIELDS_SIZE).get('frma').reader().take(4)) : entry.type;

export const isVvcEntry = (entry: Box): boolean => /^vv[ci]1$/.test(videoFormatOf(entry));

export function readVvcEntry(entry: Box): VvcSampleEntry {
  if (!isVvcEntry(entry)) throw new VvcError('invalid-container', `The track mixes VVC with ${videoFormatOf(entry)}`);
  if (entry.type === 'encv') throw encryptedVideo();
  const configuration = parseDecoderConfiguration(entry.get('vvcC', VISUAL_FIELDS_SIZE).payload);
  const fields = entry.reader().skip(24);
  const track = {
    ...describeVideoTrack(configuration.nalUnits, entry.type),
    width: fields.uint(2),
    height: fields.uint(2),
  };

  for (const child of entry.children(VISUAL_FIELDS_SIZE)) {
    const reader = child.reader();
    if (child.type === 'pasp') {
      const ratio = [reader.uint(4), reader.uint(4)] as const;
      if (ratio[0] && ratio[1]) track.sampleAspectRatio = ratio;
    } else if (child.type === 'colr' && /^ncl[xc]$/.test(ascii(reader.take(4)))) {
      const [primaries, transfer, matrix] = [reader.uint(2), reader.uint(2), reader.uint(2)];
      track.colour = { primaries, transfer, matrix, fullRange: reader.remaining > 0 && reader.uint(1) >= 128 };
    }
  }
  return { ...configuration, track };
}
