import { existsSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { DOMParser } from '@xmldom/xmldom';
import { Parser } from 'm3u8-parser';
import { beforeAll, describe, expect, test } from 'vitest';
import { videoRepresentations } from '../../src/containers/manifests/dash.js';
import { indexedSegments } from '../../src/containers/manifests/segment-index.js';
import { frameRateOf } from '../../src/packaging/inputs/frame-rate.js';
import { languageInName } from '../../src/packaging/inputs/language.js';
import { toWebVtt } from '../../src/packaging/inputs/subtitles.js';
import { menuNames } from '../../src/packaging/manifests/presentation.js';
import { demux, framesOf, realWorld, slicesOf, upTo } from '../containers/support/demux.js';
import { vvcPlayer } from '../support/command.js';
import { inMedia, inRealWorld, joinedTrack, useFolder } from './support.js';

const { folder, pathOf, write } = useFolder();
const text = (name: string) => readFileSync(pathOf(name), 'utf8');
const joined = (ladder: string, id: string) => write(`${ladder}-${id}.mp4`, joinedTrack(inMedia(ladder), id));

function playlist(name: string) {
  const parser = new Parser();
  parser.push(text(name));
  parser.end();
  return parser.manifest;
}

const mpd = (name: string) => new DOMParser().parseFromString(text(name), 'text/xml');

async function pack(name: string, ...args: string[]) {
  const outcome = await vvcPlayer(['package', ...args, '-o', pathOf(name)]);
  expect(outcome.status, outcome.stderr).toBe(0);
  return outcome;
}

describe('an open-GOP ladder with sound and subtitles', () => {
  let report: string;
  beforeAll(async () => {
    const subtitles = write('film.de.srt', '1\r\n0:00:01,000 --> 0:00:03,000\r\n<I>Eins</I> & --> <script>\r\n');
    const inputs = ['360p', '540p', 'audio'].map((id) => joined('arc', id));
    ({ stdout: report } = await pack('arc', ...inputs, subtitles));
  });

  test('keeps every picture at its time, and every frame of sound', () => {
    const [written, source] = [joinedTrack(pathOf('arc'), 'vvc-540p'), joinedTrack(inMedia('arc'), '540p')].map((it) =>
      demux(it),
    );
    expect(written.warnings).toEqual([]);
    expect(slicesOf(written.video)).toEqual(slicesOf(source.video));
    expect(framesOf(written.video)).toEqual(framesOf(source.video));
    const [sound, before] = [pathOf('arc'), inMedia('arc')].map((path) => demux(joinedTrack(path, 'audio')).audio);
    expect(sound).toEqual(before);
  });

  test('says what each variant really is', () => {
    const rates = (id: string) =>
      playlist(`arc/${id}.m3u8`).segments.map(
        ({ uri, duration }) => (8 * statSync(pathOf(`arc/${uri}`)).size) / duration,
      );
    const [{ attributes }] = playlist('arc/master.m3u8').playlists!;
    // The SPS and the source's sample entry both say 1280x720.
    expect(attributes).toMatchObject({
      RESOLUTION: { width: 640, height: 360 },
      CODECS: 'vvi1.1.L51.CQA,mp4a.40.2',
      'FRAME-RATE': 30,
    });
    const subtitleRate = (8 * statSync(pathOf('arc/subtitles-de.vtt')).size) / (512 / 30);
    const peak = Math.max(...rates('vvc-360p')) + Math.max(...rates('audio')) + subtitleRate;
    expect(attributes.BANDWIDTH).toBeCloseTo(peak, -1);
    expect(playlist('arc/vvc-360p.m3u8').segments.map(({ duration }) => duration)).toEqual(Array(4).fill(4.266667));
    expect(text('arc/master.m3u8') + text('arc/vvc-360p.m3u8')).not.toContain('INDEPENDENT');
    expect(text('arc/master.mpd')).toContain('startWithSAP="3"');
    expect(report.match(/: seamless \(switch points: 3 open, 0 closed\)/g)).toHaveLength(2);
  });

  test('has the same segments in DASH', () => {
    const [[, representation]] = videoRepresentations(mpd('arc/master.mpd'), 'http://host/');
    const urls = playlist('arc/vvc-540p.m3u8').segments.map(({ uri }) => ({ url: `http://host/${uri}` }));
    expect(representation.segments()).toEqual(urls);
    expect(representation.timeline!.end()).toBeCloseTo(512 / 30, 6);
  });

  test('has a whole fragment for each I-frame, and WebVTT', () => {
    const { segments } = playlist('arc/vvc-360p-iframes.m3u8');
    const file = readFileSync(pathOf('arc/vvc-360p-iframes.mp4'));
    const frames = segments.flatMap(({ map, byterange }) => {
      const parts = [map!.byterange!, byterange!].map(({ offset, length }) => file.subarray(offset, offset + length));
      return framesOf(demux(Buffer.concat(parts)).video);
    });
    expect(frames).toEqual([0, ...upTo(7).map((i) => 95 + 64 * i)]);
    const cue = '00:00:01.000 --> 00:00:03.000\n<i>Eins</i> &amp; --&gt; &lt;script&gt;';
    expect(text('arc/subtitles-de.vtt')).toBe(`WEBVTT\n\n${cue}\n`);
  });
});

test('a closed GOP is independent, and one file has the same ranges in both manifests', async () => {
  const parts = upTo(4).map((i) => readFileSync(inMedia(`closed-ts/180p-${i}.ts`)));
  mkdirSync(pathOf('closed'));
  await pack('closed', write('closed.ts', Buffer.concat(parts)), '--single-file', '--segment', '2');
  expect(text('closed/master.m3u8')).toContain('#EXT-X-INDEPENDENT-SEGMENTS');
  const [[{ index }]] = videoRepresentations(mpd('closed/master.mpd'), 'http://host/');
  const bytes = readFileSync(pathOf('closed/vvc-180p.mp4')).subarray(index!.range!.offset);
  const ranges = playlist('closed/vvc-180p.m3u8').segments.map(({ byterange }) => byterange);
  expect(indexedSegments(bytes, index!).map(({ range }) => range)).toEqual(ranges);
  expect(ranges).toHaveLength(4);
  expect(readdirSync(pathOf('closed')).filter((name) => name.startsWith('.'))).toEqual([]);
});

test.each([
  ['colour/pq.266', /VIDEO-RANGE=PQ/, /TransferCharacteristics" value="16"/],
  ['colour/hlg.266', /VIDEO-RANGE=HLG/, /TransferCharacteristics" value="18"/],
  ['raw/two-layers.266', /RESOLUTION=640x360/, /width="640" height="360"/],
  ['raw/gdr.266', /FRAME-RATE=30.000/, /profile:full.*startWithSAP="4"/s],
])('describes %s', async (path, inHls, inDash) => {
  const name = path.replace(/\W/g, '-');
  await pack(name, inMedia(path), '--frame-rate', '30');
  expect(text(`${name}/master.m3u8`)).toMatch(inHls);
  expect(text(`${name}/master.mpd`)).toMatch(inDash);
});

test('names the encoder options for switches that are not seamless', async () => {
  const { stdout } = await pack('plain', joined('plain', '180p'), joined('plain', '360p'));
  expect(stdout).toContain('vvc-180p -> vvc-360p: not seamless');
  expect(stdout).toContain('--DecodingRefreshType cra_cre, --MaxPicSize 640x360');
});

const openGop = inMedia('raw/open-gop.266');
/** The first pictures of a stream without timing. */
function opening(path: string, count: number): string {
  const units = demux(readFileSync(inMedia(path)))
    .video.slice(0, count)
    .flatMap(({ nalUnits }) => nalUnits);
  return write(`${count}-${path.slice(4)}`, Buffer.concat(units.flatMap((unit) => [Uint8Array.of(0, 0, 1), unit])));
}

test.each([
  [/gdr\.266: It has 25 pictures a second, and .*open-gop\.266 has 30/, [openGop, inMedia('raw/gdr.266')]],
  [/open-gop\.266: It ends at 8\.533 s, and .*switch\.266 goes on/, [openGop, inMedia('raw/switch.266')]],
  [
    /rpr\.266: Its random-access points are not those of .*gdr\.266, which starts a group at 1\.280 s/,
    [inMedia('raw/rpr.266'), opening('raw/gdr.266', 96), '--segment', '1'],
  ],
  [/ends-early\.mp4: Its sound ends at 2\.0/, [inRealWorld('sound/ends-early.mp4')]],
  [/hole\.ts: Its sound has a hole/, [inRealWorld('sound/hole.ts')]],
  [
    /junk: /,
    [
      openGop,
      write(
        'junk',
        realWorld('sound/hole.ts').map((byte) => byte | 128),
      ),
    ],
  ],
])('refuses in one line, and writes nothing: %s', async (message, args) => {
  const outcome = await vvcPlayer(['package', ...args, '-o', pathOf('refused')]);
  expect(outcome).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(message) });
  expect(outcome.stderr).toMatch(/^[^\n]+\n$/);
  expect(existsSync(pathOf('refused'))).toBe(false);
  expect(readdirSync(folder).filter((name) => name.startsWith('.'))).toEqual([]);
});

test('does not write among other files', async () => {
  const outcome = await vvcPlayer(['package', openGop, '-o', folder]);
  expect(outcome).toMatchObject({ status: 1, stderr: expect.stringContaining('the folder is not empty') });
});

test('names from inputs stay on their line and in their quotes', () => {
  const listings = ['a",URI="x\n#EXT-X-ENDLIST', '', ''].map((label) => ({ label, language: 'de' }));
  expect(menuNames(listings, 'Sound')).toEqual(["a',URI='x #EXT-X-ENDLIST", 'Deutsch', 'Deutsch 2']);
  expect(['a/film.pt-BR.vtt', 'fr.srt', 'film.hd.mp4', 'mix.m4a'].map(languageInName)).toEqual(['pt-BR', 'fr', '', '']);
});

test('subtitles that cannot be read are refused', () => {
  const cue = '1\n00:00:01,000 --> 00:00:02,000\n';
  expect(() => toWebVtt(Buffer.from(`${cue}é`, 'latin1'))).toThrow('neither UTF-8');
  expect(() => toWebVtt(Buffer.from(`${cue}One\n\n2\n3 --> 4\nTwo`))).toThrow('subtitle 2');
});

test.each([
  [30, 1],
  [30_000, 1001],
  [24_000, 1001],
  [60, 1],
  [12_500, 1000],
])('finds %i/%i in times that are rounded to a millisecond', (frames, seconds) => {
  const time = (frame: number) => Math.round((1000 * frame * seconds) / frames) / 1000;
  expect(frameRateOf(upTo(128).map((frame) => time(frame + 1) - time(frame)))).toEqual([frames, seconds]);
});
