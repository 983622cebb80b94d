import type { Page } from 'playwright-core';
import { bundle } from '../support/server.js';
import type { Suite } from '../support/suite.js';

/** A script for pages and workers that passes the emulated GPU off as a real one. Its contexts are in `contexts`. */
export const PRETEND_GPU = `{
  navigator.mediaCapabilities.decodingInfo = async () => ({ supported: true, smooth: true, powerEfficient: true });
  const { getContext } = OffscreenCanvas.prototype;
  OffscreenCanvas.prototype.getContext = function (type, options) {
    return getContext.call(this, type, { ...options, failIfMajorPerformanceCaveat: false });
  };
  const { getExtension } = WebGL2RenderingContext.prototype;
  self.contexts = new Set();
  WebGL2RenderingContext.prototype.getExtension = function (name) {
    contexts.add(this);
    return name === 'WEBGL_debug_renderer_info' ? null : getExtension.call(this, name);
  };
}`;

let script: Promise<string> | undefined;

/** Opens a page whose globals are the exports of synthetic.ts and `video`, which may lie in a shadow tree. */
export async function openStage(suite: Suite, html: string): Promise<Page> {
  suite.server.on('/synthetic.js', { body: await (script ??= bundle('test/browser/render/synthetic.ts')) });
  const page = await suite.open(html);
  await page.evaluate(`import('/synthetic.js').then((module) => {
    const video = document.querySelector('video') ?? document.querySelector('#host').shadowRoot.querySelector('video');
    Object.assign(window, module, { video });
  })`);
  return page;
}

/** Opens such a page with the placeholder playing, and the test picture on a global `surface`. */
export async function openSurface(suite: Suite, html: string): Promise<Page> {
  const page = await openStage(suite, html);
  await page.evaluate(`playNatively(video, 'placeholder').then(() => {
    window.surface = createSurface(video);
    return present(surface, makeFrame());
  })`);
  return page;
}
