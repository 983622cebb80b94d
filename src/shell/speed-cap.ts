import { distinctUntilChanged, type Observable } from 'rxjs';
import { outletOf } from './output.js';

/** What a manifest says of a rendition. */
export interface RenditionSize {
  width?: number | null;
  height?: number | null;
  frameRate?: number | null;
}

const ASSUMED_FRAME_RATE = 30;

/**
 * For player adapters: the most luma samples per second of media that this machine should be given on an element.
 * It emits the present value at once, is Infinity until decoding falls behind, and already has its hysteresis.
 */
export function speedCapOf(video: HTMLMediaElement): Observable<number> {
  return outletOf(video).speedCap$.pipe(distinctUntilChanged());
}

/** Luma samples in a second, or 0 if the size is not known. */
export const sampleRateOf = ({ width, height, frameRate }: RenditionSize): number =>
  (width ?? 0) * (height ?? 0) * (Number(frameRate) || ASSUMED_FRAME_RATE) || 0;

/** Whether a VVC rendition is within a cap. One of unknown size is. Adapters keep the smallest when none is. */
export function withinCap(size: RenditionSize, cap: number): boolean {
  return sampleRateOf(size) <= cap;
}
