import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { box } from '../../src/containers/mp4/box-writer.js';
import { Box } from '../../src/containers/mp4/boxes.js';
import { demux, framesOf, media, openGop, realWorld, slicesOf, upTo } from '../containers/support/demux.js';
import { vvcPlayer } from '../support/command.js';
import { inMedia, inRealWorld, useFolder } from './support.js';

const { folder, pathOf, write } = useFolder();

async function remux(...args: string[]) {
  const { status, stderr, stdoutBytes } = await vvcPlayer(['remux', ...args, '-o', '-']);
  expect(status, stderr).toBe(0);
  const file = new Box(box('file', stdoutBytes));
  const tables = file.get('moov').get('trak').get('mdia').get('minf').get('stbl');
  return { ...demux(stdoutBytes), stderr, file, tables };
}

test.each([inMedia('raw/open-gop.266'), inMedia('files/ffmpeg.mkv'), inRealWorld('time/no-offsets.mp4')])(
  '%s gets exact times, with its tables first',
  async (path) => {
    const { video, warnings, file, tables } = await remux(path);
    expect([...file.children()].map(({ type }) => type)).toEqual(['ftyp', 'moov', 'mdat']);
    expect(warnings).toEqual([]);
    expect(video.map(({ presentationTime }) => presentationTime)).toEqual(framesOf(openGop).map((frame) => frame / 30));
    // Only the first of the four points has no RASL pictures.
    expect([...tables.get('stss').payload.subarray(4)]).toEqual([0, 0, 0, 1, 0, 0, 0, 1]);
    expect(Buffer.from(tables.get('sgpd').payload).includes('rap ')).toBe(true);
  },
);

test('a stream without timing takes --frame-rate, and its GDR pictures say when they recover', async () => {
  const { video, tables, stderr } = await remux(inMedia('raw/gdr.266'), '--frame-rate', '30000/1001');
  expect(stderr).toBe('');
  expect(slicesOf(video)).toEqual(slicesOf(demux(media('raw/gdr.266')).video));
  expect(video[100].presentationTime).toBeCloseTo((100 * 1001) / 30_000, 9);
  const { reader } = tables.get('sgpd').full();
  expect([Buffer.from(reader.take(4)).toString(), reader.skip(8).int(2)]).toEqual(['roll', 9]);
});

test('a recording that starts late loses only what cannot be decoded', async () => {
  const units = openGop.slice(40).flatMap(({ nalUnits }) => nalUnits.flatMap((unit) => [Uint8Array.of(0, 0, 1), unit]));
  const { video, stderr } = await remux(write('late.266', Buffer.concat(units)));
  expect(stderr).toContain('55 pictures at the start cannot be decoded');
  expect(framesOf(video).sort((a, b) => a - b)).toEqual(upTo(256 - 95));
});

test('every sound track is kept in step, the default one first', async () => {
  const { tracks, audio } = await remux(inRealWorld('sound/default-second.mkv'));
  expect(tracks[0].audioChoices).toMatchObject([
    { language: 'eng', isDefault: true },
    { language: 'deu', isDefault: false },
  ]);
  const source = demux(realWorld('sound/default-second.mkv'));
  expect(audio.map(({ data }) => [...data])).toEqual(source.audio.map(({ data }) => [...data]));
  const lead = source.audio[0].presentationTime - source.video[0].decodeTime;
  expect(audio[0].presentationTime).toBeCloseTo(lead, 3);
});

test.each([
  [1, /dts\.mkv: Its sound is DTS/, [inRealWorld('sound/dts.mkv')]],
  [1, /gdr\.266: An MP4 file takes one picture track/, [inMedia('raw/rpr.266'), inMedia('raw/gdr.266')]],
  [1, /cut\.mp4: .*cut short/, [write('cut.mp4', media('files/gpac.mp4').subarray(0, 100_000))]],
  [2, /would overwrite an input/, [pathOf('kept.mp4')]],
  [2, /32 hexadecimal digits\. See/, [inMedia('raw/rpr.266'), '--encrypt', 'cenc', '--key', 'secret']],
])('exits with %i, says %s, and leaves the target alone', async (status, message, args) => {
  const outcome = await vvcPlayer(['remux', ...args, '-o', write('kept.mp4', 'before')]);
  expect(outcome).toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect(outcome.stderr).toMatch(/^[^\n]+\n$/);
  expect(outcome.stderr).not.toContain('secret');
  expect(readFileSync(pathOf('kept.mp4'), 'utf8')).toBe('before');
  expect(readdirSync(folder).filter((name) => name.startsWith('.'))).toEqual([]);
});
