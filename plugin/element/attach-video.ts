import { mediaSourceClasses } from '../../src/compat/media-source-types.js';
import { VvcError } from '../../src/errors.js';
import type { InstallOptions } from '../../src/pipeline/types.js';
import { install } from '../../src/shell/install.js';
import { checkPrefer } from '../adapter/codec-choice.js';
import { AttachedVideo } from './attached-video.js';
import { noteMediaSourceUrls$ } from './media-source-urls.js';
import type { SourceSettings } from './settings.js';

/** The settings of `attachVideo`. */
export interface VideoOptions extends InstallOptions, SourceSettings {}

const attachments = new WeakMap<HTMLVideoElement, AbortController>();

/**
 * Makes a plain `<video>` play all that `<vvc-video>` does, by `src`, `<source>` children and `srcObject`. It returns the
 * function that undoes it, which ends the downloads and frees the decoder.
 */
export function attachVideo(video: HTMLVideoElement, options: VideoOptions = {}): () => void {
  if (video?.localName !== 'video') throw new VvcError('invalid-call', 'attachVideo takes a <video> element');
  const { prefer, fetch } = options;
  checkPrefer(prefer);
  if (fetch && typeof fetch !== 'function') throw new VvcError('invalid-call', 'attachVideo: fetch must be a function');
  // Without MSE, the browser's own codecs are all that can play.
  if (!mediaSourceClasses().length) return () => {};

  const uninstall = install(options);
  const noting = noteMediaSourceUrls$.subscribe();
  const lifetime = new AbortController();
  attachments.get(video)?.abort();
  attachments.set(video, lifetime);
  new AttachedVideo(video, options, lifetime.signal);
  lifetime.signal.addEventListener('abort', () => (noting.unsubscribe(), uninstall()));
  return () => lifetime.abort();
}
