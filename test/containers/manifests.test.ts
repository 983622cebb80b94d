import { DOMParser } from '@xmldom/xmldom';
import { expect, test } from 'vitest';
import { SegmentDirectory } from '../../plugin/adapter/segment-directory.js';
import { videoRepresentations } from '../../src/containers/manifests/dash.js';
import { editVariants, withAttribute } from '../../src/containers/manifests/hls-edits.js';
import { readMasterPlaylist, readMediaPlaylist } from '../../src/containers/manifests/hls.js';
import { fullBox, u16, u32 } from '../../src/containers/mp4/box-writer.js';

const BASE = 'https://example.test/film/';

function directoryOf(addressing: string, index = new Uint8Array()) {
  const text = `<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" mediaPresentationDuration="PT1M"><BaseURL>v/</BaseURL><Period>
    <AdaptationSet mimeType="audio/mp4"><Representation id="sound"/></AdaptationSet>
    <AdaptationSet mimeType="video/mp4"><Representation id="7" bandwidth="900">${addressing}</Representation></AdaptationSet>
  </Period></MPD>`;
  const directory = new SegmentDirectory(async () => index);
  directory.setRepresentations(
    videoRepresentations(new DOMParser().parseFromString(text, 'text/xml'), `${BASE}a.mpd`).flat(),
  );
  return directory;
}

const at = (name: string, offset?: number, length = 0) => ({
  url: `${BASE}v/${name}`,
  range: offset === undefined ? undefined : { offset, length },
});

test('numbered segments, also beyond the duration and with a query of the page’s', async () => {
  const directory = directoryOf(
    '<SegmentTemplate duration="2" initialization="$RepresentationID$.mp4" media="$Bandwidth$-$Number%03d$.m4s"/>',
  );
  expect(await directory.before(at('900-100.m4s?token=1'))).toEqual({ ...at('900-099.m4s'), init: at('7.mp4') });
  expect(await directory.before(at('900-001.m4s'))).toBeUndefined();
});

test('a timeline with repeats, and times too large for a number', async () => {
  const directory = directoryOf(`<SegmentTemplate media="$Time$.m4s"><SegmentTimeline>
    <S t="17000000000000001" d="3" r="1"/><S d="5"/><S d="4" r="-1"/></SegmentTimeline></SegmentTemplate>`);
  expect(await directory.before(at('17000000000000012.m4s'))).toEqual(at('17000000000000007.m4s'));
  expect(await directory.before(at('17000000000000032.m4s'))).toEqual(at('17000000000000028.m4s'));
});

test('a list of ranges', async () => {
  const directory = directoryOf(`<BaseURL>one.mp4</BaseURL><SegmentList><Initialization range="0-9"/>
    <SegmentURL mediaRange="10-29"/><SegmentURL mediaRange="30-99"/></SegmentList>`);
  expect(await directory.before(at('one.mp4', 30))).toEqual({ ...at('one.mp4', 10, 20), init: at('one.mp4', 0, 10) });
});

test('a segment index', async () => {
  const sidx = fullBox('sidx', 0, 0, u32(1, 30, 0, 4), u16(0, 2), u32(500, 60, 0, 700, 60, 0));
  const addressing =
    '<BaseURL>one.mp4</BaseURL><SegmentBase indexRange="100-155"><Initialization range="0-99"/></SegmentBase>';
  expect(await directoryOf(addressing, sidx).before(at('one.mp4', 660))).toMatchObject(at('one.mp4', 160, 500));
});

test('a playlist with ranges leads back, but not across a discontinuity', async () => {
  const directory = new SegmentDirectory(() => Promise.reject());
  const segment = (range: string) => `#EXTINF:2,\r\n#EXT-X-BYTERANGE:${range}\r\none.mp4\r\n`;
  const text = `#EXTM3U\r\n#EXT-X-MAP:URI="init.mp4"\r\n${['10@5', '20', '30'].map(segment).join('')}#EXT-X-DISCONTINUITY\r\n${segment('40')}`;
  directory.addPlaylist(text, `${BASE}v/a.m3u8`);
  expect(await directory.before(at('one.mp4', 35))).toMatchObject({ ...at('one.mp4', 15, 20), init: at('init.mp4') });
  expect(await directory.before(at('one.mp4', 65))).toBeUndefined();
});

