import type { AudioSample, AudioTrack } from '../containers/types.js';

/** Samples that follow one another in one format. */
export interface SoundRun {
  track: AudioTrack;
  samples: AudioSample[];
}

/** Adds a sample to the last run, or to a new one if its track is another object. */
export function addToRuns(runs: SoundRun[], track: AudioTrack, sample: AudioSample): void {
  if (runs.at(-1)?.track !== track) runs.push({ track, samples: [] });
  runs.at(-1)!.samples.push(sample);
}

/** A sample that starts this near the end of the one before follows on from it, in seconds. Containers round times. */
export const TIME_TOLERANCE = 0.03;

/** What a sound worker answers to a run. */
export type WorkerReply = { runs: SoundRun[] } | { fault: string };
