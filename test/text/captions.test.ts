import { describe, expect, test } from 'vitest';
import { revealSeiToShaka } from '../../src/compat/shaka-sei.js';
import { demuxSegment } from '../../src/containers/mp4/demux-segment.js';
import type { VideoSample } from '../../src/containers/types.js';
import { captionsOf, channelOf, findCcData } from '../../src/text/caption-data.js';
import { CaptionReader } from '../../src/text/caption-reader.js';
import { CaptionTracks } from '../../src/text/side-file/main.js';
import { byKind, openGop, upTo } from '../containers/support/demux.js';
import { segments } from '../containers/support/rewrap.js';
import { cuesOf, fakeOutput } from './fake-tracks.js';
import { atscMessage, CC1, ccMessage, cea608Text, cea708Erase, cea708Text, popOn, seiUnit } from './streams.js';
import { captioned, withCaptions } from './wrapped.js';

const WHOLE = { timestampOffset: 0, appendWindowStart: 0, appendWindowEnd: Infinity };
const HELLO = [[30, 90, 'HELLO VVC']];
const segment = (index: number, samples = captioned) => samples.slice(64 * index, 64 * index + 64);

function play(appends: VideoSample[][], placement = WHOLE) {
  const fake = fakeOutput();
  const reader = new CaptionReader();
  const tracks = new CaptionTracks(fake.output);
  const append = (samples: VideoSample[]) => tracks.push(reader.read(samples, placement));
  appends.forEach(append);
  const shown = () => Object.fromEntries(fake.elements.map((element) => [element.label, cuesOf(element)]));
  return { ...fake, append, shown };
}

test("a service of CEA-708 is read in the encoding that the player's page names", () => {
  const shownAs = (encoding?: string) => {
    const { output, elements } = fakeOutput();
    const tracks = new CaptionTracks(output, { services: () => ({ SERVICE1: { encoding } }) });
    tracks.push([{ start: 0, end: 1, pairs: cea708Text('\xc4\xe0') }]);
    return cuesOf(elements[0])[0].at(-1);
  };
  expect([shownAs(), shownAs('windows-1251')]).toEqual(['Äà', 'Да']);
});

describe('caption data', () => {
  const pairs = [CC1.load, [2, 0, 0], [2, 0, 1]] as const;

  test('is found behind other messages, and through emulation prevention', () => {
    const unit = seiUnit([5, 3, 0, 0, 0], atscMessage(6, [0x41, 0xff, 0xfc, 1, 2]), ccMessage(pairs));
    expect(captionsOf([unit])).toEqual(pairs);
  });

  test.each([
    ['another type under the same name', atscMessage(9, [0x41, 0xff, 0xfc, 0x41, 0x42, 0xff])],
    ['data that is not to be processed', atscMessage(3, [0x01, 0xff, 0xfc, 0x41, 0x42, 0xff])],
    ['pairs that are not valid, and padding', atscMessage(3, [0x42, 0xff, 0xfa, 0x41, 0x42, 0xfc, 0x80, 0x80, 0xff])],
    ['a pair that is cut short', atscMessage(3, [0x5f, 0xff, 0xfc, 0x41])],
    ['an unregistered message', [5, ...ccMessage(pairs).slice(1)]],
  ])('is not %s', (_, message) => expect(captionsOf([seiUnit(message)])).toEqual([]));

  test('names its channels', () => {
    const commands = [CC1.load, [0, 0x9c, 0x20], [1, 0x15, 0x20], [1, 0x1d, 0x20], ...cea708Erase(2)] as const;
    const channels = [...commands, ...cea608Text('Text')].flatMap((pair) => channelOf(pair) ?? []);
    expect(channels).toEqual(['CC1', 'CC2', 'CC3', 'CC4', 'SERVICE2']);
  });

  test('is revealed to Shaka by one byte of its NAL unit, and is then left to it', () => {
    const [init, media] = segments(segment(0), () => false);
    const revealed = media.slice();
    for (const position of findCcData(revealed)) revealSeiToShaka(revealed, position);
    const [before, after] = [media, revealed].map((bytes) =>
      byKind(demuxSegment([init, bytes])).video.flatMap(({ nalUnits }) => nalUnits),
    );
    const changed = after.filter((nalUnit, i) => Buffer.compare(nalUnit, before[i]));
    expect(changed.length).toBe([...findCcData(media)].length);
    expect(revealed.filter((byte, i) => byte !== media[i]).length).toBe(changed.length);
    expect(new Set(changed.map(([first, second]) => `${first >> 1} ${second >> 3}`))).toEqual(new Set(['23 23']));
    expect([captionsOf(before).length, captionsOf(after).length]).toEqual([13, 0]);
  });
});

