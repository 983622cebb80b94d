// What `vvc-player/media` is in Node, where it reads paths too. The types of index.ts serve for both.
import { nodeSourceOf } from './node-sources.js';
import { openSource } from './open-source.js';
import type { Media, MediaInput, MediaOptions } from './types.js';

export { VvcError } from '../errors.js';

export function openMedia(source: MediaInput, options: MediaOptions = {}): Promise<Media> {
  return openSource((signal) => nodeSourceOf(source, signal, options.fetch), options);
}
