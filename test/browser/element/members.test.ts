// `<vvc-video>` beside a plain `<video>` in the same HTML.
import { describe, expect, test } from 'vitest';
import { expectOnScreen, PATIENCE, SCRIPT, until } from '../players/watching.js';
import { screenshot } from '../support/screen.js';
import { browserSuite, ENGINES } from '../support/suite.js';

const FILE = '/media/files/ffmpeg.mp4';
const twins = (attributes: string, children = '') =>
  `${SCRIPT}<video id="plain" ${attributes}>${children}</video><vvc-video id="video" ${attributes}>${children}</vvc-video>`;

/** The members of the media interfaces on which the two differ. Objects are compared by their class. */
const DIFFERENCES = `{
  const names = [HTMLVideoElement, HTMLMediaElement].flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype));
  const read = (element, name) => {
    const value = element[name];
    return typeof value === 'function' ? 'function' : value instanceof DOMTokenList ? 'list ' + value : typeof value + ' ' + value;
  };
  names.filter((name) => read(plain, name) !== read(video, name)).map((name) => [name, read(plain, name), read(video, name)]);
}`;

describe.each(ENGINES)('in %s', (browser) => {
  const suite = browserSuite(browser);

  test.each([
    '',
    'controls="controls" loop muted playsinline crossorigin controlslist="nodownload" poster="a.png" preload="junk" width="100%"',
  ])('every member reads as on a plain video, with the attributes "%s" and once they are set', async (attributes) => {
    const page = await suite.open(twins(attributes));
    expect(await page.evaluate(DIFFERENCES)).toEqual([]);
    const values = {
      controls: 0,
      loop: 'yes',
      crossOrigin: null,
      poster: 'b.png',
      preload: 'none',
      volume: 0.5,
      height: 90,
    };
    await page.evaluate(`[plain, video].forEach((element) => Object.assign(element, ${JSON.stringify(values)}))`);
    expect(await page.evaluate(DIFFERENCES)).toEqual([]);
  });
});

describe('in Chromium', () => {
  const suite = browserSuite();

  test('it takes the focus, and passes for a video in `drawImage` and Web Audio', async () => {
    const page = await suite.open(`<vvc-video id="video" controls src="${FILE}"></vvc-video>${SCRIPT}`);
    await until(page, 'video.readyState > 1');
    const seen = await page.evaluate(`(video.focus(), [
      document.activeElement === video,
      video.src === location.origin + '${FILE}',
      readImage(video).frame,
      new AudioContext().createMediaElementSource(video).mediaElement === video.nativeEl,
    ])`);
    expect(seen).toEqual([true, true, 0, true]);
  });

  test("its <track> children work, take the page's `::cue`, and keep the viewer's choice", async () => {
    suite.server.on('/a.vtt', { body: 'WEBVTT\n\n00:00.000 --> 00:09.000 line:50%\nSome words to show\n' });
    const page = await suite.open(`${SCRIPT}<style>#video::cue { background: #0ff; color: #0ff }</style>
      <vvc-video id="video" src="${FILE}"><track src="/a.vtt" default><track id="second" src="/a.vtt"></vvc-video><p></p>`);
    await expectOnScreen(page, 0);
    await page.evaluate(`{
      window.fired = new Set();
      for (const type of ['load', 'cuechange']) second.addEventListener(type, () => fired.add(type));
      video.textTracks[0].mode = 'disabled';
      second.track.mode = 'showing';
      video.play();
    }`);
    await until(page, 'fired.size === 2 && second.track.cues.length === 1 && second.readyState === 2');
    const cyanPixels = async () => {
      const { data } = await screenshot(page, '#video');
      return new Uint32Array(Uint8Array.from(data).buffer).filter((pixel) => pixel === 0xffffff00).length;
    };
    await expect.poll(cyanPixels, PATIENCE).toBeGreaterThan(1000);
    await page.evaluate(`{
      video.insertAdjacentHTML('beforeend', '<track kind="captions" src="/a.vtt">');
      document.querySelector('p').append(video);
    }`);
    await until(page, 'video.textTracks.length === 3');
    const modes = await page.evaluate(
      '[video.textTracks[0].mode, second.track.mode, second.track === video.textTracks[1]]',
    );
    expect(modes).toEqual(['disabled', 'showing', true]);
  });
});