test('CODECS is written into a variant, in place of an empty one', () => {
  const master = (first: string, second: string) =>
    `#EXTM3U\r\n#EXT-X-STREAM-INF:${first}\r\na\r\n#EXT-X-STREAM-INF:${second}\r\nb`;
  const edited = editVariants(master('BANDWIDTH=1,CODECS=""', 'BANDWIDTH=2'), (list, i) =>
    withAttribute(list, 'CODECS', `c${i}`),
  );
  expect(edited).toBe(master('CODECS="c0",BANDWIDTH=1', 'CODECS="c1",BANDWIDTH=2'));
});

test('a media playlist gives keys their IVs, counts skipped segments, and leaves out those under DRM', () => {
  const lines = [
    '#EXTM3U',
    '#EXT-X-MEDIA-SEQUENCE:250',
    '#EXT-X-SKIP:SKIPPED-SEGMENTS=8',
    '#EXT-X-KEY:METHOD=AES-128,URI="key"',
    '#EXTINF:2,\na.ts',
    '#EXT-X-KEY:METHOD=SAMPLE-AES,URI="skd://key",KEYFORMAT="com.apple.streamingkeydelivery"',
    '#EXTINF:2,\nb.ts',
    '#EXT-X-KEY:METHOD=AES-128,URI="key",IV=0xFF0000000000000000000000000000a1',
    '#EXTINF:2,\nc.ts',
  ];
  const { segments, hasEnded } = readMediaPlaylist(lines.join('\n'), BASE);
  expect(hasEnded).toBe(false);
  expect(segments.map(({ url, start, key }) => [url, start, Buffer.from(key!.iv).toString('hex')])).toEqual([
    [`${BASE}a.ts`, 0, '102'.padStart(32, '0')],
    [`${BASE}c.ts`, 4, 'ff0000000000000000000000000000a1'],
  ]);
});

test('a master playlist has its variables filled in, and a tag that makes no sense is passed over', () => {
  const lines = [
    '#EXTM3U',
    '#EXT-X-DEFINE:NAME="folder",VALUE="v"',
    '#EXT-X-MEDIA:TYPE=SMELL,GROUP-ID="a",NAME="a"',
    '#EXT-X-STREAM-INF:BANDWIDTH=1,RESOLUTION=320x180,FRAME-RATE=25,CODECS="vvc1"\n{$folder}/a.m3u8',
  ];
  expect(readMasterPlaylist(lines.join('\n'), BASE).variants).toMatchObject([
    { url: `${BASE}v/a.m3u8`, codecs: 'vvc1', size: { width: 320, height: 180, frameRate: 25 } },
  ]);
});

test('each segment has the identity key that is in force, beside any of a DRM system', () => {
  const key = (uri: string, format = '') =>
    `#EXT-X-KEY:METHOD=SAMPLE-AES-CTR,URI="${uri}"${format && `,KEYFORMAT="${format}"`}`;
  const segment = '#EXTINF:2,\ns.m4s';
  const lines = [
    key('a.key'),
    key('skd://a', 'com.apple.streamingkeydelivery'),
    segment,
    key('b.key', 'identity'),
    segment,
  ];
  const text = ['#EXTM3U', '#EXT-X-MAP:URI="init.mp4"', segment, ...lines, '#EXT-X-KEY:METHOD=NONE', segment].join(
    '\r\n',
  );
  const { segments } = readMediaPlaylist(text, 'http://127.0.0.1/list.m3u8');
  expect(segments.map(({ key, sampleKey }) => [key, sampleKey?.url.slice(17)])).toEqual(
    [undefined, 'a.key', 'b.key', undefined].map((name) => [undefined, name]),
  );
});
