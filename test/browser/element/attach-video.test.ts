// A plain <video> under `attachVideo`.
import { describe, expect, test } from 'vitest';
import { FIXTURES, H264_FIRST_FRAME } from '../hls/open-player.js';
import { MIXED } from '../players/mixed.js';
import { expectOnScreen, SCRIPT, seekToFrame, until } from '../players/watching.js';
import { ifFullMatrix } from '../support/matrix.js';
import { readServed, TestServer } from '../support/server.js';
import { browserSuite, ENGINES } from '../support/suite.js';

const FILE = '/media/files/ffmpeg.mp4';
const ATTACH = `${SCRIPT}<script>
  const events = [];
  for (const type of ['abort', 'emptied', 'loadstart', 'play', 'pause', 'loadedmetadata', 'error'])
    video.addEventListener(type, () => events.push(type));
  const detach = VvcPlayer.attachVideo(video);
</script>`;
const blobOf = (path: string) => `(await (await fetch('${path}')).blob())`;

describe.each(['chromium' as const, ...ifFullMatrix(...ENGINES.filter((name) => name !== 'chromium'))])(
  'in %s',
  (name) => {
    const suite = browserSuite(name);
    const open = (attributes = '', children = '') =>
      suite.open(`<video id="video" width="320" muted ${attributes}>${children}</video>${ATTACH}`);

    test('each kind of source plays by `src`, with the events and members of one load', async () => {
      const page = await open();
      let opening: string[] = [];
      for (const source of [FILE, '/media/plain/master.m3u8', '/media/arc/master.mpd', '/media/files/ffmpeg.ts']) {
        await page.evaluate(
          `events.length = 0, video.src = '${source}#t=2.01', video.playbackRate = 0.5, video.play()`,
        );
        const url = suite.server.url(`${source}#t=2.01`);
        expect(
          await page.evaluate(`[video.src, video.currentSrc, video.getAttribute('src'), video.playbackRate]`),
        ).toEqual([url, url, `${source}#t=2.01`, 0.5]);
        expect((await page.evaluate<string[]>('events')).sort()).toEqual([
          ...opening,
          'loadedmetadata',
          'loadstart',
          'play',
        ]);
        expect(await page.evaluate('video.pause(), video.currentTime')).toBeGreaterThan(2);
        await seekToFrame(page, 40);
        await expectOnScreen(page, 40);
        opening = ['abort', 'emptied'];
      }
      // The browser has asked for none of them itself.
      expect(suite.server.requests.filter(({ headers }) => headers['sec-fetch-dest'] === 'video')).toEqual([]);
      await page.evaluate(`video.removeAttribute('src'), video.load()`);
      await until(page, 'video.networkState === 0 && !video.readyState');
    });

    test('it takes over a source from the markup, and gives it back', async () => {
      const page = await open(`src="${FILE}"`);
      await expectOnScreen(page, 0);
      await page.evaluate('detach()');
      const left = `[video.outerHTML.includes('src="${FILE}"'), Object.getOwnPropertyNames(video).includes('src')]`;
      expect(await page.evaluate(left)).toEqual([true, false]);
      await until(page, `!VvcPlayer.outputOf(video).canvas?.isConnected`);
    });

    test('<source> children that are added later are tried in turn, and `play()` waits for the one that works', async () => {
      const page = await open();
      await page.evaluate(`{
      video.innerHTML = '<source src="/missing.m3u8" onerror="window.failed = this.src"><source src="${FILE}" type="video/mp4">';
      video.play();
    }`);
      expect(
        await page.evaluate('[failed, video.currentSrc, events.includes("error"), video.children.length]'),
      ).toEqual([suite.server.url('/missing.m3u8'), suite.server.url(FILE), false, 2]);
      await page.evaluate('video.pause()');
      await seekToFrame(page, 100);
      await expectOnScreen(page, 100);
    });

    test('a Blob and a stream play as `srcObject`, and a Blob by its URL however that is set', async () => {
      const page = await open();
      await page.evaluate(
        `(async () => { video.srcObject = ${blobOf('/media/files/ffmpeg.mkv')}; video.currentTime = 2.01 })()`,
      );
      await expectOnScreen(page, 60);
      await page.evaluate(`(async () => { video.srcObject = ${blobOf('/media/files/ffmpeg.ts')}.stream() })()`);
      await expectOnScreen(page, 0);
      await page.evaluate(`video.srcObject = null`);
      await until(page, '!video.readyState');
      await page.evaluate(`(async () => {
      video.setAttributeNS(null, 'src', URL.createObjectURL(${blobOf(FILE)}));
    })()`);
      await expectOnScreen(page, 0);
    });

    test('a failure is one `error` that names its cause, and rejects `play()`', async () => {
      const page = await open();
      expect(await page.evaluate(`video.src = '/missing.mp4', video.play().catch(({ name }) => name)`)).toBe(
        'NotSupportedError',
      );
      const state = `[video.error.code, video.error.message, events.filter((type) => type === 'error').length]`;
      expect(await page.evaluate(state)).toEqual([4, expect.stringContaining('404'), 1]);
      expect(await page.evaluate(`video.setAttribute('src', '${FILE}'), video.error`)).toBeNull();
      await expectOnScreen(page, 0);

      suite.server.on('/dist/vvc-core.wasm', { status: 404 });
      const other = await open(`src="${FILE}"`);
      expect(await other.evaluate('video.play().catch(({ message }) => message)')).toContain('vvc-core.wasm');
    });

    test.each(ifFullMatrix('m3u8', 'mpd'))('a mixed %s in a <source> falls back to H.264', async (format) => {
      suite.server.on(`/mixed.${format}`, { body: MIXED[format as keyof typeof MIXED] });
      suite.server.on('/dist/vvc-core.wasm', { status: 404 });
      const page = await open('', `<source src="/mixed.${format}">`);
      await expectOnScreen(page, H264_FIRST_FRAME);
      expect(await page.evaluate('[video.currentSrc, video.error]')).toEqual([
        suite.server.url(`/mixed.${format}`),
        null,
      ]);
    });

    // Firefox's driver reports a refusal by CORS as an uncaught error.
    test.skipIf(name === 'firefox')('H.264 plays from an origin that does not allow CORS', async () => {
      const other = await TestServer.start();
      const parts = await Promise.all(['init.mp4', '0.m4s'].map((part) => readServed(`${FIXTURES}/h264-${part}`)));
      other.on('/h264.mp4', { body: Buffer.concat(parts), headers: { 'access-control-allow-origin': 'null' } });
      try {
        const page = await open();
        await page.evaluate(`void (video.src = '${other.url('/h264.mp4')}')`);
        await expectOnScreen(page, H264_FIRST_FRAME);
      } finally {
        await other.close();
      }
    });

    test('video.js plays files this way, and its own streams in between', async () => {
      const page = await suite.open(`<link rel="stylesheet" href="/node_modules/video.js/dist/video-js.css">
      <script src="/node_modules/video.js/dist/video.min.js"></script>${SCRIPT}
      <video id="tag" class="video-js" width="320" height="180" muted></video>
      <script>
        const video = tag;
        const player = videojs(video, { bigPlayButton: false, loadingSpinner: false });
        VvcPlayer.attachVideojs(player);
        VvcPlayer.attachVideo(video);
      </script>`);
      const sources = [
        { src: FILE, type: 'video/mp4' },
        { src: '/media/plain/master.m3u8', type: 'application/x-mpegURL' },
        { src: '/media/files/ffmpeg.mkv', type: 'video/mp4' },
      ];
      for (const [index, source] of sources.entries()) {
        await page.evaluate(
          `new Promise((resolve) => (player.one('loadeddata', resolve), player.src(${JSON.stringify(source)}))).then(() => {})`,
        );
        await seekToFrame(page, 20 + index);
        await expectOnScreen(page, 20 + index, 'video');
        const state = await page.evaluate('[player.currentSrc(), player.error(), !!player.tech(true).vhs]');
        expect(state).toEqual([expect.stringContaining(source.src), null, index === 1]);
      }
    });
  },
);
