import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { PATIENCE, seekToFrame } from '../players/watching.js';

/** In the page: the text of the active cues of the tracks that are showing on `video`. */
export const ACTIVE_TEXT = `[...video.textTracks].filter(({ mode }) => mode === 'showing')
  .flatMap(({ activeCues }) => [...activeCues].map((cue) => cue.getCueAsHTML().textContent.trim())).join()`;

/** In the page: shows the first captions track of `video`, and says whether there is one. */
export const SHOW_CAPTIONS = `[...video.textTracks].some((track) => track.kind === 'captions' && (track.mode = 'showing'))`;

/** Seeks to each frame in turn, and waits for its text. */
export async function expectTextAt(page: Page, texts: [frame: number, text: string][], read = ACTIVE_TEXT) {
  for (const [frame, text] of texts) {
    await seekToFrame(page, frame);
    await expect.poll(() => page.evaluate(read), { ...PATIENCE, message: `frame ${frame}` }).toBe(text);
  }
}

/** The edges of the caption in extras/captions, in an order in which each is a change. */
export const HELLO: [number, string][] = [
  [30, 'HELLO VVC'],
  [29, ''],
  [89, 'HELLO VVC'],
  [90, ''],
];
