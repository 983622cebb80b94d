import { version } from '../../../src/version.js';

/** In the terms of what is remembered, and more than any stream needs. */
export const AMPLE_SPEED = 1e10;

/** A script that has a page remember a decoding speed, so that its first cap does not depend on this machine's. */
export function rememberSpeed(calibrated: number, threads: number): string {
  const entry = JSON.stringify({ version, calibrated, isCalibrated: true, findings: [] });
  const setUp = `'${threads} ' + crossOriginIsolated + ' ' + navigator.userAgent`;
  return `localStorage['vvc-player:speed'] = JSON.stringify({ ...${entry}, setUp: ${setUp}, since: Date.now() });`;
}
