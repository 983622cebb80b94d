// The requests that an adapter makes besides its player's.
import { expect, onTestFinished, test } from 'vitest';
import { realWorld } from '../../containers/support/demux.js';
import { TestServer } from '../support/server.js';
import { browserSuite } from '../support/suite.js';
import { expectPicture, NEWEST, openWith, untilLoaded } from './players.js';
import { PATIENCE, seekToFrame } from './watching.js';

const suite = browserSuite();
const FOLDER = '/test/real-world/manifests/dash';

/** dash.js, with an interceptor that is added just before or just after the adapter. */
function dashWith(interceptor: string, isEarly: boolean) {
  const attach = 'VvcPlayer.attachDash(player, options);';
  const add = `player.addRequestInterceptor(async (request) => (${interceptor}, request));`;
  return {
    ...NEWEST['dash.js'],
    start: NEWEST['dash.js'].start.replace(attach, isEarly ? add + attach : attach + add),
  };
}

test("under dash.js they are signed by the page's interceptor, for their own URL", async () => {
  const body = ({ pathname, search }: URL) => {
    if (search !== `?for=${pathname}`) throw new Error('Not signed');
    return realWorld(pathname.replace('/test/real-world/', ''));
  };
  suite.server.on(/manifests\/dash/, { body });
  const sign = `request.url += '?for=' + new URL(request.url, location).pathname`;
  const page = await openWith(suite, dashWith(sign, false), `${FOLDER}/v.mpd`);
  await expectPicture(page, 0);
  await seekToFrame(page, 200);
  await expectPicture(page, 200);
});

test("under dash.js they do not take the manifest's headers to another origin", async () => {
  const other = await TestServer.start();
  onTestFinished(() => other.close());
  const mpd = new TextDecoder().decode(realWorld('manifests/dash/v.mpd'));
  suite.server.on('/private.mpd', { body: mpd.replace('<Period', `<BaseURL>${other.url(FOLDER)}/</BaseURL><Period`) });
  const authorise = `request.url.endsWith('.mpd') && (request.headers = { ...request.headers, 'x-token': 'secret' })`;
  await expectPicture(await openWith(suite, dashWith(authorise, true), '/private.mpd'), 0);
  const tokensAt = ({ requests }: TestServer) => requests.flatMap(({ headers }) => headers['x-token'] ?? []);
  expect([tokensAt(suite.server), tokensAt(other)]).toEqual([['secret'], []]);
});

test.each(['hls.js', 'dash.js', 'Shaka', 'video.js'] as const)(
  'under %s one stops when the viewer seeks on',
  async (name) => {
    const page = await openWith(suite, NEWEST[name], `arc/master.${NEWEST[name].formats[0]}`);
    await untilLoaded(page);
    // Frame 330 is a leading picture of the sixth segment.
    const earlier = /\dp-5\.m4s$/;
    suite.server.on(earlier, { delayMs: 60_000 });
    const stopped: string[] = [];
    page.on('requestfailed', (request) => stopped.push(request.url()));
    await page.evaluate('void (video.currentTime = 330.5 / 30)');
    await expect.poll(() => suite.server.requests.some(({ path }) => earlier.test(path)), PATIENCE).toBe(true);
    await seekToFrame(page, 10);
    await expect.poll(() => stopped, PATIENCE).toContainEqual(expect.stringMatching(earlier));
  },
);
