import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { VIEWPORT } from '../support/browsers.js';
import { readScreen, screenshot } from '../support/screen.js';
import { browserSuite, ENGINES } from '../support/suite.js';
import { openStage, openSurface } from './stage.js';

const WHOLE_PAGE = { x: 0, y: 0, ...VIEWPORT };
const POLL = { timeout: 15_000 };

/** Each is a page, and what then happens to it. */
const LAYOUTS: Record<string, [html: string, change?: string]> = {
  'no size': ['<p>before</p><video></video> after'],
  'a width alone': ['<video style="width:75%"></video><p>after</p>'],
  'a height alone, in a grid': [
    '<div style="display:grid;grid-template-columns:1fr 1fr;gap:20px"><p>a</p><video height="120"></video><p>b</p></div>',
  ],
  'letterboxed on a background, with border, padding and round corners': [
    `<style>canvas{width:9px;margin:30px}video{background:navy!important}</style><video width="400" height="400"
      style="margin:20px;padding:15px;border:6px solid red;border-radius:60px"></video>`,
  ],
  'cover, off centre': ['<video style="width:300px;height:400px;object-fit:cover;object-position:20% 0"></video>'],
  'a fit and position that change, under a transition': [
    '<video style="width:500px;height:400px;transition:all .2s"></video>',
    `video.style.objectFit = 'none'; video.style.objectPosition = '100% 100%'`,
  ],
  'transforms on it and around it': [
    `<div style="transform:scale(.8) rotate(5deg);margin:80px">
      <video style="transform:scaleX(-1);rotate:10deg;filter:grayscale(1);opacity:.6"></video></div>`,
  ],
  'scrolled and clipped': [
    '<div style="overflow:hidden;height:150px;width:250px;margin:40px"><p>text</p><video></video></div>',
    'video.parentNode.scrollTop = 70',
  ],
  'under an overlay, in a flex row': [
    `<div style="display:flex;gap:30px;justify-content:space-between;position:relative"><b>left</b><video></video>
      <i style="position:absolute;right:50px;top:50px;width:80px;height:80px;background:red"></i></div>`,
  ],
  'fixed on a page that scrolls': [
    '<p style="height:2000px"></p><video style="position:fixed;right:40px;bottom:30px;z-index:3"></video>',
    'scrollTo(0, 300)',
  ],
  'pushed down by other content': ['<p></p><video></video>', `document.querySelector('p').style.height = '200px'`],
  'moved to another parent': [
    '<video></video><div style="position:relative;margin:90px;background:gold"></div>',
    `document.querySelector('div').append(video)`,
  ],
  'in a shadow tree': [
    '<div id="host" style="margin:50px"><template shadowrootmode="open"><video width="480"></video></template></div>',
  ],
  slotted: [
    `<div style="margin:50px"><template shadowrootmode="open"><div style="position:relative;padding:30px;background:gold">
      <slot name="media"></slot></div></template><video slot="media"></video></div>`,
  ],
  'beside text in a flex row': [
    `<div style="display:flex"><video width="640"></video><p>${'Some words. '.repeat(60)}</p></div>`,
  ],
  'beneath a sticky header and a badge, in a scroller with a button outside it': [
    `<div style="position:relative;width:500px"><div style="overflow:auto;height:200px">
      <header style="position:sticky;top:0;background:orange;height:40px"></header><b style="position:absolute;top:90px;padding:30px;background:lime"></b>
      <video></video><p style="height:300px"></p><button style="position:absolute;right:40px;top:60px;padding:40px"></button></div></div>`,
    'video.parentNode.scrollTop = 70',
  ],
  'under rules for siblings': [
    '<style>div > :first-child{margin:30px} div > * + *{width:100px}</style><div><video></video><p>a</p></div>',
  ],
  hidden: ['<video></video>', 'video.hidden = true'],
  removed: ['<video></video>', 'video.remove()'],
};

/** The share of pixels that differ plainly. Scaling filters differ a little at sharp edges. */
async function difference(page: Page, expected: Uint8Array): Promise<number> {
  const { data } = await screenshot(page, WHOLE_PAGE);
  let count = 0;
  for (let i = 0; i < data.length; i += 4) {
    if ([0, 1, 2].some((c) => Math.abs(data[i + c] - expected[i + c]) > 24)) count++;
  }
  return count / (data.length / 4);
}

