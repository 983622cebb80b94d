// What FFmpeg and mkvtoolnix themselves write: each encode in each container.
import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { openMediaFile } from '../../src/containers/media-file.js';
import { countedSource } from '../containers/support/counted-source.js';
import { byKind, collect, framesOf, openFile, slicesOf } from '../containers/support/demux.js';
import { useTools } from '../support/tools.js';
import { ENCODES, picturesOf, writeSource } from './sources.js';

const tools = useTools();
const { ffmpeg, mkvmerge, mkvpropedit, pathOf } = tools;
const bytesOf = (name: string) => new Uint8Array(readFileSync(pathOf(name)));

const copy = (options: string) => (input: string) => ffmpeg(`${input} -c copy ${options} out`);
const CONTAINERS = {
  MP4: copy('-f mp4 -movflags faststart'),
  QuickTime: copy('-f mov'),
  'fragments with mfra': copy('-f mp4 -movflags frag_keyframe+delay_moov'),
  'fragments with sidx': copy('-f mp4 -movflags frag_keyframe+delay_moov+global_sidx+default_base_moof'),
  'short fragments': copy('-f mp4 -movflags delay_moov+skip_trailer -frag_duration 400000'),
  Matroska: copy('-f matroska'),
  'MPEG-TS': copy('-f mpegts'),
  FLV: copy('-f flv'),
  mkvmerge(input: string) {
    ffmpeg(`${input} -c copy -f mp4 merged`);
    mkvmerge('-o out merged');
  },
  mkvpropedit(input: string) {
    CONTAINERS.Matroska(input);
    mkvpropedit('out --edit track:v1 --set', `name=${'A name that leaves no room. '.repeat(40)}`);
  },
};

describe.each(ENCODES)('%s', (encode) => {
  let source: string;
  beforeAll(() => void (source = writeSource(tools, encode)));

  test.each(Object.entries(CONTAINERS))('in %s has every picture at its time, with the sound', async (_, write) => {
    write(`-i ${source}`);
    const file = await openFile(bytesOf('out'));
    const { video, audio, damage } = await collect(file.read());
    const pictures = picturesOf(encode);
    expect(damage).toEqual([]);
    expect(slicesOf(video)).toEqual(slicesOf(pictures));
    expect(framesOf(video)).toEqual(pictures.map(({ frame }) => frame));
    // AAC opens with a frame that only primes its decoder. Without times, FFmpeg guesses how far the picture is from it.
    expect(Math.abs(audio[1].presentationTime)).toBeLessThan(encode.endsWith('without times') ? 0.1 : 1 / 30);
  });
});

describe('in a long film, a seek reads little', () => {
  const LOOPS = 60;
  let source: string;
  beforeAll(() => void (source = writeSource(tools, 'closed GOP')));

  /** Turns each tfdt box into free space. */
  function withoutDecodeTimes(write: (input: string) => void) {
    return (input: string) => {
      write(input);
      writeFileSync(
        pathOf('out'),
        readFileSync(pathOf('out'), 'latin1').replaceAll('\0\0\0\x14tfdt', '\0\0\0\x14free'),
        'latin1',
      );
    };
  }

  // Where there is an index, a seek takes one transfer.
  test.each([
    ['Matroska', CONTAINERS.Matroska, true],
    ['mkvpropedit', CONTAINERS.mkvpropedit, true],
    ['fragments with mfra', CONTAINERS['fragments with mfra'], true],
    ['fragments with sidx', CONTAINERS['fragments with sidx'], true],
    ['fragments with mfra and without tfdt', withoutDecodeTimes(CONTAINERS['fragments with mfra']), true],
    ['fragments with neither', withoutDecodeTimes(CONTAINERS['short fragments']), false],
    ['Smooth Streaming', copy('-f ismv -tag:v vvc1'), true],
    ['FLV', CONTAINERS.FLV, false],
  ])('%s', async (_, write, hasIndex) => {
    write(`-stream_loop ${LOOPS - 1} -i ${source}`);
    const bytes = bytesOf('out');
    const { source: counted, counts } = countedSource(bytes);
    const file = await openMediaFile(counted);
    const whole = await collect((await openFile(bytes)).read());
    expect(file.duration).toBeCloseTo(Math.max(...whole.video.map((it) => it.presentationTime + it.duration)), 1);

    for (const [index, time] of [300, 111, 222].entries()) {
      Object.assign(counts, { bytes: 0, transfers: 0 });
      const items = [];
      for await (const batch of file.read(time)) if (items.push(...batch) && byKind(items).audio.length) break;
      const { video, audio } = byKind(items);
      const [first] = video;
      expect(first.presentationTime).toBeGreaterThan(time - 3);
      expect(first.presentationTime).toBeCloseTo(
        whole.video.find(({ position }) => position === first.position)!.presentationTime,
        3,
      );
      expect(whole.audio.some((it) => Math.abs(it.presentationTime - audio[0].presentationTime) < 1e-4)).toBe(true);
      expect(counts.bytes).toBeLessThan(bytes.length / 8);
      if (hasIndex && index) expect(counts.transfers).toBe(1);
    }
  });
});

test.each([
  ['5.1', 'mov -c:a pcm_s16le', undefined],
  ['FL+FC+FR+BL+BR+LFE', 'mov -c:a pcm_s24le', 'LCRlrE'],
  ['FC+FL+FR+SL+SR+LFE', 'mov -c:a pcm_s16le', 'CLRlrE'],
  ['4.0', 'mov -c:a pcm_s16le', 'LRCS'],
  ['2.1', 'mov -c:a pcm_s16le', 'LRE'],
  ['6.0', 'mov -c:a pcm_s16le', 'LRCSlr'],
  ['4.0', 'mp4 -c:a pcm_s16le', 'LRCS'],
  ['FC+FL+FR+BL+BR+LFE', 'mp4 -c:a pcm_s16le', 'CLRlrE'],
  ['5.1', 'mp4 -c:a pcm_s16le', undefined],
  ['4.0', 'matroska -c:a flac', 'LRCS'],
])('the layout %s is read from %s', async (layout, format, speakers) => {
  ffmpeg(
    `-i ${writeSource(tools, 'closed GOP')} -f lavfi -i anullsrc=cl=${layout}:d=1 -map 0:v -map 1:a -c:v copy -f ${format} out`,
  );
  expect((await openFile(bytesOf('out'))).tracks.audio!.speakers).toBe(speakers);
});
