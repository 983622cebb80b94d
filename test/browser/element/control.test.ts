// What a page can set and read on `<vvc-video>` beyond the members of a video.
import { expect, test } from 'vitest';
import { H264_FIRST_FRAME } from '../hls/open-player.js';
import { MIXED } from '../players/mixed.js';
import { expectOnScreen, PATIENCE, SCRIPT, seekToFrame, until } from '../players/watching.js';
import { screenshot } from '../support/screen.js';
import { browserSuite } from '../support/suite.js';
import { openElement } from './open-element.js';

const suite = browserSuite();
const FILE = '/media/files/ffmpeg.mp4';
const LADDERS = ['/media/arc/master.m3u8', '/media/arc/master.mpd'];

test.each([
  [LADDERS[0], '{ maxMaxBufferLength: 77 }', 'video.api.config.maxMaxBufferLength', 'video.api.autoLevelEnabled'],
  [
    LADDERS[1],
    '{ streaming: { buffer: { bufferToKeep: 77 } } }',
    'video.api.getSettings().streaming.buffer.bufferToKeep',
    'video.api.getSettings().streaming.abr.autoSwitchBitrate.video',
  ],
])('%s takes `config`, and has an `api` and `videoRenditions`', async (source, config, setting, adapts) => {
  const page = await suite.open(`<vvc-video id="video" src="${source}" width="320" preload="auto"></vvc-video>
    <script>video.config = ${config}</script>${SCRIPT}`);
  await expectOnScreen(page, 0);
  const heights = await page.evaluate<number[]>('[...video.videoRenditions].map(({ height }) => height)');
  expect(heights).toEqual([360, 540, 720]);
  expect(await page.evaluate(`[${setting}, video.videoRenditions.selectedIndex]`)).toEqual([77, -1]);

  await page.evaluate('video.videoRenditions.selectedIndex = 1');
  await until(page, `!${adapts}`);
  await seekToFrame(page, 200);
  await expectOnScreen(page, 200);
  await page.evaluate('video.muted = video.loop = true, video.play()');
  await until(page, 'video.videoHeight === 540');
  await page.evaluate('video.videoRenditions.selectedIndex = -1');
  await until(page, adapts);
  expect(await page.evaluate(`video.src = '${FILE}', [video.api, video.videoRenditions.length]`)).toEqual([null, 0]);
});

test('`fetch` makes every request for a file, a playlist and a manifest, earlier segments included', async () => {
  const page = await openElement(suite, 'width="320"');
  await page.evaluate(`void (video.fetch = (url, init) => {
    const headers = new Headers(init.headers);
    headers.set('authorization', 'Bearer 7');
    return fetch(url + '?signed', { ...init, headers });
  })`);
  suite.server.on(LADDERS[0], { status: 503, times: 1 });
  for (const [index, source] of [FILE, '/media/muxed/master.m3u8', ...LADDERS].entries()) {
    // Leading pictures need the segment before.
    await page.evaluate(`void (video.src = '${source}#t=${(180.5 + index) / 30}')`);
    await expectOnScreen(page, 180 + index);
  }
  const requests = suite.server.requests.filter(({ path }) => path.startsWith('/media/'));
  expect(new Set(requests.map(({ headers }) => headers.authorization))).toEqual(new Set(['Bearer 7']));

  await page.evaluate(
    `video.fetch = async () => new Response('', { status: 403 }), void (video.src = '${LADDERS[0]}')`,
  );
  await until(page, 'video.error?.message.includes("403")');
});

test.each(['m3u8', 'mpd'] as const)(
  '`prefer` chooses the codec of a mixed %s, and so of the renditions',
  async (format) => {
    suite.server.on(`/mixed.${format}`, { body: MIXED[format] });
    const page = await openElement(suite, `src="/mixed.${format}" prefer="native" width="320"`);
    const codecs = () => page.evaluate('[...video.videoRenditions].map(({ codec }) => codec.slice(0, 4))');
    await expectOnScreen(page, H264_FIRST_FRAME);
    expect(await codecs()).toEqual(['avc1']);
    await page.evaluate(`video.prefer = 'vvc', video.load()`);
    await expectOnScreen(page, 0);
    expect(await codecs()).toEqual(['vvc1']);
  },
);

test('choosing a sound track leaves the poster up', async () => {
  const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="16" height="9"><path d="M0 0h16v9H0" fill="#0ff"/></svg>';
  suite.server.on('/poster.svg', { body: svg, headers: { 'content-type': 'image/svg+xml' } });
  const source = '/test/real-world/sound/default-second.mkv';
  const page = await openElement(suite, `src="${source}" poster="/poster.svg" width="320" preload="auto" muted`);
  await until(page, 'video.readyState > 1');
  await page.evaluate(
    `video.addEventListener('seeking', () => events.push('seeking')), video.audioTracks[0].enabled = true`,
  );
  // The file is opened again for the other track.
  await expect
    .poll(() => suite.server.requests.filter(({ path }) => path === source).length, PATIENCE)
    .toBeGreaterThan(1);
  await page.evaluate(`fetch('${source}').then((response) => response.blob()).then(() => {})`);
  const { data } = await screenshot(page, '#video');
  expect(new Set(new Uint32Array(Uint8Array.from(data).buffer))).toEqual(new Set([0xffffff00]));
  expect(await page.evaluate('events')).toEqual(['loadedmetadata']);
  await page.evaluate('video.play()');
  await until(page, 'events.includes("seeking")');
});

test('dash.js throws nothing when the source changes as a manifest opens', async () => {
  const page = await openElement(suite, 'width="320"');
  await page.evaluate(`(async () => {
    const task = () => new Promise((resolve) => setTimeout(resolve));
    for (const step of ['manifestLoaded', 'streamActivated', 'fragmentLoadingStarted']) {
      video.src = '${LADDERS[1]}';
      while (!video.api) await task();
      await new Promise((resolve) => video.api.on(step, resolve)).then(task);
    }
    video.src = '${FILE}#t=1.01';
  })()`);
  await expectOnScreen(page, 30);
});
