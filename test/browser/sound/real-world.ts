import { expect } from 'vitest';
import { expectOnScreen, seekToFrame, until } from '../players/watching.js';
import type { Suite } from '../support/suite.js';
import { expectToHear, openListening, playFastTo, SOUND, warningsOf } from './hearing.js';

/** A file with a tone throughout has it from the start and after a seek, with the right pictures and no warning. */
export async function expectToneAndPicture(suite: Suite, url: string): Promise<void> {
  const page = await openListening(suite, url);
  await expectOnScreen(page, 0);
  await expectToHear(page, 440, 0);
  // The sound may start a little before the picture, and then time 0 is its start.
  const start = await page.evaluate<number>('video.buffered.start(0)');
  await seekToFrame(page, 200 + Math.round(start * 30));
  await expectOnScreen(page, 200);
  await expectToHear(page, 440, 6.7);
  expect(await warningsOf(page)).toEqual([]);
}

/** Plays across 3 s without sound, in a file that has the tone before and after. */
export async function expectToCrossHole(suite: Suite, url: string): Promise<void> {
  const page = await openListening(suite, url);
  await expectToHear(page, 440, 0.05);
  await playFastTo(page, 3.05);
  await expectToHear(page, 0, 3.05);
  await playFastTo(page, 6.05);
  await expectToHear(page, 440, 6.05);
  await seekToFrame(page, 120);
  await expectOnScreen(page, 120);
  await until(page, 'warnings.length');
  expect((await warningsOf(page))[0]).toMatch(/^missing-sound/);
}

/** One of the files with the picture five times over, in which the tone sounds at `toneAt` alone, if at all. */
export async function expectToPlayWithoutSound(suite: Suite, name: string, toneAt?: number): Promise<void> {
  const page = await openListening(suite, `${SOUND}/${name}`);
  await expectOnScreen(page, 0);
  await expectToHear(page, toneAt === 0 ? 440 : 0, 0);
  await playFastTo(page, 3);
  await seekToFrame(page, 2 * 256 + 100);
  await expectOnScreen(page, 100);
  await expectToHear(page, 0, 20.4);
  if (toneAt) {
    await seekToFrame(page, 30 * (toneAt - 1));
    await expectToHear(page, 440, toneAt + 0.1);
  }
  await seekToFrame(page, 1270);
  await page.evaluate('void video.play()');
  await until(page, 'video.ended');
  await expectOnScreen(page, 255);
  expect(await warningsOf(page)).toContainEqual(expect.stringMatching(/^missing-sound/));
}
