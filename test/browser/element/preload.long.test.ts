// When <vvc-video> loads and starts, beside a <video> with H.264.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { beforeEach, describe, expect, test } from 'vitest';
import { H264_FIRST_FRAME } from '../hls/open-player.js';
import { expectOnScreen, SCRIPT, seekToFrame, until } from '../players/watching.js';
import { LiveSender } from '../support/live-sender.js';
import { browserSuite, type Suite } from '../support/suite.js';
import { heavyH264, heavyVvc } from './heavy-twins.js';
import { openElement } from './open-element.js';

const FILES = { '/h264.mp4': await heavyH264(), '/vvc.mp4': heavyVvc() };
/** For what must not happen. Whatever is under way has long been done by then. */
const QUIET_MILLISECONDS = 400;

function twinSuite(): Suite {
  const suite = browserSuite();
  beforeEach(() => Object.entries(FILES).forEach(([path, body]) => suite.server.on(path, { body })));
  return suite;
}

const twins = (attributes: string) => `<video id="twin" src="/h264.mp4" width="320" muted ${attributes}></video>
  <vvc-video id="video" src="/vvc.mp4" width="320" muted ${attributes}></vvc-video>${SCRIPT}`;
const untilBoth = (page: Page, condition: string) => until(page, `[twin, video].every((it) => ${condition})`);

describe('preload', () => {
  const suite = twinSuite();
  const requestsFor = (pattern: RegExp) => suite.server.requests.filter(({ path }) => pattern.test(path));

  /** A request for the rest of a file is the browser's own. */
  const bytesAskedOf = (pattern: RegExp) =>
    requestsFor(pattern).reduce((sum, { headers }) => {
      const [first, last = first - 1] = headers.range!.match(/\d+/g)!.map(Number);
      return sum + last - first + 1;
    }, 0);

  test.each(['preload="metadata"', ''])('[%s] shows the first picture, and reads on for play()', async (attribute) => {
    const page = await suite.open(twins(attribute));
    await untilBoth(page, 'it.readyState >= 3');
    await expectOnScreen(page, 0);
    await sleep(QUIET_MILLISECONDS);
    const states = '[twin, video].map((it) => [it.duration.toFixed(1), it.paused, it.buffered.end(0) < 4])';
    expect(await page.evaluate(states)).toEqual(Array(2).fill(['8.5', true, true]));
    expect(bytesAskedOf(/vvc\.mp4/)).toBeLessThan(FILES['/vvc.mp4'].length / 3);
    await seekToFrame(page, 150);
    await expectOnScreen(page, 150);
    await page.evaluate('twin.currentTime = 5, void twin.play(), void video.play()');
    await untilBoth(page, 'it.buffered.end(it.buffered.length - 1) > 8.5');
  });

  test('"none" loads nothing, until load(), a change of the attribute or play()', async () => {
    for (const [call, condition] of [
      ['it.load()', 'it.readyState >= 1 && it.paused'],
      ['it.preload = "metadata"', 'it.readyState >= 1 && it.paused'],
      ['it.play()', 'it.currentTime > 0.1'],
    ]) {
      suite.server.requests.length = 0;
      const page = await suite.open(twins('preload="none"'));
      await sleep(QUIET_MILLISECONDS);
      expect(requestsFor(/mp4|wasm/)).toEqual([]);
      await page.evaluate(`for (const it of [twin, video]) void ${call.includes('=') ? `(${call})` : call}`);
      await untilBoth(page, condition);
      await page.close();
    }
  });

  test.each(['/vvc.mp4', '/media/arc/master.m3u8', '/media/arc/master.mpd'])(
    '%s is read ahead once "metadata" has become "auto"',
    async (source) => {
      const page = await openElement(suite, `src="${source}" preload="metadata" width="320"`);
      await expectOnScreen(page, 0);
      await sleep(QUIET_MILLISECONDS);
      expect(await page.evaluate('video.buffered.end(0)')).toBeLessThan(5);
      await page.evaluate('video.preload = "auto"');
      await until(page, 'video.buffered.end(0) > 8.5');
    },
  );

  test('in a feed, the clip that is to play is asked for before those that only preload', async () => {
    const clip = (name: string, attribute: string) => {
      suite.server.on(`/${name}.mp4`, { body: FILES['/vvc.mp4'] });
      return `<vvc-video id="${name}" src="/${name}.mp4" width="320" muted ${attribute}></vvc-video>`;
    };
    const page = await suite.open(SCRIPT);
    const feed =
      clip('above', 'preload="metadata"') + clip('playing', 'autoplay') + clip('below', 'preload="metadata"');
    await page.evaluate((html) => void (document.body.innerHTML = html), feed);
    await until(page, 'playing.currentTime > 0 && above.readyState >= 2 && below.readyState >= 2');
    expect(requestsFor(/mp4/)[0].path).toBe('/playing.mp4');
  });

  test('a file in another codec goes to the browser after its first bytes, and loads no decoder', async () => {
    const page = await openElement(suite, 'src="/h264.mp4" width="320"');
    await expectOnScreen(page, H264_FIRST_FRAME);
    expect(await page.evaluate('video.nativeEl.currentSrc')).toBe(suite.server.url('/h264.mp4'));
    expect(bytesAskedOf(/h264\.mp4/)).toBeLessThanOrEqual(512 * 1024);
    expect(requestsFor(/wasm/)).toEqual([]);
  });
});

describe('autoplay', () => {
  const suite = twinSuite();

  test('muted autoplay waits until the element is in view, and stops when it has left', async ({ onTestFinished }) => {
    const sender = await LiveSender.start('mpeg-ts');
    const page = await suite.browser.newPage();
    onTestFinished(async () => void (await Promise.all([page.close(), sender.close()])));
    const sources = ['/vvc.mp4', '/media/plain/master.m3u8', '/media/arc/master.mpd', sender.url('ws')];
    const tagOf = (tag: string, src: string) => `<${tag} src="${src}" autoplay muted loop width="120"></${tag}>`;
    // Nothing may run in the page from outside, as that would count as a gesture.
    const body = `<!doctype html><div style="height:5000px"></div>
      ${tagOf('video', '/h264.mp4')}${sources.map((src) => tagOf('vvc-video', src)).join('')}${SCRIPT}
      <script type="module">
        const all = [...document.querySelectorAll('video, vvc-video')];
        const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
        async function pausedOnce(holds) {
          for (let left = 300; left && !all.every(holds); left--) await sleep(50);
          await sleep(${QUIET_MILLISECONDS});
          return all.map(({ paused }) => paused);
        }
        const before = await pausedOnce(({ readyState }) => readyState > 0);
        scrollTo(0, 5000);
        const inView = await pausedOnce(({ currentTime }) => currentTime > 0.2);
        scrollTo(0, 0);
        console.log(JSON.stringify({ before, inView, after: await pausedOnce(({ paused }) => paused) }));
      </script>`;
    suite.server.on('/autoplay.html', { body });
    const report = page.waitForEvent('console', { predicate: (it) => it.text().startsWith('{'), timeout: 60_000 });
    await page.goto(suite.server.url('/autoplay.html'));
    const all = (paused: boolean) => Array(1 + sources.length).fill(paused);
    expect(JSON.parse((await report).text())).toEqual({ before: all(true), inView: all(false), after: all(true) });
  });
});
