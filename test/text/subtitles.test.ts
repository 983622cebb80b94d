import { describe, expect, test } from 'vitest';
import { Id } from '../../src/containers/matroska/ebml.js';
import { box, u16, zeros } from '../../src/containers/mp4/box-writer.js';
import { FileTracks } from '../../src/text/side-file/main.js';
import { SUBTITLE_READERS } from '../../src/text/side-file/subtitles.js';
import { collect, demux, join, openFile, openGop, realWorld } from '../containers/support/demux.js';
import {
  cluster,
  element,
  matroska,
  trackEntry,
  videoClusters,
  vvcTrackEntry,
} from '../containers/support/matroska.js';
import { plainMp4, videoTrack, type TableTrack } from '../containers/support/plain-mp4.js';
import { cuesOf, fakeOutput } from './fake-tracks.js';
import { utf8 } from './streams.js';

const CUES = [
  [30, 90, 'A <i>first</i> line &amp; more'],
  [120, 180, 'La deuxième'],
];

/** Reads a file from each of these times in turn. */
async function show(bytes: Uint8Array, ...times: number[]) {
  const fake = fakeOutput();
  const tracks = new FileTracks(fake.output);
  const file = await openFile(bytes);
  for (const time of times) for (const item of (await collect(file.read(time))).items) tracks.push(item);
  return fake;
}

const vttc = (text: string, settings = '') => box('vttc', box('sttg', utf8(settings)), box('payl', utf8(text)));

const wvttTrack = (...samples: [start: number, end: number, data: Uint8Array][]): TableTrack => ({
  handler: 'sbtl',
  entries: [box('wvtt', zeros(8))],
  samples: samples.map(([start, end, data]) => ({
    data,
    decodeTime: start,
    presentationTime: start,
    duration: end - start,
  })),
});
const WVTT = wvttTrack([0, 1, box('vtte')], [1, 7, vttc('Long')], [7, 8, join(vttc('One'), vttc('Two'))]);

describe('subtitles in files', () => {
  test.each([
    ['subtitles.mkv', ['', '']],
    ['subtitles.mp4', ['eng', 'fra']],
  ])('%s has two tracks, of which the default is showing', async (name, languages) => {
    const { elements, warnings } = await show(realWorld(`extras/${name}`), 0, 5, 0);
    expect(elements.map(cuesOf)).toEqual([CUES, CUES]);
    expect(elements.map(({ srclang }) => srclang)).toEqual(languages);
    expect(elements.map(({ track }) => track.mode)).toEqual(['showing', 'disabled']);
    expect(warnings).toEqual([]);
  });

  test.each(['subtitles.mkv', 'subtitles.mp4'])('a seek in %s finds the subtitle that is on screen', async (name) => {
    const { elements } = await show(realWorld(`extras/${name}`), 5.9);
    expect(cuesOf(elements[0])).toContainEqual(CUES[1]);
  });

  test.each([true, false])('wvtt is read where interleaved is %s', async (interleaved) => {
    const bytes = plainMp4([videoTrack(openGop), WVTT], { interleaved });
    const cues = [
      [30, 210, 'Long'],
      [210, 240, 'One'],
      [210, 240, 'Two'],
    ];
    expect(cuesOf((await show(bytes, 6.9)).elements[0])).toEqual(cues);
    expect(demux(bytes).text.map(({ presentationTime }) => presentationTime)).toEqual([1, 7]);
  });

  test('follow the edits of the picture', async () => {
    const edits: TableTrack['edits'] = [
      [2, 2],
      [1, 6.5],
    ];
    const { elements } = await show(
      plainMp4([
        { ...videoTrack(openGop), edits },
        { ...WVTT, edits },
      ]),
      0,
    );
    expect(cuesOf(elements[0])).toEqual([
      [0, 60, 'Long'],
      [60, 75, 'Long'],
      [75, 90, 'One'],
      [75, 90, 'Two'],
    ]);
  });

  test('that are cut off the end of a file cost no picture', async () => {
    const bytes = plainMp4([videoTrack(openGop), WVTT], { interleaved: false }).subarray(0, -60);
    expect((await collect((await openFile(bytes)).read(0))).video.length).toBe(256);
  });

  test('that cannot be shown, or are damaged, get a warning', async () => {
    const entries = [vvcTrackEntry(), trackEntry(2, 'S_HDMV/PGS', [])];
    const bitmaps = await show(matroska(entries, ...videoClusters(openGop)), 0);
    expect([bitmaps.elements, bitmaps.warnings]).toEqual([
      [],
      [{ code: 'unplayable-track', message: expect.stringContaining('S_HDMV/PGS') }],
    ]);
    const damaged = await show(
      plainMp4([videoTrack(openGop), wvttTrack([0, 1, vttc('Cut').subarray(0, -1)], [1, 2, vttc('Whole')])]),
      0,
    );
    expect([cuesOf(damaged.elements[0]), damaged.warnings.length]).toEqual([[[30, 60, 'Whole']], 1]);
  });

  test('without a duration last until the next, and have their name and language', async () => {
    const listing = [element(Id.Name, utf8('Forced')), element(Id.LanguageBCP47, utf8('de-CH'))];
    const block = (time: number, text: string) =>
      cluster(time, element(Id.SimpleBlock, [0x82], u16(0), [0], utf8(text)));
    const entries = [vvcTrackEntry(), trackEntry(2, 'S_TEXT/UTF8', [], ...listing)];
    const { elements } = await show(
      matroska(entries, block(1000, 'Eins'), block(2000, 'Zwei'), ...videoClusters(openGop)),
      0,
    );
    expect(elements).toMatchObject([{ kind: 'subtitles', label: 'Forced', srclang: 'de-CH' }]);
    expect(cuesOf(elements[0])[0]).toEqual([30, 60, 'Eins']);
  });
});

