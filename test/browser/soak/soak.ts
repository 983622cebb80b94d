import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { openPage, openPlayer } from '../hls/open-player.js';
import { masterPlaylist } from '../hls/playlists.js';
import { serveLive } from '../support/live.js';
import type { Site } from '../support/site.js';
import { heapBytesOf } from './heaps.js';

/** What a long run left behind. */
export interface Outcome {
  /** Bytes of script heap, array buffers and WebAssembly memory, after a collection. */
  earlyBytes: number;
  lateBytes: number;
  framesShown: number;
  /** Pictures without a readable number, and fatal errors. */
  faults: number;
  workersLeft: number;
  /** The median delay of a direct stream, early and late, in milliseconds. */
  delays?: [number, number];
}

/** Compiled code counts as heap, and grows for as long as functions get hot. Interpreted script shows leaks alone. */
export const BROWSER_FLAGS = ['--js-flags=--no-sparkplug --no-maglev --no-turbofan'];

/** By then the buffer behind the playhead is full, and the decoder has met both sizes. */
export const WARM_UP_SECONDS = 45;
const TROUBLE_SECONDS = 5;

export const bytesOf = async (page: Page, wasmBytes = 0): Promise<number> => (await heapBytesOf(page)) + wasmBytes;

/** Frames under way move a reading by a tenth, so this takes the peak of the first steps, and that of as many at the end. */
export function peaksOf(readings: number[], warmUpSteps: number): Pick<Outcome, 'earlyBytes' | 'lateBytes'> {
  const steps = Math.min(warmUpSteps, readings.length - 1);
  const [early, late] = [readings.slice(0, steps), readings.slice(steps).slice(-steps)];
  return { earlyBytes: Math.max(...early), lateBytes: Math.max(...late) };
}

/** Empties the page's own records, which would count as growth, and adds them to the totals. */
async function collect(page: Page, totals: Pick<Outcome, 'framesShown' | 'faults'>): Promise<number> {
  const { frames, faults, wasmBytes } = await page.evaluate(() => {
    const faults =
      t.sightings.filter(({ frame }) => frame === null).length + t.hlsErrors.filter(({ fatal }) => fatal).length;
    const records = { frames: t.sightings.length, faults, wasmBytes: t.stats.at(-1)?.memoryBytes ?? 0 };
    for (const list of [t.sightings, t.events, t.stats, t.hlsErrors, t.fired]) list.length = 0;
    return records;
  });
  totals.framesShown += frames;
  totals.faults += faults;
  return wasmBytes;
}

export async function workersLeft(page: Page): Promise<number> {
  for (let tries = 0; tries < 50 && page.workers().length; tries++) await sleep(200);
  return page.workers().length;
}

/** Plays a live ladder, and every few seconds switches level, loses a segment or stalls the network. */
export async function liveRun(site: Site, seconds: number): Promise<Outcome> {
  const variants = [360, 540].map((height): [string, string] => [
    `BANDWIDTH=${300 * height},CODECS="vvc1.1.L51.CQA",RESOLUTION=${(height * 16) / 9}x${height}`,
    `/media/arc/${height}p.m3u8`,
  ]);
  for (const [, playlist] of variants) await serveLive(site.server, playlist, { published: 5, window: 8 });
  site.server.on('/live.m3u8', { body: masterPlaylist(...variants) });
  const page = await openPlayer(site, '/live.m3u8', { level: 1 });
  await page.evaluate(() => t.video.play());

  const troubles = [
    () => page.evaluate(() => void (t.hls.nextLevel = 0)),
    () => site.server.on(/segment-/, { status: 404, times: 1 }),
    () => page.evaluate(() => void (t.hls.currentLevel = 1)),
    () => site.server.on(/segment-/, { delayMs: 7000, times: 1 }),
  ];
  const totals = { framesShown: 0, faults: 0 };
  const readings: number[] = [];
  for (let step = 1; step * TROUBLE_SECONDS <= seconds; step++) {
    await sleep(1000 * TROUBLE_SECONDS);
    readings.push(await bytesOf(page, await collect(page, totals)));
    await troubles[step % troubles.length]();
    site.server.requests.length = 0;
  }
  // It must still be playing.
  await page.evaluate(() => t.until(() => t.sightings.length > 30, 30));
  await page.evaluate(() => t.hls.destroy());
  return { ...peaksOf(readings, WARM_UP_SECONDS / TROUBLE_SECONDS), ...totals, workersLeft: await workersLeft(page) };
}

/** Attaches a new hls.js to one element, plays a few frames and destroys it, over and over. */
export async function attachCycles(site: Site, cycles: number): Promise<Outcome> {
  const page = await openPage(site);
  const totals = { framesShown: 0, faults: 0 };
  let earlyBytes = 0;
  for (let cycle = 1; cycle <= cycles; cycle++) {
    await page.evaluate(
      async (url) => {
        t.start(url, { startLevel: 0 });
        await t.video.play();
        await t.until(() => t.sightings.length > 2);
        t.hls.destroy();
      },
      cycle % 2 ? '/media/plain/master.m3u8' : '/media/closed-ts/master.m3u8',
    );
    await collect(page, totals);
    // The first cycles compile code, which stays.
    if (cycle === Math.min(20, Math.ceil(cycles / 2))) earlyBytes = (await workersLeft(page), await bytesOf(page));
  }
  return { workersLeft: await workersLeft(page), earlyBytes, lateBytes: await bytesOf(page), ...totals };
}

/** What is wrong with an outcome, if anything. */
export function problemsOf({ earlyBytes, lateBytes, framesShown, faults, workersLeft, delays }: Outcome): string[] {
  return [
    lateBytes > 1.1 * earlyBytes && `memory grew from ${earlyBytes} to ${lateBytes} bytes`,
    !!delays && delays[1] > delays[0] + 100 && `the delay grew from ${delays.join(' to ')} ms`,
    framesShown === 0 && 'nothing was shown',
    faults > 0 && `${faults} damaged pictures or fatal errors`,
    workersLeft > 0 && `${workersLeft} workers were left`,
  ].filter((problem) => problem !== false);
}
