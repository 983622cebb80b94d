import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { afterAll, describe, expect, test } from 'vitest';
import { timeFlag } from '../../src/cli/frame-flags.js';
import { sheetFiles } from '../../src/cli/frame-sheets.js';
import { VvcError } from '../../src/errors.js';
import type { Media } from '../../src/media/index.js';
import { readTestCard } from '../browser/support/test-card.js';
import { mediaPath, realWorldPath } from '../media/support.js';
import { vvcPlayer } from '../support/command.js';

const FILM = mediaPath('closed-ts/180p-0.ts');
const folder = mkdtempSync(join(tmpdir(), 'vvc-frame-'));
afterAll(() => rmSync(folder, { recursive: true }));

const numberOn = ({ data, width, height }: PNG) => readTestCard(data, width, height).frame;

test('a time is seconds or a clock time', () => {
  expect(['12.5', '.5', '2:03', '1:02:03.5'].map((text) => timeFlag('at', text))).toEqual([12.5, 0.5, 123, 3723.5]);
  for (const text of ['', '-1', '1:60', '1:2:3:4', '1e3', '1.5:00']) expect(() => timeFlag('at', text)).toThrow(/--at/);
});

describe('frame', () => {
  test('writes the picture at a time as PNG', async () => {
    const path = join(folder, 'poster.png');
    const outcome = await vvcPlayer(['frame', FILM, '--at', '0:01.5', '--width', '640', '-o', path]);
    expect(outcome).toMatchObject({ status: 0, stderr: '' });
    const image = PNG.sync.read(readFileSync(path));
    expect([image.width, image.height, numberOn(image)]).toEqual([640, 360, 45]);
  });

  test('takes --key', async () => {
    const [path, key] = [join(folder, 'decrypted.png'), `${'01'.repeat(16)}:${'a1'.repeat(16)}`];
    await vvcPlayer(['frame', realWorldPath('encrypted/cenc.mp4'), '--key', key, '--at', '1', '-o', path]);
    expect(numberOn(PNG.sync.read(readFileSync(path)))).toBe(30);
  });

  test('package --thumbnails adds sheets to a ladder, on its timeline, and lists them in the MPD', async () => {
    const ladder = join(folder, 'ladder');
    expect(await vvcPlayer(['package', FILM, '--thumbnails', '0.5', '-o', ladder])).toMatchObject({ status: 0 });
    const sheet = PNG.sync.read(readFileSync(join(ladder, 'thumbnails-0.png')));
    const numbers = [0, 1, 2, 3, 4].map((index) => {
      const tile = new PNG({ width: 160, height: 90 });
      PNG.bitblt(sheet, tile, 160 * index, 0, 160, 90, 0, 0);
      return numberOn(tile);
    });
    expect(numbers).toEqual([0, 15, 30, 45, 60]);
    expect(readFileSync(join(ladder, 'thumbnails.vtt'), 'utf8')).toContain('thumbnails-0.png#xywh=640,0,160,90');
    expect(readFileSync(join(ladder, 'master.mpd'), 'utf8')).toMatch(
      /duration="2500" startNumber="0".*width="800" height="90".*thumbnail_tile" value="5x1"/s,
    );
  });

  test('writes sheets whose tiles are where their cues say', async () => {
    const sheets = join(folder, 'new', 'sheets');
    const outcome = await vvcPlayer(['frame', FILM, '--every', '0.02', '--width', '96', '-o', sheets]);
    expect(outcome).toMatchObject({ status: 0, stderr: '' });
    expect(readdirSync(sheets).sort()).toEqual(['thumbnails-0.png', 'thumbnails-1.png', 'thumbnails.vtt']);
    const [header, ...cues] = readFileSync(join(sheets, 'thumbnails.vtt'), 'utf8').split('\n\n');
    expect([header, cues.at(-1)]).toEqual([
      'WEBVTT',
      '00:00:02.120 --> 00:00:02.133\nthumbnails-1.png#xywh=576,0,96,54\n',
    ]);
    const images = [0, 1].map((index) => PNG.sync.read(readFileSync(join(sheets, `thumbnails-${index}.png`))));
    const numbers = cues.map((cue) => {
      const [index, x, y, width, height] = cue.split('\n')[1].match(/\d+/g)!.map(Number);
      const tile = new PNG({ width, height });
      PNG.bitblt(images[index], tile, x, y, width, height, 0, 0);
      return numberOn(tile);
    });
    expect(numbers).toEqual(Array.from({ length: 107 }, (_, tile) => Math.floor((3 * tile) / 5)));
  });

  test.each([
    [2, /past the end/, [FILM, '--at', '3', '-o', 'no.png']],
    [2, /writes PNG/, [FILM, '--at', '1', '-o', 'no.jpg']],
    [2, /either --at/, [FILM, '-o', 'no.png']],
    [1, /not/, [mediaPath('expected.json'), '--at', '0', '-o', 'no.png']],
  ])('ends with status %i and %s, and writes nothing', async (status, message, args) => {
    const outcome = await vvcPlayer(['frame', ...args], { cwd: folder });
    expect(outcome).toMatchObject({ status, stderr: expect.stringMatching(message) });
    expect(existsSync(join(folder, args.at(-1)!))).toBe(false);
  });
});

test('sparse tiles take a random-access picture that is near, and damage costs one tile', async () => {
  const drawn: number[] = [];
  const damage = new VvcError('missing-reference', 'Lost');
  const media = {
    ...{ duration: 4000, width: 16, height: 9 },
    async frameAt(wanted: number, { exact = true } = {}) {
      if (wanted === 2000) throw damage;
      const time = exact ? wanted : 1100;
      const image = { data: new Uint8ClampedArray(4 * 16 * 9), width: 16, height: 9 };
      return { timestamp: time * 1e6, toRgba: async () => (drawn.push(time), image), close() {} };
    },
  } as Media;
  const faults: VvcError[] = [];
  let text = '';
  for await (const { bytes } of sheetFiles(media, { every: 1000, width: 16, onDamage: (each) => faults.push(each) })) {
    text = String(bytes);
  }
  expect([drawn, faults]).toEqual([[0, 1100, 3000], [damage]]);
  expect(text.match(/--> \S+/g)).toEqual(['--> 00:16:40.000', '--> 00:33:20.000', '--> 01:06:40.000']);
});
