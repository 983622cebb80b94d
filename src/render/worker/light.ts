// Transfer functions and tone mapping. Linear light is measured in SDR whites, which BT.2408 puts at 203 cd/m².

import { TABLE_STEPS } from '../../../build/core-layout.js';

const SDR_WHITE = 203;
/** The peak of the display that HLG is rendered for, and of PQ content that does not give its own. */
const USUAL_PEAK = 1000;
const PQ_PEAK = 10_000;
/** HLG's system gamma at that peak. */
const SYSTEM_GAMMA = 1.2;

/** 'srgb' takes SDR as a display shows it, and 'bt709' as a camera made it. */
export type Curve = 'srgb' | 'bt709' | 'pq' | 'hlg';

/** Light up to the knee is shown as it is. From there to the peak it is squeezed into what is left below 1. */
export interface ToneCurve {
  knee: number;
  peak: number;
  squeeze: number;
}

/** SDR stays below this knee. */
const NO_TONE_MAPPING: ToneCurve = { knee: 4, peak: 4, squeeze: 0 };
const KNEE = 0.5;

const TO_LIGHT: Record<Curve, (signal: number) => number> = {
  srgb: (signal) => (signal <= 0.04045 ? signal / 12.92 : ((signal + 0.055) / 1.055) ** 2.4),
  bt709: (signal) => (signal < 0.081 ? signal / 4.5 : ((signal + 0.099) / 1.099) ** (1 / 0.45)),
  pq(signal) {
    const power = signal ** (1 / 78.84375);
    const fraction = (Math.max(power - 0.8359375, 0) / (18.8515625 - 18.6875 * power)) ** (1 / 0.1593017578125);
    return (fraction * PQ_PEAK) / SDR_WHITE;
  },
  /** Scene light, from 0 to 1. The system gamma comes later, as it depends on all three components. */
  hlg: (signal) => (signal <= 0.5 ? signal ** 2 / 3 : (Math.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12),
};

const toSrgb = (light: number) => (light < 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);
const toBt709 = (light: number) => (light < 0.018 ? 4.5 * light : 1.099 * light ** 0.45 - 0.099);

/** Each table covers 0 to 1. The last two go by square roots, which spends their entries where the eye needs them. */
export interface LightTables {
  lightOfSignal: Float32Array;
  systemGain: Float32Array;
  byteOfLight: Float32Array;
}

const tables: Partial<Record<Curve, LightTables>> = {};
const tabulate = (of: (x: number) => number) =>
  Float32Array.from({ length: TABLE_STEPS + 1 }, (_, i) => of(i / TABLE_STEPS));

export function tablesFor(curve: Curve): LightTables {
  const toSignal = curve === 'bt709' ? toBt709 : toSrgb;
  return (tables[curve] ??= {
    lightOfSignal: tabulate(TO_LIGHT[curve]),
    systemGain: tabulate((root) => (USUAL_PEAK / SDR_WHITE) * (root ** 2) ** (SYSTEM_GAMMA - 1)),
    byteOfLight: tabulate((root) => Math.round(255 * toSignal(root ** 2))),
  });
}

/** The signal for a share of the light of signal 1. */
export function signalOf(curve: Curve, share: number): number {
  const { lightOfSignal } = tablesFor(curve);
  return lightOfSignal.findIndex((light) => light >= share * lightOfSignal[TABLE_STEPS]) / TABLE_STEPS;
}

/** `peakLuminance` is in cd/m². It says nothing of HLG, whose light is relative to the display. */
export function toneCurveFor(curve: Curve, peakLuminance = USUAL_PEAK): ToneCurve {
  if (curve !== 'pq' && curve !== 'hlg') return NO_TONE_MAPPING;
  const peak = Math.min(Math.max(curve === 'pq' ? peakLuminance : USUAL_PEAK, SDR_WHITE), PQ_PEAK) / SDR_WHITE;
  return { knee: KNEE, peak, squeeze: 1 / (1 - KNEE) - 1 / (peak - KNEE) };
}
