import { inherited } from '../compat/override.js';

/** The codecs in which we have a black key frame, in order of preference. */
export const PLACEHOLDER_CODECS = ['avc1.42c01e', 'vp09.00.10.08'] as const;
export type PlaceholderCodec = (typeof PLACEHOLDER_CODECS)[number];

/** Some hardware decoders refuse smaller pictures. No real stream has this size, so it also tells us what is playing. */
export const SIDE = 64;

/** Whether an element's own picture is a placeholder, or not known yet, rather than a stream that the browser decodes. */
export function showsPlaceholder(video: HTMLVideoElement): boolean {
  const width = inherited(video, 'videoWidth');
  return width === 0 || (width === SIDE && inherited(video, 'videoHeight') === SIDE);
}
