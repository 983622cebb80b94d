import { describe, expect, test } from 'vitest';
import { openGop } from '../../containers/support/demux.js';
import { cea708Erase, cea708Text, id3Tag } from '../../text/streams.js';
import { captioned, withCaptions, withId3 } from '../../text/wrapped.js';
import { openElement } from '../element/open-element.js';
import { expectOnScreen, PATIENCE, until } from '../players/watching.js';
import { screenshot } from '../support/screen.js';
import { browserSuite, ENGINES } from '../support/suite.js';
import { expectTextAt, HELLO, SHOW_CAPTIONS } from './showing.js';

const SUBTITLES = 'src="/test/real-world/extras/subtitles.mkv"';
const TRACKS = '[...video.textTracks].map(({ kind, label, mode }) => [kind, label, mode].join())';

describe.each(ENGINES)('text in <vvc-video> in %s', (browser) => {
  const suite = browserSuite(browser);

  test("a file's default subtitles are drawn over the picture, and go with the file", async () => {
    const page = await openElement(suite, SUBTITLES);
    await until(page, 'video.readyState >= 2 && video.textTracks.length');
    expect(await page.evaluate(TRACKS)).toEqual(['subtitles,,showing', 'subtitles,,disabled']);
    await expectTextAt(page, [
      [30, 'A first line & more'],
      [90, ''],
      [179, 'La deuxième'],
    ]);

    const middle = { x: 160, y: 280, width: 320, height: 76 };
    await page.evaluate(`void (video.textTracks[0].mode = 'disabled')`);
    await expectOnScreen(page, 179);
    const bare = (await screenshot(page, middle)).data;
    await page.evaluate(`void (video.textTracks[1].mode = 'showing')`);
    await expect.poll(async () => (await screenshot(page, middle)).data.equals(bare), PATIENCE).toBe(false);
    await expectTextAt(page, [[60, 'A first line & more']]);

    await page.evaluate(`void (video.src = '/media/files/ffmpeg.mkv')`);
    await until(page, 'video.readyState >= 2');
    expect(await page.evaluate(TRACKS)).toEqual([]);
    expect(suite.server.requests.filter(({ path }) => path.endsWith('vvc-text.js')).length).toBe(1);
  });

  test('a transport stream gives both kinds of captions, and its ID3 tags', async () => {
    const samples = withCaptions(captioned, { 120: cea708Text('Digital'), 150: cea708Erase() });
    suite.server.on('/all.ts', { body: withId3(samples, [[2, id3Tag('News')]]) });
    const page = await openElement(suite, 'src="/all.ts"');
    await until(page, `video.textTracks.length === 3 && ${SHOW_CAPTIONS}`);
    await page.evaluate(`for (const track of video.textTracks) if (track.kind === 'captions') track.mode = 'showing'`);
    await expectTextAt(page, [...HELLO, [120, 'Digital'], [150, '']]);
    const tags = `[...[...video.textTracks].find(({ label }) => label === 'id3').activeCues]
      .map(({ startTime, value }) => [Math.round(30 * startTime), value.data])`;
    expect(await page.evaluate(tags)).toEqual([[60, 'News']]);
  });

  test('a direct stream gives its captions and ID3 tags', async () => {
    suite.server.on('/all.ts', { body: withId3(captioned, [[2, id3Tag('News')]]) });
    const page = await openElement(suite, '');
    await page.evaluate(`fetch('/all.ts').then(({ body }) => void (video.srcObject = body))`);
    await until(page, `video.textTracks.length === 2 && ${SHOW_CAPTIONS}`);
    const cues = `[...video.textTracks].flatMap(({ cues }) => [...cues])
      .map(({ startTime, text, value }) => [Math.round(30 * startTime), text || value.data]).sort()`;
    await expect
      .poll(() => page.evaluate(cues), PATIENCE)
      .toEqual([
        [30, 'HELLO VVC'],
        [60, 'News'],
      ]);
  });

  test('the side file is only loaded for text, and the picture plays without it', async () => {
    suite.server.on('/dist/vvc-text.js', { status: 404 });
    suite.server.on('/plain.ts', { body: withId3(openGop, []) });
    const page = await openElement(suite, 'src="/plain.ts"');
    await expectOnScreen(page, 0);
    expect(suite.server.requests.map(({ path }) => path)).not.toContain('/dist/vvc-text.js');
    await page.evaluate(`VvcPlayer.outputOf(video).events$.subscribe((event) => (window.warning ??= event.code && event));
      video.src = '/test/real-world/extras/subtitles.mkv'`);
    await until(page, `window.warning?.code === 'unplayable-track' && warning.message.includes('vvc-text.js')`);
    await expectOnScreen(page, 0);
  });
});
