// Runs alone, since it counts the frames that are shown.
import { expect, test } from 'vitest';
import { timeFragmentOf } from '../../../plugin/element/time-fragment.js';
import { demux, openGop, slicesOf } from '../../containers/support/demux.js';
import { expectOnScreen, expectToPlayOn, until } from '../players/watching.js';
import { browserSuite } from '../support/suite.js';
import { openElement } from './open-element.js';

const suite = browserSuite();
const FILE = '/media/files/gpac.mp4';
const wasRequested = (pattern: RegExp) => suite.server.requests.some(({ path }) => pattern.test(path));

test('time fragments are read as the standard has them', () => {
  const spans = ['t=5', 't=npt:1:02:03.5', 't=,01:30', 'a=b&t=1,2&t=9,3', 't=', 't=1:2'].map((it) =>
    timeFragmentOf(`a#${it}`),
  );
  const expected = [[5, Infinity], [3723.5, Infinity], [0, 90], [1, 2], undefined, undefined];
  expect(spans.map((span) => span && [span.start, span.end])).toEqual(expected);
});

test.each([FILE, '/media/plain/master.m3u8'])('%s#t= starts there, and pauses at the end', async (source) => {
  const page = await openElement(suite, `src="${source}#t=5.01,5.5" width="320" muted`);
  await expectOnScreen(page, 150);
  await page.evaluate('video.play()');
  await until(page, 'video.paused');
  expect(await page.evaluate('[video.currentTime >= 5.5, video.ended]')).toEqual([true, false]);
});

test('a <source> that fails gets the error, and the next one plays', async () => {
  const sources = ['/missing.mp4"', '/other.bin" type="video/unknown"', '/missing.m3u8"', `${FILE}"`];
  const content = sources.map(
    (rest) => `<source onerror="(window.failed ??= []).push(this.getAttribute('src'))" src="${rest}>`,
  );
  const page = await openElement(suite, 'width="320"', content.join(''));
  await expectOnScreen(page, 0);
  const state = await page.evaluate('[failed, events.includes("error"), video.error, video.currentSrc]');
  expect(state).toEqual([['/missing.mp4', '/missing.m3u8'], false, null, suite.server.url(FILE)]);
});

test.each([FILE, '/media/plain/master.m3u8'])(
  'a rate set before %s has loaded is kept, until the next source',
  async (source) => {
    const page = await openElement(suite, 'width="320"');
    await page.evaluate(
      `window.rates = [], video.addEventListener('ratechange', () => rates.push(video.playbackRate))`,
    );
    await page.evaluate(`video.src = '${source}', video.playbackRate = 2`);
    await expectOnScreen(page, 0);
    expect(await page.evaluate('[video.playbackRate, video.nativeEl.playbackRate, rates]')).toEqual([2, 2, [2]]);
    expect(await page.evaluate('video.load(), video.playbackRate')).toBe(1);
  },
);

test('a global Hls that is too old is not used', async () => {
  const page = await openElement(suite, 'width="320"');
  await page.evaluate(`window.Hls = { version: '1.4.14' }, video.src = '/media/plain/master.m3u8'`);
  await expectOnScreen(page, 0);
  expect(wasRequested(/vvc-hls/)).toBe(true);
});

test('DASH plays by dash.js, which loads only then', async () => {
  const page = await openElement(suite, `src="${FILE}" width="320" muted`);
  await expectOnScreen(page, 0);
  expect(wasRequested(/vvc-dash|vvc-sound/)).toBe(false);
  await page.evaluate(`video.src = '/media/arc/master.mpd#t=1.01'`);
  await expectOnScreen(page, 30);
  expect(await page.evaluate('[video.paused, video.autoplay, video.audioTracks.length]')).toEqual([true, false, 1]);
  await expectToPlayOn(page, 30, 10);
  await page.evaluate(`video.src = '/missing.mpd'`);
  await until(page, 'video.error?.message.includes("missing.mpd")');
});

test('a ManagedMediaSource is fed only while it asks, and again with what it has dropped', async () => {
  const page = await openElement(suite, 'width="320"');
  await page.evaluate(`{
    MediaSource.prototype.streaming = true;
    const { addSourceBuffer } = MediaSource.prototype;
    MediaSource.prototype.addSourceBuffer = function (type) { return addSourceBuffer.call(window.source = this, type); };
    video.src = '${FILE}';
  }`);
  await until(page, 'window.source?.readyState === "ended"');
  await page.evaluate(`new Promise((resolve) => {
    const [buffer] = source.sourceBuffers;
    source.streaming = false;
    SourceBuffer.prototype.remove.call(buffer, 4, 9);
    const removedRanges = { length: 1, start: () => 4, end: () => 9 };
    buffer.addEventListener('updateend', () => {
      buffer.dispatchEvent(Object.assign(new Event('bufferedchange'), { removedRanges }));
      setTimeout(resolve, 1000);
    }, { once: true });
  })`);
  expect(await page.evaluate('video.buffered.end(0)')).toBeLessThan(4.1);
  await page.evaluate(`source.streaming = true, source.dispatchEvent(new Event('startstreaming'))`);
  await until(page, 'video.buffered.end(0) > 8.4');
  await page.evaluate('video.currentTime = 200.5 / 30');
  await expectOnScreen(page, 200);
});

test('a browser that decodes VVC itself is given the pictures as MP4', async () => {
  const page = await openElement(suite, 'preload="auto"');
  await page.evaluate(`{
    window.appended = [];
    MediaSource.isTypeSupported = () => true;
    HTMLMediaElement.prototype.canPlayType = () => 'probably';
    MediaSource.prototype.addSourceBuffer = (type) => Object.assign(new EventTarget(), {
      appendBuffer: (bytes) => type.includes('vvi1') && bytes.forEach((byte) => appended.push(byte)),
      remove() {},
    });
    MediaSource.prototype.endOfStream = () => (window.hasEnded = true);
    video.src = '${FILE}';
  }`);
  await until(page, 'window.hasEnded');
  const { video } = demux(Uint8Array.from(await page.evaluate<number[]>('appended')));
  expect(slicesOf(video)).toEqual(slicesOf(openGop));
  expect(wasRequested(/wasm/)).toBe(false);
});
