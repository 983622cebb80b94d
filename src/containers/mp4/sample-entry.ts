import { parseDecoderConfiguration, type DecoderConfiguration } from '../../bitstream/decoder-configuration.js';
import { VvcError } from '../../errors.js';
import { ascii, type ByteReader } from '../bytes.js';
import { unlessDamaged } from '../damage.js';
import { encryptedVideo } from '../encrypted-video.js';
import { hexOf } from '../encryption/hex.js';
import { missingKey } from '../encryption/key-errors.js';
import { schemeOf } from '../encryption/scheme.js';
import { cropWithin, describeLeniently, describeVideoTrack } from '../video-track.js';
import type { VideoTrack } from '../types.js';
import type { Box } from './boxes.js';

export const VISUAL_FIELDS_SIZE = 78;

export interface VvcSampleEntry extends DecoderConfiguration {
  track: VideoTrack;
  /** Whether its parameter sets let pictures be shown in another order than they are decoded. */
  mayReorder: boolean;
}

/** The four-letter code of a visual sample entry; for an encrypted one, the code that it had before. */
export const videoFormatOf = (entry: Box): string =>
  entry.type === 'encv' ? ascii(entry.get('sinf', VISUAL_FIELDS_SIZE).get('frma').reader().take(4)) : entry.type;

const VVC_FORMAT = /^vv[ci]1$/;

/** Under another name, its configuration box tells. */
export const isVvcEntry = (entry: Box): boolean =>
  VVC_FORMAT.test(videoFormatOf(entry)) || !!unlessDamaged(() => entry.find('vvcC', VISUAL_FIELDS_SIZE));

/** A clap box has four fractions: the size of the clean aperture, and its offset from the centre. */
function readCleanAperture(reader: ByteReader, track: VideoTrack): VideoTrack['crop'] {
  const [width, height, across, down] = [0, 1, 2, 3].map(() => reader.int(4) / reader.int(4));
  const [left, top] = [across + (track.width - width) / 2, down + (track.height - height) / 2].map(Math.round);
  return cropWithin(track, { left, top, width: Math.round(width), height: Math.round(height) });
}

/** An entry is only met encrypted if no key was given, or if its scheme is unknown. */
function undecrypted(entry: Box): VvcError {
  const sinf = entry.get('sinf', VISUAL_FIELDS_SIZE);
  if (sinf.find('schm')) schemeOf(sinf);
  const keyId = unlessDamaged(() => sinf.get('schi').get('tenc').reader().skip(8).take(16));
  return keyId ? missingKey(hexOf(keyId)) : encryptedVideo();
}

export function readVvcEntry(entry: Box): VvcSampleEntry {
  if (!isVvcEntry(entry)) throw new VvcError('invalid-container', `The track mixes VVC with ${videoFormatOf(entry)}`);
  if (entry.type === 'encv') throw undecrypted(entry);
  const configuration = parseDecoderConfiguration(entry.get('vvcC', VISUAL_FIELDS_SIZE).payload);
  const { codec } = describeVideoTrack(configuration.nalUnits, VVC_FORMAT.test(entry.type) ? entry.type : 'vvc1');
  const mayReorder = !!describeLeniently(configuration.nalUnits)?.sps.dpbParameters?.at(-1)?.dpb_max_num_reorder_pics;
  return { ...configuration, track: readVisualEntry(entry, codec), mayReorder };
}

/** What a visual sample entry says of how its pictures are shown. */
export function readVisualEntry(entry: Box, codec: string): VideoTrack {
  const fields = entry.reader().skip(24);
  const track: VideoTrack = { codec, width: fields.uint(2), height: fields.uint(2) };
  for (const child of entry.children(VISUAL_FIELDS_SIZE)) {
    const reader = child.reader();
    if (child.type === 'pasp') {
      const ratio = [reader.uint(4), reader.uint(4)] as const;
      if (ratio[0] && ratio[1]) track.sampleAspectRatio = ratio;
    } else if (child.type === 'colr' && /^ncl[xc]$/.test(ascii(reader.take(4)))) {
      const [primaries, transfer, matrix] = [reader.uint(2), reader.uint(2), reader.uint(2)];
      track.colour = { primaries, transfer, matrix, fullRange: reader.remaining ? reader.uint(1) >= 128 : undefined };
    } else if (child.type === 'clap') {
      track.crop = unlessDamaged(() => readCleanAperture(reader, track));
    }
  }
  return track;
}
