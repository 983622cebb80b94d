import { DEMUXERS, timelineOptionsFor } from '../demux-stream.js';
import { DETECTION_BYTES, detectFormat, MAX_DETECTION_BYTES, unknownFormat } from '../detect-format.js';
import { MatroskaDemuxer } from '../matroska/demuxer.js';
import { Mp4Demuxer } from '../mp4/demuxer.js';
import { FragmentStarts } from '../mp4/fragment-starts.js';
import { SourceReader } from '../sources/source-reader.js';
import type { ByteSource, ContainerFormat, DemuxOptions } from '../types.js';
import { requireVideo } from '../video-track.js';
import { CountingSeeker } from './counting-seeker.js';
import { readFragmentIndex } from './fragment-index.js';
import { readMatroskaLayout } from './matroska-layout.js';
import { SearchingSeeker } from './searching-seeker.js';
import { findMovie, TableSeeker } from './table-seeker.js';
import type { Seeker } from './seeker.js';

async function seekerFor(
  format: ContainerFormat,
  source: ByteSource,
  reader: SourceReader,
  options: DemuxOptions | undefined,
  needsVideo: boolean,
): Promise<Seeker> {
  if (format === 'annex-b') return new CountingSeeker(source, options);
  const timing = timelineOptionsFor(format, options);
  if (format === 'matroska') {
    const { lateHeaders, readIndex } = await readMatroskaLayout(source, reader);
    return new SearchingSeeker(source, (sink) => new MatroskaDemuxer(sink, options, lateHeaders), timing, readIndex);
  }
  const movie = format === 'mp4' && (await findMovie(reader, options));
  if (!movie) return new SearchingSeeker(source, (sink) => new DEMUXERS[format](sink, options), timing);
  // Fail now. Otherwise a read would go through seconds of audio, and all the video in between, before reporting this.
  if (needsVideo && !movie.video) requireVideo({ otherVideoCodec: movie.otherVideoCodec });
  if (!movie.defaults.size) return new TableSeeker(source, movie, timing);
  const { video } = movie;
  const starts = new FragmentStarts();
  const readIndex = video && (() => readFragmentIndex(source, video, starts));
  return new SearchingSeeker(source, (sink) => new Mp4Demuxer(sink, options, starts), timing, readIndex);
}

/** Tells the format of a source, and picks the way to seek in it. */
export async function openSeeker(
  source: ByteSource,
  options?: DemuxOptions,
  { needsVideo = true } = {},
): Promise<{ format: ContainerFormat; seeker: Seeker }> {
  const reader = new SourceReader(source);
  try {
    const head = await reader.read(0, DETECTION_BYTES);
    const format = detectFormat(head) ?? detectFormat(await reader.read(0, MAX_DETECTION_BYTES));
    if (!format) throw unknownFormat(head);
    return { format, seeker: await seekerFor(format, source, reader, options, needsVideo) };
  } finally {
    await reader.close();
  }
}
