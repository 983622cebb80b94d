// Runs alone, since it counts the frames that are shown.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { DetectingDemuxer } from '../../../src/containers/demux-stream.js';
import { Remuxer } from '../../../src/containers/remuxer.js';
import { expectOnScreen, expectToPlayOn, PATIENCE, seekToFrame, until } from '../players/watching.js';
import { readScreen } from '../support/screen.js';
import { readServed, TestServer } from '../support/server.js';
import { browserSuite } from '../support/suite.js';
import { openElement } from './open-element.js';

const suite = browserSuite();
const FILE = '/media/files/ffmpeg.mp4';
const CLIP_FRAMES = 256;
const requestsFor = (pattern: RegExp) => suite.server.requests.filter(({ path }) => pattern.test(path));

/** A fragmented MP4 file that plays the clip many times over, less the repeats for which `keep` is false. */
async function longFile(repeats: number, keep = (repeat: number) => repeat >= 0): Promise<Buffer> {
  const items = [];
  const demuxer = new DetectingDemuxer((item) => items.push(item));
  demuxer.push(await readServed('/media/files/gpac.mp4'));
  demuxer.end();
  const remuxer = new Remuxer('video');
  const parts: Uint8Array[] = [];
  for (const repeat of [...Array(repeats).keys()].filter(keep)) {
    const offset = (repeat * CLIP_FRAMES) / 30;
    for (const { sample, ...item } of items) {
      const times = sample && {
        presentationTime: sample.presentationTime + offset,
        decodeTime: sample.decodeTime + offset,
      };
      remuxer.push({ ...item, sample: { ...sample, ...times } });
    }
    const { init, media } = remuxer.take()!;
    parts.push(...(init ? [init] : []), media);
  }
  return Buffer.concat(parts);
}

test('a long file is read by range, and not at all once the element has left the page', async () => {
  const body = await longFile(200);
  suite.server.on('/long.mp4', { body });
  const page = await openElement(suite, 'src="/long.mp4" muted');
  await expectOnScreen(page, 0);
  expect(await page.evaluate('video.duration')).toBeCloseTo((200 * CLIP_FRAMES) / 30, 0);
  for (const [repeat, frame] of [
    [150, 100],
    [40, 7],
  ]) {
    await seekToFrame(page, repeat * CLIP_FRAMES + frame);
    await expectOnScreen(page, frame);
  }
  const lengthOf = (range: string) =>
    range
      .match(/\d+/g)!
      .map(Number)
      .reduce((first, last) => last - first + 1);
  const asked = requestsFor(/long/).reduce((sum, { headers }) => sum + lengthOf(headers.range!), 0);
  expect(asked).toBeLessThan(body.length / 2);

  await page.evaluate('window.kept = video, video.play().then(() => kept.remove())');
  await until(page, 'kept.readyState === 0');
  const count = suite.server.requests.length;
  await page.evaluate('kept.currentTime = 1000');
  await sleep(1000);
  expect(suite.server.requests.length).toBe(count);
  expect(await page.evaluate(`MediaSource.isTypeSupported('video/mp4;codecs=vvc1.1.L51.CQA')`)).toBe(false);
});

test('a gap in a file is passed over', async () => {
  suite.server.on('/gap.mp4', { body: await longFile(3, (repeat) => repeat !== 1) });
  const page = await openElement(suite, 'src="/gap.mp4" muted');
  await expectOnScreen(page, 0);
  await seekToFrame(page, CLIP_FRAMES - 15);
  await page.evaluate('video.playbackRate = 4, video.play()');
  await until(page, `video.currentTime > ${(2 * CLIP_FRAMES - 30) / 30}`);
  await page.evaluate('video.playbackRate = 1');
  await until(page, `video.currentTime > ${(2 * CLIP_FRAMES + 10) / 30}`);
  expect((await readScreen(page, '#video')).frame).toBeLessThan(100);
});

test.each([
  ['ignores Range', { ignoreRange: true }],
  ['does not expose Content-Range', { headers: { 'access-control-expose-headers': null } }],
])('a server on another origin that %s will do', async (_, rule) => {
  const other = await TestServer.start();
  other.on(/media/, rule);
  try {
    for (const file of [FILE, '/media/files/ffmpeg.ts']) {
      const page = await openElement(suite, `src="${other.url(file)}"`);
      await expectOnScreen(page, 0);
      await seekToFrame(page, 200);
      await expectOnScreen(page, 200);
    }
  } finally {
    await other.close();
  }
});

test('a Blob plays as srcObject, and by its URL', async () => {
  const page = await openElement(suite, '');
  const blobOf = (path: string) => `(await (await fetch('${path}')).blob())`;
  await page.evaluate(
    `(async () => { video.srcObject = ${blobOf('/media/files/ffmpeg.mkv')}; video.currentTime = 2.01 })()`,
  );
  await expectOnScreen(page, 60);
  await page.evaluate(`(async () => { video.srcObject = null; video.src = URL.createObjectURL(${blobOf(FILE)}) })()`);
  await expectOnScreen(page, 0);
});

