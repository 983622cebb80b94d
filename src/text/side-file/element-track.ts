import { removableTrack, type TrackAttributes } from '../../compat/removable-track.js';
import type { CueSink } from '../caption-host.js';
import type { TextOutput } from '../text-output.js';

/** Cues stay for this many seconds after their pictures have gone. */
const KEPT_SECONDS = 30;

/** Adds a track to the element's `textTracks`, for as long as the source plays. */
export function addTrack({ video, signal }: TextOutput, attributes: TrackAttributes): CueSink {
  const mode = attributes.kind === 'metadata' ? 'hidden' : attributes.default ? 'showing' : 'disabled';
  return removableTrack(video, attributes, mode, signal);
}

/** The time before which a stream would have to be read again to be played. */
export const oldestNeededTime = ({ buffered, currentTime }: HTMLMediaElement): number =>
  Math.min(buffered.length ? buffered.start(0) : 0, currentTime) - KEPT_SECONDS;
