import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { join } from '../../containers/support/demux.js';
import { segments } from '../../containers/support/rewrap.js';
import { cea708Erase, cea708Text, emsg, ID3_SCHEME, id3Tag } from '../../text/streams.js';
import { captioned, withCaptions, withId3 } from '../../text/wrapped.js';
import { NEWEST, OLDEST, openWith, untilLoaded } from '../players/players.js';
import { PATIENCE, seekToFrame, until } from '../players/watching.js';
import { ifFullMatrix } from '../support/matrix.js';
import { browserSuite } from '../support/suite.js';
import { ACTIVE_TEXT, expectTextAt, HELLO, SHOW_CAPTIONS } from './showing.js';

const suite = browserSuite();
const PLAYERS = { ...NEWEST, ...OLDEST };
const TS = '/test/real-world/extras/captions/master.m3u8';
const CODECS = 'vvi1.1.L35.CQA';

const playlist = (extension: string, head = '') =>
  `#EXTM3U\n#EXT-X-VERSION:6\n#EXT-X-TARGETDURATION:3\n${head}\n` +
  [0, 1, 2, 3].map((i) => `#EXTINF:2.133333,\n${i}.${extension}\n`).join('') +
  '#EXT-X-ENDLIST\n';
const master = (uri: string) => `#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=200000,CODECS="${CODECS}"\n${uri}\n`;
const mpd = (descriptors: string) => `<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" type="static" minBufferTime="PT2S"
  mediaPresentationDuration="PT8.53S" profiles="urn:mpeg:dash:profile:isoff-live:2011"><Period>
  <AdaptationSet mimeType="video/mp4">${descriptors}<InbandEventStream schemeIdUri="${ID3_SCHEME}" value="1"/>
    <SegmentTemplate media="$Number$.m4s" initialization="init.mp4" timescale="30" duration="64" startNumber="0"/>
    <Representation id="v" codecs="${CODECS}" width="640" height="360" bandwidth="200000"/>
  </AdaptationSet></Period></MPD>`;

/** Serves the captions as fMP4 and as MPEG-TS, each with an ID3 tag at 7 s. */
function serve(samples = captioned): void {
  const [init, ...media] = segments(samples, (_, index) => index % 64 === 0);
  const tag = id3Tag('News');
  const files = {
    'init.mp4': init,
    'mp4.m3u8': master('v.m3u8'),
    'v.m3u8': playlist('m4s', '#EXT-X-MAP:URI="init.mp4"'),
    'ts.m3u8': master('t.m3u8'),
    't.m3u8': playlist('ts'),
    'plain.mpd': mpd(''),
    'declared.mpd': mpd('<Accessibility schemeIdUri="urn:scte:dash:cc:cea-608:2015" value="CC1=eng"/>'),
  };
  for (const [name, body] of Object.entries(files)) suite.server.on(`/${name}`, { body });
  for (const [i, bytes] of media.entries()) {
    suite.server.on(`/${i}.m4s`, { body: i === 3 ? join(emsg(1, ID3_SCHEME, 7000, tag), bytes) : bytes });
    suite.server.on(`/${i}.ts`, { body: withId3(samples.slice(64 * i, 64 * i + 64), i === 3 ? [[7, tag]] : []) });
  }
}

const VIDEOJS_TRACKS = 'Array.from(player.textTracks())';

/** How a page turns captions on with each player's own API, and reads what is shown. */
const MENUS = {
  element: { show: SHOW_CAPTIONS, read: ACTIVE_TEXT },
  Shaka: {
    show: `player.getTextTracks().some((track) => (player.selectTextTrack(track), player.setTextTrackVisibility?.(true), true))`,
    read: ACTIVE_TEXT,
  },
  'dash.js': { show: `player.getTracksFor('text').length && (player.setTextTrack(0), true)`, read: ACTIVE_TEXT },
  'video.js': {
    show: `${VIDEOJS_TRACKS}.some((track) => track.id === 'CC1' && (track.mode = 'showing'))`,
    read: `${VIDEOJS_TRACKS}.filter(({ mode }) => mode === 'showing')
      .flatMap(({ activeCues }) => Array.from(activeCues, ({ text }) => text)).join()`,
  },
};

const usesSideFile = () => suite.server.requests.some(({ path }) => path.endsWith('vvc-text.js'));

async function open(name: keyof typeof PLAYERS, source: string): Promise<Page> {
  const page = await openWith(suite, PLAYERS[name], source);
  await untilLoaded(page);
  return page;
}

// In the page, each of these gives the time in frames and the title of the ID3 tags.
const VIDEOJS_TAGS = `${VIDEOJS_TRACKS}.flatMap(({ cues }) => Array.from(cues ?? []))
  .filter(({ value }) => value?.key === 'TIT2').map(({ startTime, value }) => [Math.round(30 * startTime), ...value.values])`;
