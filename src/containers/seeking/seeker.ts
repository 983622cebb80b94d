import type { Demuxed, Tracks } from '../types.js';

/** Finds places in a file by time. What it reads has been through the `Timeline`, and times are those that come out. */
export interface Seeker {
  /**
   * Demuxes from a video sample that is decoded at or before `time`, and that need not be a random-access point.
   * -Infinity gives the whole file. `parameterSets` are those that open the file.
   */
  readFrom(time: number, parameterSets?: readonly Uint8Array[]): AsyncGenerator<Demuxed[]>;
  /** When the tracks end. To be asked once the start of the file has been read, and before any seek. */
  findEnds(parameterSets: readonly Uint8Array[]): Promise<Ends>;
}

/** When the last picture and the last sound end. Not finite where there is none, or it cannot be known. */
export interface Ends {
  video: number;
  audio: number;
  /** The last sound track that was met on the way. It need not be there from the start. */
  sound?: Pick<Tracks, 'audio' | 'audioChoices'>;
}

/** Reads to the end. */
export async function readEnds(batches: AsyncIterable<Demuxed[]>): Promise<Ends> {
  const ends: Ends = { video: -Infinity, audio: -Infinity };
  for await (const batch of batches) {
    for (const item of batch) {
      if (item.kind === 'tracks' && item.tracks.audio) {
        ends.sound = { audio: item.tracks.audio, audioChoices: item.tracks.audioChoices };
      }
      if ('sample' in item && item.kind !== 'text')
        ends[item.kind] = Math.max(ends[item.kind], item.sample.presentationTime + item.sample.duration);
    }
  }
  return ends;
}
