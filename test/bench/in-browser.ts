import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { launch, type BrowserName } from '../browser/support/browsers.js';
import { TestServer } from '../browser/support/server.js';

/** A new tab keeps two cores busy for about half as long. */
const SETTLING_MILLISECONDS = 1000;

const VIEWPORT = { width: 1280, height: 720 };

export const ISOLATION = {
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-embedder-policy': 'require-corp',
};
export const HLS_SCRIPT = '<script src="/node_modules/hls.js/dist/hls.min.js"></script>';
export const PLAYER_SCRIPT = '<script src="/dist/vvc-player.iife.js"></script>';

/** A script that makes a call to player-page.mjs. */
export const inPlayerPage = (call: string) => `import('/test/bench/player-page.mjs').then((page) => page.${call})`;

export interface Visitor {
  server: TestServer;
  version: string;
  /** Opens a fresh page, lets it settle, hands it to `use`, and closes it. */
  open<T>(html: string, headers: Record<string, string>, use: (page: Page) => Promise<T>): Promise<T>;
  /** The same, to evaluate one script. */
  visit(html: string, script: string, headers?: Record<string, string>): Promise<any>;
}

/** Runs `use` with one browser and a server of the checkout. */
export async function inBrowser(name: BrowserName, use: (visitor: Visitor) => Promise<void>): Promise<void> {
  const [server, browser] = await Promise.all([TestServer.start(), launch(name)]);
  const open: Visitor['open'] = async (html, headers, usePage) => {
    const page = await browser.newPage({ viewport: VIEWPORT });
    try {
      server.on('/page.html', { body: `<!doctype html><body style="margin:0">${html}`, headers, times: 1 });
      await page.goto(server.url('/page.html'));
      await sleep(SETTLING_MILLISECONDS);
      return await usePage(page);
    } finally {
      await page.close();
    }
  };
  const visit: Visitor['visit'] = (html, script, headers = {}) => open(html, headers, (page) => page.evaluate(script));
  try {
    await use({ server, open, visit, version: await browser.version() });
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}
