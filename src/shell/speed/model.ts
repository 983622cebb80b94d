// What a machine can decode. Work is counted in luma samples, with the bits of a stream converted to those.
import type { Played, Work } from '../../pipeline/protocol.js';
import { sampleRateOf, type RenditionSize } from '../speed-cap.js';

/** What a manifest or a page says of a stream. */
export interface Demand extends RenditionSize {
  /** In bits a second. */
  bandwidth?: number | null;
}

/** The speed that playback has measured at one picture size. */
export interface Finding {
  /** The rounded binary logarithm of the samples in a picture. */
  size: number;
  /** Work in a second. */
  speed: number;
  /**
   * Whether the decoder was fully loaded. If not, it worked on few pictures at once, so its true speed may be higher.
   */
  isLimit: boolean;
}

/** What is known of a machine with one number of threads. */
export interface Knowledge {
  /** Work in a second, by the best pass of the calibration. */
  calibrated: number;
  /** Until this is true, `calibrated` may still rise. */
  isCalibrated: boolean;
  findings: Finding[];
}

interface Machine {
  threads: number;
  cores: number;
  /** Whether the threads share memory. */
  isShared: boolean;
}

export const NOTHING_KNOWN: Knowledge = { calibrated: 0, isCalibrated: false, findings: [] };

/** One bit of a stream adds about as much decoding time as this many luma samples do. */
const SAMPLES_PER_BIT = 25;
/**
 * The ratio of a real film's speed to the calibration clip's, on one thread. The clip is faster, because its small
 * pictures stay in the cache and its best pass counts.
 */
const FILM_OVER_CLIP = 0.6;
/** Speed grows with this power of the number of threads. Without shared memory, references have to be copied. */
const SCALING = { shared: 0.7, separate: 0.55 };
/** The share of a core that drawing takes from the decoder, when the decoder has a thread on every core. */
const DRAWING_CORES = 0.3;
/** Room for the page, and for scenes that are harder than the average. */
const HEADROOM = 1.3;
const FULL_LOAD = 0.85;

const workOf = (samples: number, bits: number) => samples + SAMPLES_PER_BIT * bits;
const sizeOf = (pictureSamples: number) => Math.round(Math.log2(Math.max(pictureSamples, 1)));

/** Predicts the speed with several threads from a calibration pass on one. */
export function speedByCalibration({ samples, bits, seconds }: Work, { threads, cores, isShared }: Machine): number {
  const gain = Math.min(threads, cores - DRAWING_CORES) ** SCALING[isShared ? 'shared' : 'separate'];
  return (gain * FILM_OVER_CLIP * workOf(samples, bits)) / seconds;
}

/** Findings from playback correct the calibration. The one nearest in picture size is applied last. */
function speedFor({ width, height }: Demand, { calibrated, findings }: Knowledge): number {
  const distance = ({ size }: Finding) => Math.abs(size - sizeOf((width ?? 0) * (height ?? 0)));
  return [...findings]
    .sort((a, b) => distance(b) - distance(a))
    .reduce((speed, finding) => (finding.isLimit ? finding.speed : Math.max(speed, finding.speed)), calibrated);
}

/** Whether the machine keeps up with a stream. Undefined if not so far, but the calibration could still change that. */
export function judge(demand: Demand, known: Knowledge): boolean | undefined {
  const needed = HEADROOM * workOf(sampleRateOf(demand), Number(demand.bandwidth) || 0);
  if (speedFor(demand, known) >= Math.max(needed, 1)) return true;
  return known.isCalibrated || known.findings.some(({ isLimit }) => isLimit) ? false : undefined;
}

/** The knowledge after some periods of playback, all of one size of picture. */
export function learn(known: Knowledge, periods: readonly Played[]): Knowledge {
  const total = (name: Exclude<keyof Played, 'fellShort'>) => periods.reduce((sum, period) => sum + period[name], 0);
  const work = workOf(total('samples'), total('bits'));
  const measured = work / total('seconds');
  if (!(measured > 0 && measured < Infinity)) return known;

  // A single period that falls short may be a hiccup of the page.
  const fellShort = periods.filter((period) => period.fellShort).length > periods.length / 2;
  const asked = (work * total('dueSamples')) / total('samples') / total('elapsedSeconds');
  const speed = fellShort ? Math.min(measured, asked) : measured;
  const isLimit = fellShort || total('seconds') > FULL_LOAD * total('elapsedSeconds');
  const size = sizeOf(periods[0].pictureSamples);
  const earlier = known.findings.find((finding) => finding.size === size);
  const finding =
    isLimit || !earlier ? { size, speed, isLimit } : { ...earlier, speed: Math.max(earlier.speed, speed) };
  // Larger pictures cannot decode faster than smaller ones, so drop the findings that say so.
  const others = known.findings.filter(
    (other) => other !== earlier && !(isLimit && other.size > size && other.speed > speed),
  );
  return { ...known, findings: [...others, finding] };
}
