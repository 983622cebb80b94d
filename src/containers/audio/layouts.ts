// Channel layouts, as the letters of `AudioTrack.speakers`. A speaker without a letter maps to the nearest one with
// one.
import type { AudioTrack } from '../types.js';

/** The order of WAVE and FLAC, by the number of channels. More channels than these are no surround mix. */
export const USUAL_SPEAKERS = ['', 'C', 'LR', 'LRC', 'LRlr', 'LRClr', 'LRCElr', 'LRCESlr', 'LRCElrlr'];

/** By the bit of a WAVE channel mask, from the lowest. */
export const WAVE_SPEAKERS = 'LRCElrLRSlrCLCRlSr';

/** The speakers that a WAVE channel mask names. */
export const speakersOfMask = (mask: number): string =>
  [...WAVE_SPEAKERS].filter((_, bit) => (mask >> bit) & 1).join('');

/** The track with a layout, if that is for all its channels and says something of them. */
export function withSpeakers(track: AudioTrack, speakers = ''): AudioTrack {
  const isNews = speakers !== USUAL_SPEAKERS[track.channels] && /[^-]/.test(speakers) && track.channels > 1;
  return isNews && speakers.length === track.channels ? { ...track, speakers } : track;
}
