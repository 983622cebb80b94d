import { createCipheriv } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { CodecDiscovery } from '../../plugin/adapter/codec-discovery.js';
import { SegmentLoader } from '../../plugin/adapter/segment-loader.js';
import { TransportStreams } from '../../plugin/adapter/transport-streams.js';
import type { Resource } from '../../src/containers/manifests/resource.js';
import { demuxSegment } from '../../src/containers/mp4/demux-segment.js';

vi.stubGlobal('MediaSource', { isTypeSupported: (type: string) => type.includes('mp4a') });

const BASE = 'https://example.test/';
const KEY = Buffer.alloc(16, 9);
const IV = Buffer.from([...Buffer.alloc(14), 1, 2]);
const fileAt = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url));
const vvc = (index: number) => fileAt(`examples/media/closed-ts/180p-${index}.ts`);
const cipher = createCipheriv('aes-128-cbc', KEY, IV);

const FILES: Record<string, Uint8Array> = {
  ...Object.fromEntries([0, 1, 2, 3].map((index) => [`${index}.ts`, vvc(index)])),
  'both.ts': Buffer.concat([vvc(0), vvc(1)]),
  'h264.ts': fileAt('test/browser/fixtures/h264-0.m2t'),
  'secret.ts': Buffer.concat([cipher.update(vvc(0)), cipher.final()]),
  key: KEY,
};

const playlist = (...lines: string[]) =>
  ['#EXTM3U', ...lines.map((line) => (line.startsWith('#') ? line : `#EXTINF:2.133,\n${line}`))].join('\n');

function start() {
  const requests: Resource[] = [];
  const bytesOf = ({ url, range: { offset = 0, length = Infinity } = {} as never }: Resource) =>
    FILES[new URL(url).pathname.slice(1)].subarray(offset, offset + length);
  const { signal } = new AbortController();
  const loader = new SegmentLoader(async (resource) => (requests.push(resource), bytesOf(resource)), signal);
  const streams = new TransportStreams(() => null, loader, new CodecDiscovery(loader), signal);
  const read = (text: string) => streams.readPlaylist(text, `${BASE}a.m3u8`);
  /** The presentation times of the pictures that a player gets for a segment, in frames. */
  async function framesOf(name: string, range?: Resource['range']) {
    const request = { url: BASE + name, range };
    const items = demuxSegment([(await streams.convert(request, bytesOf(request)))!]);
    const times = items.flatMap((item) => (item.kind === 'video' ? item.sample.presentationTime : []));
    return times.map((time) => Math.round(30 * time)).sort((a, b) => a - b);
  }
  return { streams, requests, read, framesOf };
}

const tracksIn = (bytes: Uint8Array) => demuxSegment([bytes]).find((item) => item.kind === 'tracks')!.tracks;
const initUrlOf = (text: string) => /#EXT-X-MAP:URI="(.*)"/.exec(text)![1];

test('segments follow one another, in whatever order they are asked for', async () => {
  const { read, framesOf } = start();
  await read(playlist('0.ts', '1.ts', '2.ts', '#EXT-X-ENDLIST'));
  const [third, first, second] = [await framesOf('2.ts?token=1'), await framesOf('0.ts'), await framesOf('1.ts')];
  expect([...first, ...second, ...third]).toEqual(Array.from({ length: 192 }, (_, i) => first[0] + i));
});

test('a live playlist keeps its initialisation segment and the segments that it drops, and loses its parts', async () => {
  const { read, framesOf } = start();
  const early = await read(playlist('0.ts', '1.ts'));
  const late = await read(playlist('#EXT-X-MEDIA-SEQUENCE:2', '2.ts', '3.ts', '#EXT-X-PART:URI="4.0.ts",DURATION=1'));
  expect(initUrlOf(late)).toBe(initUrlOf(early));
  expect(late).not.toContain('4.0.ts');
  const [dropped] = await framesOf('1.ts');
  expect((await framesOf('3.ts'))[0]).toBe(dropped + 128);
});

test('ranges of one file are segments', async () => {
  const { read, framesOf } = start();
  const [first, second] = [vvc(0).length, vvc(1).length];
  await read(
    playlist(`#EXT-X-BYTERANGE:${first}@0`, 'both.ts', `#EXT-X-BYTERANGE:${second}`, 'both.ts', '#EXT-X-ENDLIST'),
  );
  expect(await framesOf('both.ts', { offset: first, length: second })).toHaveLength(64);
});

test.each([',IV=0x0102', '\n#EXT-X-MEDIA-SEQUENCE:258'])('AES-128 is taken off, with %j', async (iv) => {
  const { read, framesOf } = start();
  expect(await read(playlist(`#EXT-X-KEY:METHOD=AES-128,URI="key"${iv}`, 'secret.ts'))).not.toContain('KEY');
  expect(await framesOf('secret.ts')).toHaveLength(64);
});

test.each([
  ['URI="sound.m3u8"', false],
  ['DEFAULT=YES', true],
])('beside an audio rendition with %s, the segments have sound: %s', async (attribute, hasSound) => {
  const { streams, read } = start();
  const variant = '#EXT-X-STREAM-INF:BANDWIDTH=1,CODECS="vvc1.1.L32.CQA,mp4a.40.2",AUDIO="a"\na.m3u8';
  streams.readMaster(`#EXTM3U\n#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="a",${attribute}\n${variant}`, BASE);
  const init = await streams.convert({ url: initUrlOf(await read(playlist('0.ts'))) }, new Uint8Array());
  expect(tracksIn(init!).video).toMatchObject({ width: 320, height: 180 });
  expect(!!tracksIn(init!).audio).toBe(hasSound);
});

test('a playlist of H.264 stays as it is, at the cost of one short request', async () => {
  const { streams, read, requests } = start();
  const text = playlist('h264.ts');
  expect([await read(text), await read(text)]).toEqual([text, text]);
  expect(requests).toEqual([{ url: `${BASE}h264.ts`, range: { offset: 0, length: 6016 } }]);
  expect(streams.convert({ url: `${BASE}h264.ts` }, FILES['h264.ts'])).toBeUndefined();
});
