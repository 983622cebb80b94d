import { VvcError } from '../../errors.js';
import { checkLimit, LIMITS } from '../../limits.js';
import { unlessDamaged } from '../damage.js';
import type { Box } from './boxes.js';
import { PCM_BUNCH_FRAMES, sampleTimes, type Movie, type MovieTrack, type SampleLocation } from './movie.js';

/** Sums the values of an stts or ctts box for the next samples. The last value serves if the table is too short. */
function runLengthValues(table: Box | undefined): (count?: number) => number {
  const reader = table?.full().reader.skip(4);
  let left = 0;
  let value = 0;
  return (count = 1) => {
    let sum = 0;
    while (left < count && reader && reader.remaining >= 8) {
      if (left > 0) [sum, count] = [sum + left * value, count - left];
      left = reader.uint(4);
      // Packagers write negative offsets into version 0 too.
      value = reader.int(4);
    }
    left -= count;
    return sum + count * value;
  };
}

function sampleSizes(stbl: Box): { count: number; next: () => number; constant?: number } {
  const compact = stbl.find('stz2');
  const { reader } = (compact ?? stbl.get('stsz')).full();
  const field = reader.uint(4);
  const count = reader.uint(4);
  if (!compact) return { count, next: () => field || reader.uint(4), constant: field };
  const bits = field & 255;
  if (bits !== 4) return { count, next: () => reader.uint(bits >> 3) };
  const nibbles: number[] = [];
  const next = () => {
    if (!nibbles.length) {
      const pair = reader.uint(1);
      nibbles.push(pair & 15, pair >> 4);
    }
    return nibbles.pop()!;
  };
  return { count, next };
}

/** Walks the sample table of a track without expanding it. `base` is the position of the start of the file. */
export function* tableSamples(track: MovieTrack, base = 0): Generator<SampleLocation> {
  const { stbl } = track;
  if (!stbl.find('stsz') && !stbl.find('stz2')) return;
  const sizes = sampleSizes(stbl);
  const { pcmFrameSize } = track;
  // QuickTime may give PCM a size of 1, whatever its frames take.
  const pcmSize = pcmFrameSize && sizes.constant && Math.max(sizes.constant, pcmFrameSize);
  const bunch = pcmSize ? Math.ceil((PCM_BUNCH_FRAMES * pcmFrameSize) / pcmSize) : 1;
  checkLimit('The number of samples in a track', Math.ceil(sizes.count / bunch), LIMITS.trackSamples);
  if (!sizes.count) return;
  const nextDuration = runLengthValues(stbl.get('stts'));
  const nextOffset = runLengthValues(stbl.find('ctts'));
  const longOffsets = stbl.find('co64');
  const chunkOffsets = (longOffsets ?? stbl.get('stco')).full().reader.skip(4);
  const chunkRuns = stbl.get('stsc').full().reader.skip(4);
  const nextRunStart = () => (chunkRuns.remaining >= 12 ? chunkRuns.uint(4) : Infinity);

  let runStart = nextRunStart();
  let samplesPerChunk = 0;
  let entryIndex = 1;
  let time = 0;
  for (let chunk = 1, left = sizes.count; left > 0; chunk++) {
    for (; runStart <= chunk; runStart = nextRunStart()) {
      samplesPerChunk = chunkRuns.uint(4);
      entryIndex = chunkRuns.uint(4);
    }
    if (!chunkOffsets.remaining)
      throw new VvcError('invalid-container', 'A track has more samples than its chunks hold');
    let position = base + chunkOffsets.uint(longOffsets ? 8 : 4);
    for (let inChunk = Math.min(samplesPerChunk, left); inChunk > 0;) {
      const count = Math.min(bunch, inChunk);
      inChunk -= count;
      left -= count;
      const size = pcmSize ? count * pcmSize : sizes.next();
      const duration = Math.max(nextDuration(count), 0);
      const times = sampleTimes(track, time, nextOffset(), duration);
      if (size) yield { track, position, size, entryIndex, ...times };
      position += size;
      time += duration;
    }
  }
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