describe('caption tracks', () => {
  test.each([1, 7, 64, 256])('are in output order when appends have %i pictures', (size) => {
    const appends = upTo(Math.ceil(256 / size)).map((i) => captioned.slice(i * size, (i + 1) * size));
    expect(play(appends).shown()).toEqual({ CC1: HELLO });
  });

  test.each([
    ['a segment comes twice', [0, 0, 1, 1]],
    ['a seek leaves and returns', [0, 3, 1]],
    ['the end of a caption comes before its start', [1, 0]],
    ['all comes again', [0, 1, 2, 0, 1]],
    ['segments come backwards', [3, 2, 1, 0]],
  ])('are right when %s', (_, order) => {
    expect(play(order.map((index) => segment(index))).shown()).toEqual({ CC1: HELLO });
  });

  test('do not carry a caption over a seek', () => {
    const [[start, end]] = play([segment(0), segment(2), segment(3)]).shown().CC1;
    expect([start, end < 90]).toEqual([30, true]);
  });

  test('show a caption before its end has come', () => {
    const [[start, end]] = play([segment(0)]).shown().CC1;
    expect([start, end >= 64]).toEqual([30, true]);
  });

  test('follow the timestamp offset, also to before 0', () => {
    expect(play([captioned], { ...WHOLE, timestampOffset: 10 }).shown().CC1).toEqual([[330, 390, 'HELLO VVC']]);
    expect(play([captioned], { ...WHOLE, timestampOffset: -2 }).shown().CC1).toEqual([[-30, 30, 'HELLO VVC']]);
  });

  test('roll up as the words come', () => {
    const samples = withCaptions(openGop, {
      10: [CC1.rollUp2, ...cea608Text('ONE ')],
      20: cea608Text('TWO'),
      30: [CC1.newRow, ...cea608Text('THREE')],
      40: [CC1.erase],
    });
    expect(play([samples]).shown().CC1).toEqual([
      [10, 20, 'ONE'],
      [20, 30, 'ONE TWO'],
      [30, 40, 'ONE TWO'],
      [30, 40, 'THREE'],
    ]);
  });

  test('have a track for each service of CEA-708', () => {
    const script = { 5: cea708Text('Hello'), 6: cea708Text('Hola', 2), 50: cea708Erase(), 70: cea708Erase(2) };
    expect(play([withCaptions(openGop, script)]).shown()).toEqual({
      SERVICE1: [[5, 50, 'Hello']],
      SERVICE2: [[6, 70, 'Hola']],
    });
  });

  test('keep text as text', () => {
    const script = { 1: popOn('<v a>&'), 2: cea708Text('<b>&'), 9: [CC1.erase, ...cea708Erase()] };
    expect(play([withCaptions(openGop, script)]).shown()).toEqual({
      CC1: [[1, 9, '&lt;v a&gt;&amp;']],
      SERVICE1: [[2, 9, '&lt;b&gt;&amp;']],
    });
  });

  test('lose the cues whose pictures have long gone, and get them back with the pictures', () => {
    const { video, append, shown } = play([captioned]);
    Object.assign(video, { currentTime: 60, buffered: { length: 1, start: () => 50 } });
    append(segment(3));
    expect(shown().CC1).toEqual([]);
    video.currentTime = 0;
    append(captioned);
    expect(shown().CC1).toEqual(HELLO);
  });

  test('go with their source', () => {
    const { lifetime, elements } = play([captioned]);
    lifetime.abort();
    expect(elements).toEqual([]);
  });
});
