import { CLEAR_KEY } from '../../src/compat/clear-key.js';
import { drmNameOf } from '../../src/containers/encrypted-video.js';

/** The two ids of ClearKey in DASH, and its KEYFORMAT in HLS. */
const OPEN_SYSTEMS = /e2719d58-|1077efec-|^org\.w3\.clearkey$/i;

/**
 * The DRM systems that prevent us from decrypting a rendition, given those that its manifest names and those that the
 * page has set up. Empty if the rendition is clear, or if the page will have its keys.
 */
export function drmAmong(named: readonly string[], setUp: readonly string[]): string[] {
  const isOpen = setUp.length ? setUp.includes(CLEAR_KEY) : named.some((system) => OPEN_SYSTEMS.test(system));
  if (!named.length || named.includes('identity') || isOpen) return [];
  return [...new Set((setUp.length ? setUp : named).flatMap((system) => drmNameOf(system) ?? []))];
}
