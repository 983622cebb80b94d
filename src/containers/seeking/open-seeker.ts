import { DEMUXERS, MAX_DETECTION_BYTES, timelineOptionsFor } from '../demux-stream.js';
import { DETECTION_BYTES, detectFormat, unknownFormat } from '../detect-format.js';
import { SourceReader } from '../sources/source-reader.js';
import type { ByteSource, ContainerFormat, DemuxOptions } from '../types.js';
import { CountingSeeker } from './counting-seeker.js';
import { SearchingSeeker } from './searching-seeker.js';
import { findMovie, TableSeeker } from './table-seeker.js';
import type { Seeker } from './seeker.js';

/** Tells the format of a source, and picks the way to seek in it. */
export async function openSeeker(
  source: ByteSource,
  options?: DemuxOptions,
): Promise<{ format: ContainerFormat; seeker: Seeker }> {
  const reader = new SourceReader(source);
  try {
    const head = await reader.read(0, DETECTION_BYTES);
    const format = detectFormat(head) ?? detectFormat(await reader.read(0, MAX_DETECTION_BYTES));
    if (!format) throw unknownFormat(head);
    if (format === 'annex-b') return { format, seeker: new CountingSeeker(source, options) };
    const movie = format === 'mp4' && (await findMovie(reader, options));
    if (movie && !movie.defaults.size)
      return { format, seeker: new TableSeeker(source, movie, timelineOptionsFor(format, options)) };
    return {
      format,
      seeker: new SearchingSeeker(
        source,
        (sink) => new DEMUXERS[format](sink, options),
        timelineOptionsFor(format, options),
      ),
    };
  } finally {
    await reader.close();
  }
}
