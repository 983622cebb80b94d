import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { openElement } from '../element/open-element.js';
import { PATIENCE, until } from '../players/watching.js';
import { bundle } from '../support/server.js';
import type { Suite } from '../support/suite.js';
import type { Hearing } from './listener.js';

export const SOUND = '/test/real-world/sound';
/** The width of a bin of the analyser, in hertz. */
const RESOLUTION = 12;
/** This many are over a third of all that `expectToHear` could take, so there is no need to hear the rest. */
const DECISIVE_READINGS = 6;

/** Listens to a page's <video>. `heard` grows there. */
export async function listenTo(suite: Suite, page: Page, element: string): Promise<void> {
  suite.server.on('/listener.js', { body: await bundle('test/browser/sound/listener.ts') });
  await page.evaluate(`import('/listener.js').then(({ listenTo }) => void (window.heard = listenTo(${element})))`);
}

/** Opens a page whose <vvc-video> is listened to. `warnings` grows there too. */
export async function openListening(suite: Suite, source?: string): Promise<Page> {
  const page = await openElement(suite, 'width="320"');
  await listenTo(suite, page, 'video.nativeEl');
  await page.evaluate(`{
    window.warnings = [];
    VvcPlayer.outputOf(video).events$.subscribe((event) => {
      if (/sound|track/.test(event.code)) warnings.push(event.code + ': ' + event.message);
    });
    ${source ? `video.src = '${source}'` : ''};
  }`);
  return page;
}

/** Plays on to a time, and pauses. */
export async function playTo(page: Page, time: number): Promise<void> {
  await page.evaluate('void video.play().catch(() => {})');
  await until(page, `video.currentTime >= ${time} || video.error`);
  expect(await page.evaluate('video.pause(), video.error?.message')).toBeUndefined();
}

/** As `playTo`, at twice the speed, for a stretch in which no tone is looked for. */
export async function playFastTo(page: Page, time: number): Promise<void> {
  await page.evaluate('void (video.playbackRate = 2)');
  await playTo(page, time);
  await page.evaluate('void (video.playbackRate = 1)');
}

const isRight = (hearing: Hearing, frequency: number) =>
  Math.abs(hearing.frequency - frequency) < RESOLUTION && (!frequency || hearing.purity > 0.98);

const heardBetween = (page: Page, from: number, to: number) =>
  page.evaluate<Hearing[]>(`heard.filter(({ time }) => time >= ${from} && time <= ${to})`);

/** Checks what has sounded between two times: a clean tone, or silence for 0. A busy machine may spoil some readings. */
export async function expectHeard(page: Page, frequency: number, from: number, to: number): Promise<void> {
  const heard = await heardBetween(page, from, to);
  const summary = heard.map((hearing) => `${hearing.time.toFixed(2)}: ${hearing.frequency.toFixed()}`).join(', ');
  expect(heard.filter((each) => isRight(each, frequency)).length, summary).toBeGreaterThan(heard.length / 3);
}

/** Plays for a moment from a time, and checks the sound. */
export async function expectToHear(page: Page, frequency: number, from: number): Promise<void> {
  const [start, end] = [from + 0.35, from + 1];
  await page.evaluate('heard.length = 0, void video.play().catch(() => {})');
  const isDecided = async () =>
    (await heardBetween(page, start, end)).filter((each) => isRight(each, frequency)).length >= DECISIVE_READINGS ||
    page.evaluate<boolean>(`video.currentTime >= ${end} || !!video.error`);
  await expect.poll(isDecided, PATIENCE).toBe(true);
  expect(await page.evaluate('video.pause(), video.error?.message')).toBeUndefined();
  await expectHeard(page, frequency, start, end);
}

export const warningsOf = (page: Page) => page.evaluate<string[]>('warnings');
