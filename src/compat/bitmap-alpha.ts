/**
 * Chromium 156, at least on an emulated GPU, crashes the page when WebGPU copies from the bitmap of a WebGL context
 * that has no alpha channel.
 */
export const BITMAP_NEEDS_ALPHA = true;
