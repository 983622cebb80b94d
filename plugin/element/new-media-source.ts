import { VvcError } from '../../src/errors.js';

/** A MediaSource of the kind that the browser has, which will open on this element. */
export function newMediaSource(video: HTMLVideoElement): MediaSource {
  const Source =
    globalThis.MediaSource ?? (globalThis as { ManagedMediaSource?: typeof MediaSource }).ManagedMediaSource;
  if (!Source) throw new VvcError('unsupported-platform', 'This browser has no Media Source Extensions');
  // A ManagedMediaSource only opens if remote playback is disabled.
  if (!globalThis.MediaSource) video.disableRemotePlayback = true;
  return new Source();
}
