import { splitLengthPrefixed } from '../../bitstream/nal-framing.js';
import { repeat } from '../../bitstream/bit-reader.js';
import type { Box } from '../../containers/mp4/boxes.js';
import { fragmentSamples } from '../../containers/mp4/fragment.js';
import {
  fieldAfterDates,
  handlerOf,
  type MovieTrack,
  readDefaults,
  readTrack,
  type SampleLocation,
  tablesOf,
} from '../../containers/mp4/movie.js';
import { readVisualEntry, VISUAL_FIELDS_SIZE } from '../../containers/mp4/sample-entry.js';
import { tableDuration, tableSamples } from '../../containers/mp4/sample-table.js';
import { loadBox, topLevelBoxes } from '../../containers/mp4/top-level-boxes.js';
import { readOrientation } from '../../containers/mp4/track-matrix.js';
import { SourceReader } from '../../containers/sources/source-reader.js';
import type { ByteSource, Edit } from '../../containers/types.js';
import { VvcError } from '../../errors.js';
import { checkLimit, LIMITS } from '../../limits.js';
import { misfit } from '../faults.js';
import { AvcHeaders, AvcNalType } from './avc-headers.js';
import type { Picture, PictureSource } from './picture-track.js';
import { sliceDataOf } from './slice-data.js';

/** Reads an AVCDecoderConfigurationRecord. */
function readConfiguration(entry: Box) {
  const reader = entry.get('avcC', VISUAL_FIELDS_SIZE).reader().skip(1);
  const codec = `${entry.type}.${reader.uint(3).toString(16).padStart(6, '0')}`;
  const lengthSize = (reader.uint(1) & 3) + 1;
  const nalUnits = [31, 255].flatMap((mask) => repeat(reader.uint(1) & mask, () => reader.take(reader.uint(2))));
  return { codec, lengthSize, nalUnits };
}

async function findMoov(reader: SourceReader): Promise<Box> {
  for await (const placed of topLevelBoxes(reader)) if (placed.type === 'moov') return loadBox(reader, placed);
  throw misfit('The MP4 file has no moov box');
}

/** The samples of a track in its tables, and then those in fragments. */
async function* locate(reader: SourceReader, moov: Box, track: MovieTrack): AsyncGenerator<SampleLocation> {
  yield* tableSamples(track);
  const defaults = readDefaults(moov);
  if (!defaults.size) return;
  const nextTimes = new Map([[track.id, tableDuration(track)]]);
  for await (const placed of topLevelBoxes(reader)) {
    if (placed.type !== 'moof') continue;
    const place = { moof: placed.position, file: 0 };
    yield* fragmentSamples(await loadBox(reader, placed), { defaults }, [track], place, nextTimes);
  }
}

/** The H.264 pictures of an MP4 file, plain or fragmented. Samples and sample entry stay as they are. */
export async function openAvcPictures(
  source: ByteSource,
  findsSliceData: boolean,
): Promise<PictureSource & { edits?: Edit[] }> {
  const reader = new SourceReader(source);
  const moov = await findMoov(reader).finally(() => reader.close());
  const trak = [...moov.all('trak')].find((each) => handlerOf(each) === 'vide')!;
  const track = readTrack(trak, tablesOf(trak), fieldAfterDates(moov.get('mvhd')), !!moov.find('mvex'));
  const [entry, other] = track.stbl.get('stsd').children(8);
  if (!entry || other) throw misfit('Its H.264 track must have exactly one sample entry');
  if (entry.type === 'encv') throw new VvcError('encrypted', 'Its H.264 track is encrypted already');
  const { codec, lengthSize, nalUnits: parameterSets } = readConfiguration(entry);
  const { width, height, colour, sampleAspectRatio = [1, 1] } = readVisualEntry(entry, codec);
  const orientation = readOrientation(trak.get('tkhd'), moov.get('mvhd'));
  const format = { codec, sampleEntry: entry.bytes, width, height, colour, sampleAspectRatio, orientation };

  async function* pictures(): AsyncGenerator<Picture> {
    const headers = findsSliceData ? new AvcHeaders() : undefined;
    for (const nalUnit of parameterSets) headers?.push(nalUnit);
    try {
      for await (const { position, size, presentationTime, decodeTime, duration } of locate(reader, moov, track)) {
        checkLimit('The size of a sample', size, LIMITS.boxBytes);
        const data = await reader.read(position, size);
        if (data.length < size) throw misfit('The MP4 file is cut short');
        const nalUnits = splitLengthPrefixed(data, lengthSize);
        const type = nalUnits.some(([header]) => (header & 31) === AvcNalType.IDR) ? 'IRAP' : undefined;
        const sliceData = headers && sliceDataOf(nalUnits, lengthSize, headers.push);
        yield { data, presentationTime, decodeTime, duration, type, sliceData };
      }
    } finally {
      await reader.close();
    }
  }
  return { coding: 'avc', format: () => format, pictures: pictures(), edits: track.edits };
}
