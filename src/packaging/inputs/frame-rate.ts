import { median } from '../../containers/timeline/entry.js';
import type { FrameRate } from '../types.js';

/** Matroska and FLV round times to a millisecond, so two of them can be this many seconds further apart than they were. */
const ROUNDING = 0.0011;
const USUAL_TIMESCALE = 90_000;
/** What that rounding can do to a rate that is measured over a few seconds. */
const RATE_ERROR = 0.002;

/** The usual rate of some pictures, from how long each is shown. */
export function frameRateOf(durations: readonly number[]): FrameRate {
  const middle = median(durations);
  const usual = durations.filter((duration) => Math.abs(duration - middle) < ROUNDING);
  const rate = usual.length / usual.reduce((sum, duration) => sum + duration, 0);
  const error = ([frames, seconds]: FrameRate) => Math.abs(frames / seconds / rate - 1);
  const whole: FrameRate = [Math.round(rate), 1];
  const slowed: FrameRate = [Math.round(rate * 1.001) * 1000, 1001];
  const nearest = error(slowed) < error(whole) ? slowed : whole;
  return error(nearest) < RATE_ERROR ? nearest : [Math.max(Math.round(rate * 1000), 1), 1000];
}

/** A timescale in which each picture lasts a whole number of ticks. */
export const timescaleFor = ([frames, seconds]: FrameRate): number =>
  (USUAL_TIMESCALE * seconds) % frames ? frames * Math.ceil(10_000 / frames) : USUAL_TIMESCALE;

/** Turns seconds into ticks. A time that is only rounded off from a whole number of pictures is put back there. */
export function ticksOf(time: number, [frames, seconds]: FrameRate, timescale: number): number {
  const regular = (Math.round((time * frames) / seconds) * seconds) / frames;
  return Math.round((Math.abs(regular - time) < ROUNDING ? regular : time) * timescale);
}

export const perSecond = ([frames, seconds]: FrameRate): number => frames / seconds;

/** Such as "30" or "29.97". */
export const showFrameRate = (rate: FrameRate): string => `${Number(perSecond(rate).toFixed(3))}`;