const hlsTags = (wanted: string) => `player.on('hlsFragParsingMetadata', (_, { samples }) => samples.forEach(
  ({ type, pts, data }) => type === '${wanted}' && tags.push([Math.round(30 * pts), new TextDecoder().decode(data.slice(-4))])))`;
const SHAKA_TAGS = `player.addEventListener('metadata', ({ startTime, payload }) => tags.push([Math.round(30 * startTime), payload.data]))`;
const DASH_TAGS = `player.on('${ID3_SCHEME}', ({ event }) => tags.push([Math.round(30 * event.calculatedPresentationTime), new TextDecoder().decode(event.messageData.slice(-4))]))`;

type Case = [player: keyof typeof PLAYERS, source: string, menu: keyof typeof MENUS, decodesItself: boolean];

/** How to listen for the ID3 tag, and how to read it. */
function tagsIn(name: Case[0], source: string): [listen: string, read: string] {
  if (name.startsWith('video.js')) return ['', VIDEOJS_TAGS];
  if (name.startsWith('hls.js')) return [hlsTags(source === '/ts.m3u8' ? 'org.id3' : ID3_SCHEME), 'tags'];
  return [name.startsWith('Shaka') ? SHAKA_TAGS : DASH_TAGS, 'tags'];
}

/** `atEnd` runs at frame 200, before the seek back to the caption. */
async function expectCaptions(page: Page, [name, source, menu, decodesItself]: Case, atEnd?: () => Promise<void>) {
  // The players' own decoders only give a caption once they have its end.
  await seekToFrame(page, 60);
  await until(page, `video.buffered.length && video.buffered.end(0) > 4 && ${MENUS[menu].show}`);
  // video.js starts its timeline with the sound, which leads the picture of those segments by 21 ms.
  const lead = Number(name === 'video.js' && source === TS);
  const expectTexts = (...texts: typeof HELLO) =>
    expectTextAt(
      page,
      texts.map(([frame, text]) => [lead + frame, text]),
      MENUS[menu].read,
    );
  await expectTexts(...HELLO, [200, '']);
  await atEnd?.();
  await expectTexts([60, 'HELLO VVC']);
  expect(usesSideFile()).toBe(decodesItself);
}

test.each<Case>([
  ['hls.js', '/ts.m3u8', 'element', false],
  ['hls.js', '/mp4.m3u8', 'element', false],
  ['Shaka', '/ts.m3u8', 'Shaka', false],
  ['Shaka', '/plain.mpd', 'element', true],
  ['video.js', '/ts.m3u8', 'video.js', true],
  ['dash.js', '/plain.mpd', 'element', true],
  ...ifFullMatrix<Case>(['video.js', '/mp4.m3u8', 'video.js', true]),
])('%s gives the ID3 tag of %s, and shows its captions by the menu of: %s', async (...each) => {
  const [name, source] = each;
  const [listen, read] = tagsIn(name, source);
  serve();
  const page = await open(name, source);
  await page.evaluate(`window.tags = []; void (${listen || 0})`);
  await expectCaptions(page, each, async () => {
    await page.evaluate('video.play()');
    await expect.poll(() => page.evaluate(read), PATIENCE).toEqual([[210, 'News']]);
    await page.evaluate('video.pause()');
  });
});

test.each<Case>([
  ['hls.js 1.5.0', TS, 'element', false],
  ['Shaka', '/declared.mpd', 'Shaka', false],
  ['Shaka 4.12.0', '/mp4.m3u8', 'Shaka', false],
  ['dash.js', '/declared.mpd', 'dash.js', false],
  ...ifFullMatrix<Case>(
    ['hls.js', TS, 'element', false],
    ['Shaka', TS, 'Shaka', false],
    ['Shaka', '/mp4.m3u8', 'Shaka', false],
    ['video.js', TS, 'video.js', true],
  ),
])('%s shows the captions of %s, by the menu of: %s', async (...each) => {
  serve();
  await expectCaptions(await open(each[0], each[1]), each);
});

test('CEA-708, which hls.js lacks, gets a track beside its own', async () => {
  serve(withCaptions(captioned, { 5: cea708Text('Digital'), 20: cea708Erase() }));
  const page = await open('hls.js', '/mp4.m3u8');
  const labels = `[...video.textTracks].filter(({ kind }) => kind === 'captions').map(({ label }) => label).sort()`;
  await expect.poll(() => page.evaluate(labels), PATIENCE).toEqual(['English', 'SERVICE1']);
  await page.evaluate(`void ([...video.textTracks].find(({ label }) => label === 'SERVICE1').mode = 'showing')`);
  await expectTextAt(page, [
    [5, 'Digital'],
    [20, ''],
  ]);
});
