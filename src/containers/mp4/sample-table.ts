import { unlessDamaged } from '../damage.js';
import type { Movie, MovieTrack, SampleLocation } from './movie.js';
import { TableCursor } from './table-cursor.js';

/** The samples in the table of a track. `base` is the position of the start of the file. */
export function* tableSamples(track: MovieTrack, base = 0): Generator<SampleLocation> {
  yield* new TableCursor(track, base).samplesAhead();
}

/** The sum of the durations in the sample table of a track, in ticks. */
export function tableDuration({ stbl }: MovieTrack): number {
  const reader = stbl.find('stts')?.full().reader.skip(4);
  let duration = 0;
  while (reader && reader.remaining >= 8) duration += reader.uint(4) * Math.max(reader.int(4), 0);
  return duration;
}

/** An MP4 file fills the time between subtitles with empty samples: a length of 0, or an empty vtte box. */
const emptySizeOf = (codec: string) => (codec === 'wvtt' ? 8 : 2);

/** The subtitles in the tables of all tracks, in order of `key`. A broken table ends its own track only. */
export function subtitleSamples(movie: Movie, key: 'position' | 'decodeTime', base = 0): Iterable<SampleLocation> {
  function* samplesOf(track: Movie['subtitles'][number]) {
    const samples = tableSamples(track, base);
    for (let sample; (sample = unlessDamaged(() => samples.next().value));) {
      if (sample.size > emptySizeOf(track.description.codec)) yield sample;
    }
  }
  return movie.subtitles.reduce<Iterable<SampleLocation>>((all, track) => mergeSamples(all, samplesOf(track), key), []);
}

/** Merges the samples of two tracks, each already in order of `key`. */
export function* mergeSamples<Key extends string, T extends Record<Key, number>>(
  first: Iterable<T>,
  second: Iterable<T>,
  key: Key,
): Generator<T> {
  const others = second[Symbol.iterator]();
  let other = others.next();
  for (const sample of first) {
    for (; !other.done && other.value[key] < sample[key]; other = others.next()) yield other.value;
    yield sample;
  }
  for (; !other.done; other = others.next()) yield other.value;
}