describe('subtitle formats', () => {
  const ass = (text: string) => utf8(`1,0,Default,,0,0,0,,${text}`);
  const tx3g = (text: Uint8Array, ...boxes: Uint8Array[]) => join(u16(text.length), text, ...boxes);
  const style = (start: number, end: number, faces: number) => [...u16(start, end, 1), faces, 18, 255, 255, 255, 255];

  test.each([
    ['S_TEXT/UTF8', utf8('<img src=x onerror=f()> &lt; 1 < 2'), '&lt;img src=x onerror=f()&gt; &amp;lt; 1 &lt; 2'],
    ['S_TEXT/UTF8', utf8('{\\an8}<font color="red"><B>Up</B></font>\r\nthere'), '<b>Up</b>\nthere'],
    [
      'S_TEXT/ASS',
      ass('{\\pos(1,2)\\blur2\\b1}One, {\\i1}two{\\r}\\N<i>\\h3'),
      '<b>One, </b><i><b>two</b></i>\n&lt;i&gt;\u00a03',
    ],
    ['S_TEXT/ASS', ass('{\\p1}m 0 0 l 9 9{\\p0}Sign'), 'Sign'],
    ['S_TEXT/WEBVTT', utf8('<v Ann>Yes &amp; no'), '<v Ann>Yes &amp; no'],
    ['D_WEBVTT/SUBTITLES', utf8('name\nline:0\nOne\nTwo'), 'One\nTwo'],
    ['tx3g', tx3g(utf8('é<b>😀x'), box('styl', u16(1), style(4, 5, 3))), 'é&lt;b&gt;<i><b>😀</b></i>x'],
    ['tx3g', tx3g(Uint8Array.of(0xfe, 0xff, 0x04, 0x2f)), 'Я'],
  ])('%s becomes cue text (%#)', (codec, data, text) => {
    expect(SUBTITLE_READERS.get(codec)!(data)).toMatchObject([{ text }]);
  });

  test('WebVTT keeps the settings that a cue can take', () => {
    const settingsOf = (list: string) => SUBTITLE_READERS.get('wvtt')!(vttc('A', list))[0].settings;
    expect(settingsOf('line:10%,end position:5% align:left')).toEqual({
      line: 10,
      snapToLines: false,
      position: 5,
      align: 'left',
    });
    expect(settingsOf('line:x position:101% size:-1% align:up text:B')).toEqual({});
  });
});
