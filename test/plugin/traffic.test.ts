import { expect, test, vi } from 'vitest';
import { CodecChoice } from '../../plugin/adapter/codec-choice.js';
import { trafficOf } from '../../plugin/adapter/traffic.js';

const master = (...codecs: string[]) =>
  ['#EXTM3U', ...codecs.map((each, i) => `#EXT-X-STREAM-INF:BANDWIDTH=1${each}\n${i}.m3u8`)].join('\n');
const [H264, VVC] = [',CODECS="avc1.42c01e"', ',CODECS="mp4a.40.2,vvc1.1.L32"'];
const MEDIA = '#EXTM3U\n#EXTINF:2,\n0.ts';

test.each<[string, [text: string, isEntry: boolean][], boolean]>([
  [
    'H.264 and its media playlists',
    [
      [master(H264), true],
      [MEDIA, false],
    ],
    false,
  ],
  ['what is no manifest', [['WEBVTT', false]], false],
  ['VVC beside H.264', [[master(H264, VVC), true]], true],
  ['a variant without CODECS', [[master(H264, ',SUPPLEMENTAL-CODECS="dvh1.08.07"'), true]], true],
  [
    'a media playlist alone, after H.264',
    [
      [master(H264), true],
      [MEDIA, true],
    ],
    true,
  ],
  ['a media playlist whose master playlist came before the adapter', [[MEDIA, false]], true],
])('only what may be VVC starts the service: %s', async (_, manifests, isNeeded) => {
  const need = vi.fn(async () => undefined);
  const traffic = trafficOf({ started: undefined, need }, { media: () => null, choice: new CodecChoice() });
  for (const [text, isEntry] of manifests) expect(await traffic.manifest(text, 'a.m3u8', isEntry)).toBe(text);
  expect(need).toHaveBeenCalledTimes(Number(isNeeded));
});
