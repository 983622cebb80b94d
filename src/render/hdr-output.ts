import { hasGpu } from '../compat/has-gpu.js';
import { sideFileUrl } from '../side-files.js';
import type { HdrPainter } from './hdr/main.js';

const HDR_SCREEN = '(dynamic-range: high)';

/** Whether the screen that the page is on at present can show HDR. */
export const hasHdrScreen = (): boolean => matchMedia(HDR_SCREEN).matches;

export const watchHdrScreen = (listener: () => void, signal: AbortSignal): void =>
  matchMedia(HDR_SCREEN).addEventListener('change', listener, { signal });

/** Makes a canvas an HDR one. If that cannot be done it gives undefined, and leaves the canvas without a context. */
export async function openHdrPainter(
  canvas: HTMLCanvasElement,
  baseUrl?: string | URL,
): Promise<HdrPainter | undefined> {
  if (!('gpu' in navigator) || !(await hasGpu())) return undefined;
  try {
    const url = sideFileUrl(baseUrl, 'vvc-hdr.js', () => new URL('./vvc-hdr.js', import.meta.url));
    const sideFile: typeof import('./hdr/main.js') = await import(
      /* webpackIgnore: true */ /* @vite-ignore */ url.href
    );
    return await sideFile.HdrPainter.open(canvas);
  } catch (error) {
    console.warn('vvc-player: HDR is tone-mapped, since vvc-hdr.js failed: %o', error);
  }
}
