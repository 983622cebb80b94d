import { checkProfile } from '../bitstream/profile.js';
import { VvcError } from '../errors.js';
import { checkPictureLimits } from '../limits.js';
import type { VvcChunk, VvcDecoderConfig, VvcDecoderOptions } from './types.js';

export const MAX_THREADS = 64;
export const MAX_TEMPORAL_ID = 6;

function checkWholeNumber(name: string, value: number | undefined, low: number, high = Infinity): void {
  if (value === undefined || (Number.isInteger(value) && value >= low && value <= high)) return;
  const range = high === Infinity ? `of at least ${low}` : `from ${low} to ${high}`;
  throw new VvcError('invalid-call', `${name} must be a whole number ${range}, not ${value}`);
}

export function checkOptions({ skip, outputLayerSet, maxTemporalId }: VvcDecoderOptions): void {
  checkWholeNumber('skip', skip, 0);
  checkWholeNumber('outputLayerSet', outputLayerSet, 0);
  checkWholeNumber('maxTemporalId', maxTemporalId, 0, MAX_TEMPORAL_ID);
}

export function checkConfig(config: VvcDecoderConfig): void {
  checkOptions(config);
  checkWholeNumber('threads', config.threads, 1, MAX_THREADS);
}

/** Why the codec string or the size of a configuration cannot be decoded, if it cannot. */
export function refusalOf({ codec = 'vvc1', codedWidth = 0, codedHeight = 0 }: VvcDecoderConfig): VvcError | undefined {
  const match = /^vv[ci]1(?:\.(\d+)(?:\..*)?)?$/i.exec(codec);
  if (!match) return new VvcError('unsupported-profile', `"${codec}" is not a VVC codec string`);
  try {
    checkProfile(Number(match[1] ?? 0));
    checkPictureLimits(codedWidth, codedHeight);
  } catch (error) {
    return error as VvcError;
  }
}

export function bytesOf(source: ArrayBuffer | ArrayBufferView): Uint8Array {
  return ArrayBuffer.isView(source)
    ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
    : new Uint8Array(source);
}

/** The bytes or NAL units of either kind of chunk. */
export function dataOf(chunk: VvcChunk | EncodedVideoChunk): VvcChunk['data'] {
  if ('data' in chunk) return Array.isArray(chunk.data) ? chunk.data : bytesOf(chunk.data as Uint8Array);
  const bytes = new Uint8Array(chunk.byteLength);
  chunk.copyTo(bytes);
  return bytes;
}
