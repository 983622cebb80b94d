import { checkLimit, LIMITS } from '../../limits.js';
import type { Box } from './boxes.js';
import type { FragmentStarts } from './fragment-starts.js';
import { PCM_BUNCH_FRAMES, sampleTimes, type Movie, type MovieTrack, type SampleLocation } from './movie.js';

const Tfhd = { BASE_OFFSET: 1, ENTRY_INDEX: 2, DURATION: 8, SIZE: 0x10, BASE_IS_MOOF: 0x20000 };
const Trun = { DATA_OFFSET: 1, FIRST_FLAGS: 4, DURATION: 0x100, SIZE: 0x200, FLAGS: 0x400, TIME_OFFSET: 0x800 };

/** The first bytes of the type of the uuid box in which Smooth Streaming has what tfdt has. */
const TFXD = [0x6d, 0x1d, 0x9b, 0x05];
const UUID_SIZE = 16;

/** The decode time that a traf box gives, in ticks. A long one is read as signed, as some packagers start below zero. */
function statedTime(traf: Box): number | undefined {
  const tfxd = () => [...traf.all('uuid')].find(({ payload }) => TFXD.every((byte, i) => payload[i] === byte));
  const reader = traf.find('tfdt')?.reader() ?? tfxd()?.reader().skip(UUID_SIZE);
  return reader && (reader.uint(1) ? reader.skip(3).int(8) : reader.skip(3).uint(4));
}

/** A run of this many pictures is sure to be reordered, if any are. No muxer guesses a longer delay, in seconds. */
const GUESS = { samples: 8, maxDelay: 0.1 };

/**
 * A muxer that gets no timestamps writes no composition offsets, guesses the reordering delay, and writes an edit that
 * cuts that much. Once the timestamps are repaired, that edit would cut the first picture and shift the rest earlier.
 */
function dropGuessedDelay(video: NonNullable<Movie['video']>): void {
  const isGuess = video.entries[0].mayReorder && video.shift < 0 && -video.shift < GUESS.maxDelay * video.timescale;
  if (isGuess) video.shift = 0;
}

/** Where a moof box lies, and where the file that holds it starts. */
export interface FragmentPlace {
  moof: number;
  file: number;
}

/**
 * The samples of a moof box that belong to the picture, the sound or `others`, in order of position.
 * `nextTimes` holds, by track id, the decode time in ticks at which a fragment without a tfdt box starts.
 */
export function fragmentSamples(
  moof: Box,
  movie: Pick<Movie, 'video' | 'audio' | 'defaults'>,
  others: readonly MovieTrack[],
  place: FragmentPlace,
  nextTimes: Map<number, number>,
  starts?: FragmentStarts,
): SampleLocation[] {
  const samples: SampleLocation[] = [];
  let total = 0;
  let position = place.moof;
  for (const traf of moof.all('traf')) {
    const { flags, reader: header } = traf.get('tfhd').full();
    const id = header.uint(4);
    const track = [movie.video, movie.audio, ...others].find((candidate) => candidate?.id === id);
    const defaults = movie.defaults.get(id) ?? { entryIndex: 1, duration: 0, size: 0 };
    if (flags & Tfhd.BASE_OFFSET) position = place.file + header.uint(8);
    else if (flags & Tfhd.BASE_IS_MOOF) position = place.moof;
    const base = position;
    const entryIndex = flags & Tfhd.ENTRY_INDEX ? header.uint(4) : defaults.entryIndex;
    const defaultDuration = flags & Tfhd.DURATION ? header.uint(4) : defaults.duration;
    const defaultSize = flags & Tfhd.SIZE ? header.uint(4) : defaults.size;

    const stated = statedTime(traf);
    const start = stated === undefined && track ? starts?.of(place.moof, id, nextTimes.get(id)) : undefined;
    let time = start?.isPresentation ? undefined : (stated ?? start?.time ?? nextTimes.get(id));

    for (const trun of traf.all('trun')) {
      const { flags, reader } = trun.full();
      const count = reader.uint(4);
      checkLimit('The number of samples in a fragment', (total += count), LIMITS.fragmentSamples);
      if (track && track === movie.video && !(flags & Trun.TIME_OFFSET) && count >= GUESS.samples)
        dropGuessedDelay(movie.video);
      if (flags & Trun.DATA_OFFSET) position = base + reader.int(4);
      if (flags & Trun.FIRST_FLAGS) reader.skip(4);
      for (let i = 0; i < count; i++) {
        const duration = flags & Trun.DURATION ? reader.uint(4) : defaultDuration;
        const size = flags & Trun.SIZE ? reader.uint(4) : defaultSize;
        if (flags & Trun.FLAGS) reader.skip(4);
        const offset = flags & Trun.TIME_OFFSET ? reader.int(4) : 0;
        time ??= start && start.time - track!.shift - offset;
        if (time !== undefined) {
          const last = i ? samples.at(-1) : undefined;
          if (track && last?.track === track && last.size + size <= PCM_BUNCH_FRAMES * (track.pcmFrameSize ?? 0)) {
            last.size += size;
            last.duration += duration / track.timescale;
          } else if (track && size) {
            samples.push({ track, position, size, entryIndex, ...sampleTimes(track, time, offset, duration) });
          }
          time += duration;
        }
        position += size;
      }
    }
    if (track && time !== undefined) nextTimes.set(id, time);
  }
  return samples.sort((a, b) => a.position - b.position);
}
