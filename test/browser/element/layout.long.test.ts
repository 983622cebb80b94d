// The boxes of a page with `<vvc-video>`, against those of the same page with a plain `<video>`.
import { describe, expect, test } from 'vitest';
import { SCRIPT } from '../players/watching.js';
import { bundle } from '../support/server.js';
import { browserSuite } from '../support/suite.js';

const TEXT = `<p>${'Words that would like a line of their own. '.repeat(8)}</p>`;
const FLOAT = '<i style="float:left;width:50px;height:50px"></i>';
const video = (attributes) => `<video id="video" ${attributes}></video>`;

const PAGES = {
  'max-height': video('style="max-height:110px"') + TEXT,
  'width="100%"': video('width="100%"') + TEXT,
  'min-height and cover': video('style="min-height:220px;width:200px;object-fit:cover"') + TEXT,
  'a block with a height': video('style="display:block;height:120px"') + TEXT,
  'a height above that of the picture': video('height="300"') + TEXT,
  'a block beside a float': FLOAT + video('style="display:block;width:200px"'),
  'a fixed width in a flex row': `<div style="display:flex">${video('width="300"')}${TEXT}</div>`,
  'a percentage in a flex row': `<div style="display:flex">${video('style="width:40%"')}${TEXT}</div>`,
  'the same with its remedy': `<div style="display:flex">${video('style="width:40%;flex-shrink:0"')}${TEXT}</div>`,
  'a picture wider than its container': `<div style="width:200px">${video('')}${TEXT}</div>`,
};
/** docs/browsers.md has this difference. */
const KNOWN = { chromium: ['a percentage in a flex row'], webkit: ['a percentage in a flex row'] };

describe.each(['chromium', 'firefox', 'webkit'] as const)('in %s', (browser) => {
  const suite = browserSuite(browser);

  test('the element is laid out as a video', async () => {
    suite.server.on('/twin-pages.js', { body: await bundle('test/browser/render/twin-pages.ts') });
    const page = await suite.open(SCRIPT);
    const boxesOf = (html, isOurs) =>
      page.evaluate<number[]>(
        `import('/twin-pages.js').then(({ showPage }) => showPage(${JSON.stringify(html)}, ${isOurs}))`,
      );
    const unlike = [];
    for (const [name, html] of Object.entries(PAGES)) {
      const twin = await boxesOf(html, false);
      const ours = await boxesOf(html.replaceAll(/(<\/?)video/g, '$1vvc-video'), true);
      if (ours.some((length, i) => Math.abs(length - twin[i]) > 1)) unlike.push(name);
    }
    expect(unlike.filter((name) => !KNOWN[browser]?.includes(name))).toEqual([]);
  });
});
