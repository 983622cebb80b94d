// What `vvc-player package` writes, under each player.
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { inMedia, joinedTrack, KEY_FLAGS, PICTURE_KEY, SOUND_KEY, useFolder } from '../../packaging/support.js';
import { vvcPlayer } from '../../support/command.js';
import { H264_FIRST_FRAME } from '../hls/open-player.js';
import { browserSuite } from '../support/suite.js';
import { expectPicture, NEWEST, openWith, untilLoaded, USUAL_SET_UP } from './players.js';
import { seekToFrame } from './watching.js';

const suite = browserSuite();
const { pathOf, write } = useFolder();

async function pack(name: string, ...args: string[]): Promise<void> {
  const outcome = await vvcPlayer(['package', ...args, '-o', pathOf(name), '--segment', '2']);
  expect(outcome).toMatchObject({ status: 0, stderr: '' });
}

const serve = (name: string) =>
  suite.server.on(/^\/packaged\//, { body: ({ pathname }) => readFile(pathOf(`${name}/${basename(pathname)}`)) });

beforeAll(async () => {
  const inputs = ['360p', '540p', 'audio'].map((id) => write(`${id}.mp4`, joinedTrack(inMedia('arc'), id)));
  inputs.push(write('en.srt', '1\n00:00:01,000 --> 00:00:03,000\nOne\n'));
  await Promise.all([
    pack('segments', ...inputs),
    pack('single-file', ...inputs, '--single-file'),
    pack('primed', inMedia('files/ffmpeg.mp4')),
    pack('gdr', inMedia('raw/gdr.266'), '--frame-rate', '30'),
    pack('layers', inMedia('raw/two-layers.266'), '--frame-rate', '30'),
  ]);
});

/** Frames 390 and 70 are RASL pictures, which need the segment before their own, and 163 is within a recovery. */
test.each([
  ['hls.js', 'm3u8', 'segments', 390],
  ['dash.js', 'mpd', 'single-file', 390],
  ['Shaka', 'm3u8', 'segments', 390],
  ['video.js', 'mpd', 'segments', 390],
  ['hls.js', 'm3u8', 'primed', 70],
  ['dash.js', 'mpd', 'gdr', 163],
  ['Shaka', 'mpd', 'layers', 100],
] as const)(
  '%s starts the %s of "%s" at frame 0 and seeks to %i, with no warning',
  async (name, format, ladder, frame) => {
    serve(ladder);
    const setUp = `window.faults = [];
    VvcPlayer.outputOf(video).events$.subscribe((event) => /warning|damage|error/.test(event.type) && faults.push(event));
    ${USUAL_SET_UP}`;
    const page = await openWith(suite, NEWEST[name], `/packaged/master.${format}`, { setUp });
    await untilLoaded(page);
    await expectPicture(page, 0);
    expect(await page.evaluate('firstPicture')).toBeCloseTo(0, 3);
    await seekToFrame(page, frame);
    await expectPicture(page, frame);
    expect(await page.evaluate('[window.failure, ...faults]')).toEqual([undefined]);
  },
);

test.each(['cenc', 'cbcs'])(
  "the H.264 fallback under %s plays without our script, by the browser's ClearKey",
  async (scheme) => {
    const fallback = write('h264.mp4', joinedTrack(fileURLToPath(new URL('../fixtures', import.meta.url)), 'h264'));
    await pack(scheme, inMedia('files/ffmpeg.mp4'), fallback, '--encrypt', scheme, ...KEY_FLAGS);
    serve(scheme);
    const start = `window.player = new shaka.Player();
    player.configure('drm.clearKeys', ${JSON.stringify(Object.fromEntries([PICTURE_KEY, SOUND_KEY]))});
    await player.attach(video);
    await player.load(url)`;
    const page = await openWith(suite, { ...NEWEST.Shaka, start }, '/packaged/master.mpd', { setUp: '', script: '' });
    await untilLoaded(page);
    await seekToFrame(page, 100);
    await expectPicture(page, H264_FIRST_FRAME + 100);
  },
);
