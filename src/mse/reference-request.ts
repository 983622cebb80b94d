import type { ReadSample } from './sample-reader.js';

/** Asks for the samples that come before a group, in its rendition. Times are on the element's timeline. */
export interface ReferenceRequest {
  /** When the group's first sample is shown, and when it is decoded. */
  time: number;
  decodeTime: number;
  /** The earliest picture that must decode correctly. */
  wantedTime: number;
  timestampOffset: number;
}

/** No more segments than this are loaded for one request. */
export const MAX_EARLIER_SEGMENTS = 32;

/** Whether samples, on the media's own clock, go back far enough for a request. */
export const reachBack = (samples: readonly ReadSample[], { wantedTime, timestampOffset }: ReferenceRequest): boolean =>
  samples.some(({ kind, presentationTime, duration }) => {
    const cleanFrom = presentationTime + timestampOffset + (kind?.recoveryPocCount ?? 0) * duration;
    return kind?.isRandomAccess && (kind.startsSequence || cleanFrom < wantedTime + duration / 2);
  });