test('content decides, whatever the name; hls.js loads only for a playlist', async () => {
  suite.server.on('/clip', { body: await readServed(FILE) });
  suite.server.on('/media/plain/list', { body: await readServed('/media/plain/master.m3u8') });
  const page = await openElement(suite, 'width="640"', '<source src="/clip?name=a.m3u8">');
  await expectOnScreen(page, 0);
  expect(requestsFor(/hls/)).toEqual([]);
  await page.evaluate(`video.src = '/media/plain/list', video.currentTime = 1.01`);
  await expectOnScreen(page, 30);
  expect(requestsFor(/hls/)).toHaveLength(1);
});

test('a file in another codec plays natively', async () => {
  const page = await openElement(suite, '');
  await page.evaluate(async () => {
    const context = document.createElement('canvas').getContext('2d')!;
    const recorder = new MediaRecorder(context.canvas.captureStream());
    recorder.start();
    context.fillStyle = '#0ff';
    for (let frame = 0; frame < 10; frame++) {
      context.fillRect(0, 0, 300, 150);
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
    recorder.ondataavailable = ({ data }) => (document.querySelector('vvc-video')!.srcObject = data);
    recorder.stop();
  });
  await expect
    .poll(async () => (await readScreen(page, '#video')).patches[0].map((value) => value > 200), PATIENCE)
    .toEqual([false, true, true]);
});

test('src can change during play, and play() may follow at once', async () => {
  const page = await openElement(suite, 'src="/media/plain/master.m3u8" width="640" autoplay muted');
  await until(page, 'video.currentTime > 0.5');
  await page.evaluate(`video.autoplay = false, video.src = '/missing.mp4', video.src = '${FILE}', video.play()`);
  await until(page, 'video.currentTime > 0.5');
  expect(await page.evaluate('[video.currentSrc, video.error, events]')).toEqual([
    suite.server.url(FILE),
    null,
    ['loadedmetadata', 'emptied', 'loadedmetadata'],
  ]);
  expect((await readScreen(page, '#video')).frame).toBeGreaterThan(5);
});

test.each([
  ['', 'resolved'],
  ['video.pause()', 'AbortError'],
])('play() at the moment that the inner element gets its source, then "%s": %s', async (then, expected) => {
  const page = await openElement(suite, 'width="640" muted');
  const outcome = await page.evaluate(`new Promise((resolve) => {
    const { set } = Object.getOwnPropertyDescriptor(HTMLMediaElement.prototype, 'src');
    Object.defineProperty(video.nativeEl, 'src', {
      set(url) {
        video.play().then(() => resolve('resolved'), ({ name }) => resolve(name));
        ${then};
        set.call(this, url);
      },
    });
    video.src = '${FILE}';
  })`);
  expect([outcome, await page.evaluate('video.paused')]).toEqual([expected, expected !== 'resolved']);
});

test('it ends on the last frame, replays and loops', async () => {
  const page = await openElement(suite, `src="${FILE}" muted`);
  await expectOnScreen(page, 0);
  await seekToFrame(page, 245);
  await page.evaluate('video.play()');
  await until(page, 'video.ended');
  await expectOnScreen(page, 255);
  await expectToPlayOn(page, 0, 10);
  await seekToFrame(page, 245);
  await page.evaluate('video.loop = true, video.play()');
  await until(page, 'sightings.at(-1).frame > 5 && sightings.at(-1).frame < 200');
  expect(await page.evaluate(`events.filter((type) => type === 'ended').length`)).toBe(1);
});

test('it carries on when moved, and resumes when put back', async () => {
  const page = await openElement(suite, `src="${FILE}"`);
  await expectOnScreen(page, 0);
  await seekToFrame(page, 100);
  await page.evaluate('document.body.append(video)');
  await expectOnScreen(page, 100);
  expect(await page.evaluate('events')).toEqual(['loadedmetadata']);
  await page.evaluate('window.kept = video, video.remove()');
  await until(page, 'kept.readyState === 0');
  await page.evaluate('document.body.append(kept)');
  await expectOnScreen(page, 100);
});

test.each([
  ['a missing file', '/missing.mp4', /404/],
  ['a missing playlist', '/missing.m3u8', /404/],
  ['a web page', '/examples/index.html', /HTML/],
])('%s is an error that names its cause', async (_, src, message) => {
  const page = await openElement(suite, `src="${src}"`);
  await until(page, 'video.error');
  expect(await page.evaluate('[video.error.code, video.error.message, events]')).toEqual([
    4,
    expect.stringMatching(message),
    ['error'],
  ]);
  expect(await page.evaluate('video.play().catch(({ name }) => name)')).toBe('NotSupportedError');
  await page.evaluate(`video.src = '${FILE}'`);
  await expectOnScreen(page, 0);
});

test('an error of the decoder reaches the element once', async () => {
  suite.server.on('/dist/vvc-core.wasm', { status: 404 });
  const page = await openElement(suite, `src="${FILE}"`);
  await until(page, 'video.error');
  await sleep(300);
  expect(await page.evaluate('video.error.message')).toContain('vvc-core.wasm');
  expect(await page.evaluate(`events.filter((type) => type === 'error').length`)).toBe(1);
});
