// The JavaScript and HTML in the docs, run as they are written in a page that has what they take for granted.
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { beforeAll, expect, test } from 'vitest';
import { mixedLadder } from '../package/recipes.js';
import { inMedia, joinedTrack, PICTURE_KEY, useFolder } from '../packaging/support.js';
import { accessUnitsOf } from '../sequence/support/streams.js';
import { vvcPlayer } from '../support/command.js';
import { snippetsIn } from '../support/snippets.js';
import { H264_FIRST_FRAME } from './hls/open-player.js';
import { PATIENCE, SCRIPT, until } from './players/watching.js';
import { LiveSender } from './support/live-sender.js';
import { readScreen } from './support/screen.js';
import { readServed, ROOT } from './support/server.js';
import { browserSuite } from './support/suite.js';

const suite = browserSuite();
const { pathOf, write } = useFolder();

/** `before` and `after` run around the snippet. `then` has to come true, and with `plays` VVC has to be on screen. */
interface Trial {
  tag?: string;
  before?: string;
  after?: string;
  then?: string;
  plays?: boolean;
}

const GLOBALS = `import * as main from 'vvc-player';
  import * as hlsAdapter from 'vvc-player/hls';
  import * as shakaAdapter from 'vvc-player/shaka';
  import 'vvc-player/element';
  import HlsClass from 'hls.js';
  Object.assign(window, main, hlsAdapter, shakaAdapter, { Hls: HlsClass, said: [], token: 'secret' });
  [window.keyId, window.key] = ${JSON.stringify(PICTURE_KEY)};
  window.track = window.showMessage = console.log = (...values) => said.push(values.join(' '));
  window.context = new OffscreenCanvas(640, 360).getContext('2d');
  window.loaded = async (src) => ((video.src = src), new Promise((end) => video.addEventListener('loadeddata', end)));
  window.played = (hls, url) => (hls.loadSource(url), hls.attachMedia(video));`;
const SHAKA = `await new Promise((onload) => {
    const src = '/node_modules/shaka-player/dist/shaka-player.compiled.js';
    document.head.append(Object.assign(document.createElement('script'), { src, onload }));
  });
  window.player = new shaka.Player();
  await player.attach(video);`;
const ACCESS_UNITS = `window.accessUnits = (await (await fetch('/units.json')).json()).map((bytes) => Uint8Array.from(bytes))`;
const IS_DRAWN = 'context.getImageData(0, 0, 320, 180).data.some((value, at) => at % 4 < 3 && value > 200)';
const tag = 'vvc-video';

const TRIALS: Record<string, Trial> = {
  'decoder 1': { before: ACCESS_UNITS, after: 'said.push(decoder.stats.decodedPictures)', then: 'said[0] === 40' },
  'decoder 2': {
    before: `${ACCESS_UNITS}; window.description = undefined`,
    after: `decoder.decode(new EncodedVideoChunk({ type: 'key', timestamp: 0, data: accessUnits[0] })); await decoder.flush()`,
    then: IS_DRAWN,
  },
  'element 1': { plays: true },
  'element 2': { plays: true },
  'element 3': {
    tag,
    before: `await loaded('/test/real-world/sound/default-second.mkv')`,
    then: `[...video.audioTracks].map(({ enabled }) => enabled).join() === 'true,false'`,
  },
  'element 4': {
    tag,
    before: `await loaded('/media/arc/master.m3u8')`,
    then: 'video.videoRenditions.length === 3 && video.api.autoLevelEnabled',
  },
  'element 5': { tag, plays: true, then: 'video.api.config.maxBufferLength === 60' },
  'encryption 1': { tag, plays: true },
  'encryption 2': { before: SHAKA, plays: true },
  'encryption 3': { tag, after: `video.src = 'film/master.mpd'`, then: 'said[0]?.includes(keyId)' },
  'installing 1': { before: 'window.hls = new Hls()', after: `played(hls, '/media/plain/180p.m3u8')`, plays: true },
  'ladders 1': { plays: true },
  'live 1': { plays: true },
  'media 1': { then: IS_DRAWN },
  'player 1': { plays: true, then: 'said.length' },
  'player 2': { after: `played(new Hls(), 'master.m3u8')`, plays: true },
  'player 3': { before: SHAKA, after: `await player.load('master.m3u8')`, then: '/^(vvc|native) /.test(said[0])' },
  'player 4': { after: 'said.push(typeof smooth)', then: `said[0] === 'boolean' && localStorage.length === 1` },
  'player 5': {
    tag,
    before: `await loaded('film.mp4')`,
    then: '/Stream +vv[ci]1/.test(document.querySelector("[role=region]").shadowRoot.textContent)',
  },
  'production 1': { then: '/^(vvc|native) /.test(said[0])' },
  'production 2': {
    tag,
    after: 'said.push(smooth)',
    then: `video.readyState > 1 && /vvc/.test(video.src) === said[0]`,
  },
  'production 3': { plays: true },
  'production 4': { tag, after: `video.src = 'master.m3u8'`, then: '/^(vvc|native) /.test(said[0])' },
  'quant-matrix 1': { then: '/^[1-9]\\d* /.test(said[0])' },
  'text 1': {
    tag,
    after: `video.src = '/test/real-world/extras/captions/v0.ts'`,
    then: `[...video.textTracks].some(({ label, mode }) => label === 'CC1' && mode === 'showing')`,
  },
};

