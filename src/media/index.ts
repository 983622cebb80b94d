import { openSource } from './open-source.js';
import { byteSourceOf } from './sources.js';
import type { Media, MediaInput, MediaOptions } from './types.js';

export { VvcError, type VvcErrorCode } from '../errors.js';
export type * from './types.js';

/** Opens a VVC file in MP4, MPEG-TS, Matroska, FLV or Annex B, to get its frames by time. */
export function openMedia(source: MediaInput, options: MediaOptions = {}): Promise<Media> {
  return openSource((signal) => byteSourceOf(source, signal, options.fetch), options);
}
