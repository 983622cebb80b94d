import { checkLimit, LIMITS } from '../../limits.js';
import type { Box } from './boxes.js';
import { PCM_BUNCH_FRAMES, sampleTimes, type Movie, type SampleLocation } from './movie.js';

const Tfhd = { BASE_OFFSET: 1, ENTRY_INDEX: 2, DURATION: 8, SIZE: 0x10, BASE_IS_MOOF: 0x20000 };
const Trun = { DATA_OFFSET: 1, FIRST_FLAGS: 4, DURATION: 0x100, SIZE: 0x200, FLAGS: 0x400, TIME_OFFSET: 0x800 };

/** Where a moof box lies, and where the file that holds it starts. */
export interface FragmentPlace {
  moof: number;
  file: number;
}

/**
 * The samples of a moof box that belong to our tracks, in order of position.
 * `nextTimes` holds, by track id, the decode time in ticks at which a fragment without a tfdt box starts.
 */
export function fragmentSamples(
  moof: Box,
  movie: Movie,
  place: FragmentPlace,
  nextTimes: Map<number, number>,
): SampleLocation[] {
  const samples: SampleLocation[] = [];
  let total = 0;
  let position = place.moof;
  for (const traf of moof.all('traf')) {
    const { flags, reader: header } = traf.get('tfhd').full();
    const id = header.uint(4);
    const track = [movie.video, movie.audio, ...movie.subtitles].find((candidate) => candidate?.id === id);
    const defaults = movie.defaults.get(id) ?? { entryIndex: 1, duration: 0, size: 0 };
    if (flags & Tfhd.BASE_OFFSET) position = place.file + header.uint(8);
    else if (flags & Tfhd.BASE_IS_MOOF) position = place.moof;
    const base = position;
    const entryIndex = flags & Tfhd.ENTRY_INDEX ? header.uint(4) : defaults.entryIndex;
    const defaultDuration = flags & Tfhd.DURATION ? header.uint(4) : defaults.duration;
    const defaultSize = flags & Tfhd.SIZE ? header.uint(4) : defaults.size;

    const tfdt = traf.find('tfdt')?.full();
    // A 64-bit time is read as signed, since some packagers start just below zero.
    let time = tfdt ? (tfdt.wide === 8 ? tfdt.reader.int(8) : tfdt.reader.uint(4)) : nextTimes.get(id);

    for (const trun of traf.all('trun')) {
      const { flags, reader } = trun.full();
      const count = reader.uint(4);
      checkLimit('The number of samples in a fragment', (total += count), LIMITS.fragmentSamples);
      if (flags & Trun.DATA_OFFSET) position = base + reader.int(4);
      if (flags & Trun.FIRST_FLAGS) reader.skip(4);
      for (let i = 0; i < count; i++) {
        const duration = flags & Trun.DURATION ? reader.uint(4) : defaultDuration;
        const size = flags & Trun.SIZE ? reader.uint(4) : defaultSize;
        if (flags & Trun.FLAGS) reader.skip(4);
        const offset = flags & Trun.TIME_OFFSET ? reader.int(4) : 0;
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
