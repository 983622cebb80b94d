import type { SubtitleTrack, Tracks } from './types.js';

/** What `Tracks` says of a demuxer's subtitle tracks. */
export const describeSubtitles = (tracks: readonly { description: SubtitleTrack }[]): Tracks['subtitles'] =>
  tracks.length ? tracks.map(({ description }) => description) : undefined;
