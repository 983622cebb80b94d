import type { Page } from 'playwright-core';
import type { LiveSender } from './live-sender.js';
import type { Site } from './site.js';

/** A frame that was drawn, and the milliseconds since it was sent. Both are null for a picture that cannot be read. */
export interface Viewing {
  frame: number | null;
  at: number;
  delay: number | null;
}

/** Opens a page whose `video` is a <vvc-video> that plays by itself. `stats`, `events` and `fired` are what it reports. */
export async function openViewer(site: Site, properties: { src?: string; latency?: number }): Promise<Page> {
  const page = await site.open(`<vvc-video id="video" width="640" framerate="30" autoplay></vvc-video>
    <script src="/dist/vvc-player.iife.js"></script>`);
  await page.evaluate(`{
    const output = VvcPlayer.outputOf(video);
    Object.assign(window, { seen: [], stats: [], events: [], fired: [] });
    output.frames$.subscribe(() => seen.push({ at: Date.now(), frame: readImage(output.canvas).frame }));
    output.stats$.subscribe((it) => stats.push(it));
    output.events$.subscribe(({ type, code, error }) => (code || error) && events.push(type + ' ' + (code ?? error.code)));
    for (const type of ['seeking', 'waiting', 'ended', 'error']) video.addEventListener(type, () => fired.push(type));
    Object.assign(video, ${JSON.stringify(properties)});
  }`);
  return page;
}

/** The frames that were drawn since the last call. */
export async function takeViewings(page: Page, sender: LiveSender): Promise<Viewing[]> {
  const seen = await page.evaluate<Viewing[]>('seen.splice(0)');
  return seen.map(({ frame, at }) => ({ frame, at, delay: frame === null ? null : sender.ageOf(frame, at) }));
}
