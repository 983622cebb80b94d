import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';

/** What a page downloads, hls.js aside. The script holds every adapter, so no bundled page needs more. */
export const DOWNLOADS = ['vvc-player.iife.js', 'vvc-worker.js', 'vvc-core.wasm'];

/** In kB of 1,000 bytes, gzipped. */
export const SIZE_BUDGET = { wasm: 200, page: 310 };

export const gzippedKilobytes = (name: string) =>
  gzipSync(readFileSync(new URL(`../../dist/${name}`, import.meta.url)), { level: 9 }).length / 1000;
