// Keeps the speed estimate between visits. If storage is blocked or corrupt, it counts as empty.
import { version } from '../../version.js';
import type { Finding, Knowledge } from './model.js';

const KEY = 'vvc-player:speed';
/** Entries expire, so that a machine that was busy when it was measured is measured again. */
const LIFE_MILLISECONDS = 7 * 24 * 3600 * 1000;

/** An estimate, with the time of its first measurement. */
export interface Entry extends Knowledge {
  since: number;
}

const isSpeed = (value: unknown) => Number.isFinite(value) && (value as number) >= 0;
const isFinding = ({ size, speed, isLimit }: Finding) =>
  Number.isInteger(size) && isSpeed(speed) && typeof isLimit === 'boolean';

/** `setUp` names all that the speed depends on, besides the machine and the version of this package. */
export function recall(setUp: string): Entry | undefined {
  try {
    const stored = JSON.parse(localStorage.getItem(KEY)!);
    const { since, calibrated, isCalibrated, findings } = stored as Entry;
    const age = Date.now() - since;
    const applies = stored.version === version && stored.setUp === setUp && age >= 0 && age < LIFE_MILLISECONDS;
    const isSound = isSpeed(calibrated) && typeof isCalibrated === 'boolean' && findings.every(isFinding);
    return applies && isSound ? { since, calibrated, isCalibrated, findings } : undefined;
  } catch {
    return undefined;
  }
}

export function memorise(setUp: string, entry: Entry): void {
  try {
    localStorage.setItem(KEY, JSON.stringify({ version, setUp, ...entry }));
  } catch {
    // The next visit measures again.
  }
}
