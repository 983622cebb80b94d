// The little that has to be on a page before it meets VVC. The rest of the shell is loaded from here.
import { VvcError } from '../errors.js';
import type { Adoption } from '../mse/media-source.js';
import type { InstallOptions } from '../pipeline/types.js';
import { failElement } from './element-error.js';
import { outletOf } from './output.js';
import { openPlayer } from './player-link.js';

const loadShell = () => import('./attach-source.js');

/** What ends the playback of each element, which shows one source at a time. */
const playbacks = new WeakMap<HTMLVideoElement, AbortController>();

/** Loads all the code and starts the workers, which stay up until the function that it returns is called. */
export function warmUp(options: InstallOptions): () => void {
  const warmth = new AbortController();
  openPlayer(options, warmth.signal);
  loadShell().catch(() => {});
  return () => warmth.abort();
}

/** Plays a SourceBuffer that has begun to take VVC, until it is removed or its element gets another. */
export function openSource({ source, signal: adoption }: Adoption, options: InstallOptions): void {
  const { video } = source;
  const [outlet, playback] = [outletOf(video), new AbortController()];
  const { signal } = playback;
  playbacks.get(video)?.abort();
  playbacks.set(video, playback);
  adoption.addEventListener('abort', () => playback.abort());
  const canvas = (outlet.canvas = video.ownerDocument.createElement('canvas'));
  signal.addEventListener('abort', () => (outlet.canvas = null));
  signal.addEventListener('abort', warmUp(options));

  loadShell().then(
    ({ attachSource }) => (signal.aborted ? source.connect() : attachSource(source, { ...options, canvas, signal })),
    (cause) => {
      const unloaded = new VvcError('load-failed', `Could not load the code that plays VVC (${cause})`, { cause });
      source.connect();
      if (!signal.aborted) failElement(video, cause instanceof VvcError ? cause : unloaded);
    },
  );
}
