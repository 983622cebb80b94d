import type { Page } from 'playwright-core';
import { PNG } from 'pngjs';
import { readTestCard } from '../../browser/support/test-card.js';

/** The test card fills the top left quarter of the viewport, and is still readable at this size. */
const CAST = { format: 'png', maxWidth: 320, maxHeight: 180 } as const;

/** A picture that reached the screen. */
export interface Composited {
  frame: number;
  /** In seconds since 1970. */
  at: number;
}

function frameIn(base64: string): number | null {
  const screen = PNG.sync.read(Buffer.from(base64, 'base64'));
  const card = new PNG({ width: screen.width >> 1, height: screen.height >> 1 });
  PNG.bitblt(screen, card, 0, 0, card.width, card.height);
  return readTestCard(card.data, card.width, card.height).frame;
}

/**
 * Gives each new frame of the test card that Chromium composites while `action` runs. A screencast is taken from the
 * compositor, so it needs nothing of the page's thread and does not care who painted.
 */
export async function compositedDuring(page: Page, action: () => Promise<unknown>): Promise<Composited[]> {
  const session = await page.context().newCDPSession(page);
  const screens: { data: string; at: number }[] = [];
  session.on('Page.screencastFrame', ({ data, metadata, sessionId }) => {
    screens.push({ data, at: metadata.timestamp! });
    session.send('Page.screencastFrameAck', { sessionId }).catch(() => {});
  });
  await session.send('Page.startScreencast', CAST);
  await action();
  await session.detach();
  return screens
    .sort((a, b) => a.at - b.at)
    .map(({ data, at }) => ({ frame: frameIn(data), at }))
    .filter((screen): screen is Composited => screen.frame !== null)
    .filter(({ frame }, i, all) => frame !== all[i - 1]?.frame);
}
