import { describe, expect, test } from 'vitest';
import { Remuxer } from '../../src/containers/remuxer.js';
import type { Demuxed } from '../../src/containers/types.js';
import { FileTracks } from '../../src/text/side-file/main.js';
import { collect, demux, join, openFile, openGop } from '../containers/support/demux.js';
import { segments } from '../containers/support/rewrap.js';
import { fakeOutput } from './fake-tracks.js';
import { emsg, ID3_SCHEME, id3Tag, utf8 } from './streams.js';
import { withId3 } from './wrapped.js';

const [ONE, TWO] = ['One', 'Two'].map(id3Tag);
const read = async (bytes: Uint8Array, time = 0) => collect((await openFile(bytes)).read(time));
const timesOf = ({ text }: ReturnType<typeof demux>) =>
  text.map(({ presentationTime }) => +presentationTime.toFixed(3));

function cuesFor(items: Demuxed[]) {
  const { output, elements } = fakeOutput();
  const tracks = new FileTracks(output);
  for (const item of items) tracks.push(item);
  return elements.map(({ kind, label, track }) => ({ kind, label, mode: track.mode, cues: [...track.cues] }));
}

describe('ID3 in MPEG-TS', () => {
  const stream = withId3(openGop, [
    [1, ONE],
    [5, TWO],
  ]);

  test('becomes cues that last until the next, whatever the order of reading', async () => {
    const items = [...(await read(stream, 8)).items, ...(await read(stream)).items];
    expect(cuesFor(items)).toMatchObject([
      {
        kind: 'metadata',
        label: 'id3',
        mode: 'hidden',
        cues: expect.toSatisfy((cues: unknown[]) => cues.length === 2),
      },
    ]);
    expect(cuesFor(items)[0].cues.sort((a, b) => a.startTime - b.startTime)).toMatchObject([
      {
        startTime: expect.closeTo(1),
        endTime: expect.closeTo(5),
        type: 'org.id3',
        value: { key: 'TIT2', data: 'One' },
      },
      { startTime: expect.closeTo(5), value: { key: 'TIT2', data: 'Two' } },
    ]);
  });

  test('is put together from several PES packets, and other metadata is passed over', () => {
    const long = id3Tag('x'.repeat(500));
    const { text } = demux(
      withId3(openGop, [
        [1, utf8('KLV data')],
        [2, long.subarray(0, 300), long.subarray(300)],
      ]),
    );
    expect(text.map(({ data }) => data)).toEqual([long]);
  });

  test('moves with the picture when the clock jumps', async () => {
    const half = openGop.slice(0, 128);
    const tags: Parameters<typeof withId3>[1] = [
      [0, ONE],
      [4.2, TWO],
    ];
    const joined = await read(join(withId3(half, tags, 500), withId3(half, tags, 10)));
    expect(timesOf(joined)).toEqual([0, 4.2, 4.267, 8.467]);
  });

  test('is remuxed into emsg boxes', () => {
    const remuxer = new Remuxer('video');
    for (const item of demux(stream).items) remuxer.push(item);
    const { init, media } = remuxer.take()!;
    const remuxed = demux(join(init!, media));
    expect(remuxed.text).toMatchObject([ONE, TWO].map((data) => ({ data, event: { schemeIdUri: ID3_SCHEME } })));
    expect([timesOf(remuxed), remuxed.video.length]).toEqual([[11, 15], 256]);
  });
});

describe('emsg boxes', () => {
  const [init, first, second] = segments(openGop, (_, index) => index === 128);

  test('are timed from their segment in version 0, and from the start in version 1', async () => {
    const events = [emsg(0, 'urn:example', 500, utf8('Goal')), emsg(1, ID3_SCHEME, 6000, ONE)];
    const { items } = await read(join(init, first, ...events, second));
    const value = { schemeIdUri: 'urn:example', value: '1', id: 7, data: utf8('Goal').buffer };
    expect(cuesFor(items)).toMatchObject([
      { label: 'emsg', cues: [{ startTime: expect.closeTo(128 / 30 + 0.5), type: 'urn:example', value }] },
      { label: 'id3', cues: [{ startTime: 6, endTime: 7, value: { data: 'One' } }] },
    ]);
  });

  test('that are broken cost nothing else', () => {
    const broken = emsg(0, 'urn:example', 0, utf8('')).fill(1, 12);
    const { text, video, damage } = demux(join(init, broken, first, second));
    expect([text, video.length, damage]).toEqual([[], 256, []]);
  });
});