describe.each(ENGINES)('placement in %s', (browser) => {
  const suite = browserSuite(browser);

  const layouts = Object.entries(LAYOUTS).filter((_, index) => browser === 'chromium' || index % 4 === 0);

  test.each(layouts)('looks like native video: %s', async (_, [html, change = '']) => {
    const native = await openStage(suite, html);
    await native.evaluate(`playNatively(video, 'card').then(async () => {
      await new Promise((resolve) => video.requestVideoFrameCallback(resolve));
      ${change};
      await Promise.all(video.getAnimations().map(({ finished }) => finished));
    })`);
    const expected = await screenshot(native, WHOLE_PAGE);
    const page = await openSurface(suite, html);
    await page.evaluate(`{${change}}`);
    await expect.poll(() => difference(page, expected.data), POLL).toBeLessThan(0.005);
  });

  test('subtitles are drawn over the picture', async () => {
    const page = await openSurface(suite, '<style>::cue{background:#0ff;color:#0ff}</style><video width=640></video>');
    await page.evaluate(`{
      const track = video.addTextTrack('subtitles');
      track.mode = 'showing';
      track.addCue(Object.assign(new VTTCue(0, 9999, 'A line of subtitles'), { snapToLines: false, line: 50 }));
    }`);
    const cyanPixels = async () => {
      const { data } = await screenshot(page);
      return new Uint32Array(Uint8Array.from(data).buffer).filter((pixel) => pixel === 0xffffff00).length;
    };
    await expect.poll(cyanPixels, POLL).toBeGreaterThan(200);
    expect((await readScreen(page)).frame).toBe(5);
  });

  test('the canvas matches the box to a fraction of a pixel', async () => {
    const page = await openSurface(suite, '<video style="width:300.5px;margin:10.25px 20.75px"></video>');
    const boxOf = (name: string) => page.evaluate(`${name}.getBoundingClientRect().toJSON()`);
    const sides = Object.entries(await boxOf('video')).map(([side, value]) => [side, expect.closeTo(value, 1)]);
    expect(await boxOf('surface.canvas')).toEqual(Object.fromEntries(sides));
  });

  const dialog = (content: string) =>
    `<dialog id="top" style="transform:scale(.8);overflow:hidden;background:grey">${content}</dialog>`;
  test.each([
    ['a shadow tree', LAYOUTS['in a shadow tree'][0], ''],
    ['a transformed dialog', dialog('<video></video>'), 'showModal'],
    ['a shadow tree in a dialog', dialog(LAYOUTS['in a shadow tree'][0]), 'showModal'],
    ['a popover', '<div id="top" popover="manual"><video></video></div>', 'showPopover'],
    [
      'a container that is full screen',
      '<div id="top" style="background:grey"><video></video></div>',
      'requestFullscreen',
    ],
  ])('in full screen, from %s, the picture fills the screen', async (_, html, raise) => {
    const page = await openSurface(suite, html);
    if (raise) await page.evaluate(`document.getElementById('top').${raise}()`);
    const styleOfTop = () => page.evaluate(`document.getElementById('top')?.style.cssText`);
    const style = await styleOfTop();
    // Each request for full screen uses up a gesture.
    await page.keyboard.press('a');
    await page.evaluate('video.requestFullscreen()');
    const frameOnScreen = async () => {
      const [width, screenHeight] = await page.evaluate<number[]>('video.controls = false, [innerWidth, innerHeight]');
      const height = (width * 9) / 16;
      return (await readScreen(page, { x: 0, y: (screenHeight - height) / 2, width, height })).frame;
    };
    await expect.poll(frameOnScreen, POLL).toBe(5);
    await page.evaluate('document.exitFullscreen()');
    await expect.poll(styleOfTop, POLL).toBe(style);
  });

  test('the box keeps its size across renditions, and follows a new shape', async () => {
    const page = await openSurface(suite, '<video></video>');
    const sizeAfter = (width: number, height: number) =>
      page.evaluate(
        `present(surface, makeFrame({ width: ${width}, height: ${height} })).then(() => [video.offsetWidth, video.offsetHeight])`,
      );
    expect(await sizeAfter(426, 240)).toEqual([320, 180]);
    expect(await sizeAfter(320, 240)).toEqual([320, 240]);
  });

  test('steps aside for a native codec, closes its frames and leaves nothing behind', async () => {
    const html = '<div style="overflow: hidden;"><video width="320"></video></div>';
    const page = await openSurface(suite, html);
    await page.evaluate('surface.setVisible(false)');
    await expect.poll(async () => (await readScreen(page)).patches[0][2], POLL).toBeGreaterThan(240);
    await page.evaluate('surface.setVisible(true)');
    expect((await readScreen(page)).frame).toBe(5);
    const after = await page.evaluate(`(async () => {
      const frames = [makeFrame(), makeFrame(), makeFrame()];
      await present(surface, frames[0]);
      await present(surface, frames[1]);
      const held = frames[1].closed;
      surface.destroy();
      await present(surface, frames[2]);
      return [held, frames.map(({ closed }) => closed), document.body.innerHTML, document.adoptedStyleSheets.length];
    })()`);
    expect(after).toEqual([0, [1, 1, 1], html, 0]);
  });
});
