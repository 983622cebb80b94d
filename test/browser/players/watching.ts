import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { readScreen } from '../support/screen.js';
import { FRAME_RATE, patchError } from '../support/test-card.js';

export const PATIENCE = { timeout: Number(process.env.PATIENCE ?? 30_000) };
/** Allows for the coding error of the coarsest pictures. */
export const PATCH_TOLERANCE = 20;
export const SCRIPT = '<script src="/dist/vvc-player.iife.js"></script>';

/** Waits until an expression is true in the page. */
export async function until(page: Page, condition: string): Promise<void> {
  await expect.poll(() => page.evaluate(`Boolean(${condition})`), { ...PATIENCE, message: condition }).toBe(true);
}

/** Waits until the screen shows a frame in its true colours. */
export async function expectOnScreen(page: Page, frame: number, selector = '#video'): Promise<void> {
  await expect.poll(async () => (await readScreen(page, selector)).frame, PATIENCE).toBe(frame);
  expect(patchError(await readScreen(page, selector))).toBeLessThanOrEqual(PATCH_TOLERANCE);
}

/** Seeks the page's `video` to the middle of a frame, and waits for `seeked`. */
export async function seekToFrame(page: Page, frame: number): Promise<void> {
  await page.evaluate(`void (video.currentTime = ${(frame + 0.5) / FRAME_RATE})`);
  await until(page, '!video.seeking');
}

/** Plays the page's `video` on from a frame, and checks that clean frames follow one another. Gives their numbers. */
export async function expectToPlayOn(page: Page, from: number, count = 20): Promise<number[]> {
  await page.evaluate(`window.sightings = recordFrames(video, VvcPlayer.outputOf(video)), video.play()`);
  await until(page, `sightings.at(-1)?.frame >= ${from + count} || sightings.some(({ frame }) => frame === null)`);
  const frames = await page.evaluate<number[]>('video.pause(), sightings.map(({ frame }) => frame)');
  expect(frames).not.toContain(null);
  expect(frames).toEqual([...new Set(frames)].sort((a, b) => a - b));
  expect(frames[0]).toBeGreaterThanOrEqual(from);
  expect(frames.length).toBeGreaterThanOrEqual(0.75 * count);
  return frames;
}

/**
 * Sets the global `isOver` when playback from now on has ended. dash.js may find the manifest's end before the element
 * finds its own. It then seeks there and pauses, and `ended` never comes.
 */
export const WATCH_FOR_END = `window.isOver = false;
  video.addEventListener('ended', () => (isOver = true));
  video.addEventListener('seeked', () => (isOver ||= video.paused && video.duration - video.currentTime < 0.2))`;