beforeAll(async () => {
  write('film.mp4', joinedTrack(inMedia('arc'), '360p'));
  write('h264.mp4', joinedTrack(`${ROOT}test/browser/fixtures`, 'h264'));
  const pack = async (name: string, ...flags: string[]) =>
    expect((await vvcPlayer(['package', inMedia('files/gpac.mp4'), '-o', pathOf(name), ...flags])).status).toBe(0);
  await Promise.all([pack('clear'), pack('encrypted', '--encrypt', 'cbcs', '--key', PICTURE_KEY.join(':'))]);
});

function serveFiles(isEncrypted: boolean): void {
  const { server } = suite;
  const units = accessUnitsOf('raw/rpr.266').slice(0, 40);
  server.on('/units.json', { body: JSON.stringify(units.map((unit) => unit.flatMap((nal) => [0, 0, 1, ...nal]))) });
  server.on('/master.m3u8', { body: mixedLadder(suite) });
  server.on(/^\/film(-vvc)?\.mp4/, { body: () => readFile(pathOf('film.mp4')) });
  server.on('/film-h264.mp4', { body: () => readFile(pathOf('h264.mp4')) });
  server.on(/^\/static\/vvc\//, { body: ({ pathname }) => readServed(`/dist/${basename(pathname)}`) });
  const ladder = isEncrypted ? 'encrypted' : 'clear';
  server.on(/^\/film\//, { body: ({ pathname }) => readFile(pathOf(`${ladder}/${basename(pathname)}`)) });
}

/** The snippet is bundled with the globals, so that both use one copy of our code. */
async function openScript(code: string, { tag = 'video', before = '', after = '' }: Trial) {
  const contents = `${GLOBALS}\n${before};\n${code}\n${after}`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    format: 'esm',
    write: false,
    logLevel: 'error',
  });
  suite.server.on('/dist/snippet.js', { body: outputFiles[0].text });
  const page = await suite.open(`<${tag} id="video" muted preload="auto"></${tag}>`);
  await page.evaluate(`import('/dist/snippet.js').then(() => {})`);
  return page;
}

test.each(snippetsIn('js', 'html'))('$name runs', async ({ name, language, code }) => {
  const trial = TRIALS[name];
  expect(trial, 'A new snippet needs a trial').toBeDefined();
  serveFiles(name.startsWith('encryption'));
  const camera = code.includes('wss:') ? await LiveSender.start('flv') : undefined;
  try {
    const html = (code.includes('<script') ? '' : SCRIPT) + code.replace(/wss:[^"]+/, () => camera!.url('ws'));
    const page = await (language === 'html' ? suite.open(html) : openScript(code, trial));
    if (trial.plays) {
      const video = page.locator('video');
      await expect.poll(() => video.evaluate((it: HTMLVideoElement) => it.readyState), PATIENCE).toBeGreaterThan(1);
      await video.evaluate((it: HTMLVideoElement) => Object.assign(it, { controls: false, loop: true }).play());
      const frame = async () => (await readScreen(page, (await video.boundingBox())!)).frame;
      await expect.poll(frame, PATIENCE).toSatisfy((it: number) => it > 0 && it < H264_FIRST_FRAME);
    }
    if (trial.then) await until(page, trial.then);
  } finally {
    camera?.close();
  }
});
