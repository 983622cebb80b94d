import type { VvcDecoderStats } from '../../decoder/types.js';

/** The weight of earlier periods in the moving average of the decoding speed. */
const MEMORY = 0.75;

/** How playback stood at one step. */
export interface Reading {
  now: number;
  /** Whether playback was steady. A seek, a pause or a slow network says nothing about whether decoding keeps up. */
  isSteady: boolean;
  isLate: boolean;
  leadSeconds: number;
}

/** Sums up the readings of one period. */
export interface Meter extends Pick<Reading, 'isSteady' | 'leadSeconds'> {
  /** When the source was opened, and when the period began. */
  readonly openedAt: number;
  readonly since: number;
  /** The decoder's totals at the start of the period. */
  readonly totals: VvcDecoderStats;
  readonly lateMilliseconds: number;
  readonly last: Reading;
  /** The decoder's work in the last few periods. */
  readonly recent: { pictures: number; milliseconds: number };
}

export const meterAt = (now: number): Meter => ({
  openedAt: now,
  since: now,
  totals: { decodedPictures: 0, decodedSamples: 0, busyMilliseconds: 0, memoryBytes: 0 },
  isSteady: false,
  leadSeconds: 0,
  lateMilliseconds: 0,
  last: { now, isSteady: false, isLate: false, leadSeconds: 0 },
  recent: { pictures: 0, milliseconds: 0 },
});

export const withReading = (meter: Meter, reading: Reading): Meter => ({
  ...meter,
  isSteady: meter.isSteady && reading.isSteady,
  leadSeconds: Math.min(meter.leadSeconds, reading.leadSeconds),
  lateMilliseconds: meter.lateMilliseconds + (meter.last.isLate ? reading.now - meter.last.now : 0),
  last: reading,
});

/** The meter for the period that begins with the last reading. */
export function nextPeriod(meter: Meter, totals: VvcDecoderStats): Meter {
  const pictures = totals.decodedPictures - meter.totals.decodedPictures;
  const milliseconds = totals.busyMilliseconds - meter.totals.busyMilliseconds;
  const { now: since, isSteady, leadSeconds } = meter.last;
  const recent =
    pictures > 0 && milliseconds > 0
      ? {
          pictures: MEMORY * meter.recent.pictures + pictures,
          milliseconds: MEMORY * meter.recent.milliseconds + milliseconds,
        }
      : meter.recent;
  return { ...meter, since, totals, isSteady, leadSeconds, lateMilliseconds: 0, recent };
}
