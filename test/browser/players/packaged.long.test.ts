// What `vvc-player package` writes, under each player.
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { inMedia, joinedTrack, useFolder } from '../../packaging/support.js';
import { vvcPlayer } from '../../support/command.js';
import { browserSuite } from '../support/suite.js';
import { expectPicture, NEWEST, openWith, untilLoaded, USUAL_SET_UP } from './players.js';
import { seekToFrame } from './watching.js';

const suite = browserSuite();
const { pathOf, write } = useFolder();
const LAYOUTS = { segments: [], 'single-file': ['--single-file'] };

beforeAll(async () => {
  const inputs = ['360p', '540p', 'audio'].map((id) => write(`${id}.mp4`, joinedTrack(inMedia('arc'), id)));
  inputs.push(write('en.srt', '1\n00:00:01,000 --> 00:00:03,000\nOne\n'));
  for (const [layout, flags] of Object.entries(LAYOUTS)) {
    const outcome = await vvcPlayer(['package', ...inputs, '-o', pathOf(layout), '--segment', '2', ...flags]);
    expect(outcome).toMatchObject({ status: 0, stderr: '' });
  }
});

test.each([
  ['hls.js', 'm3u8', 'segments'],
  ['hls.js', 'm3u8', 'single-file'],
  ['dash.js', 'mpd', 'segments'],
  ['dash.js', 'mpd', 'single-file'],
  ['Shaka', 'm3u8', 'segments'],
  ['Shaka', 'mpd', 'single-file'],
  ['video.js', 'm3u8', 'single-file'],
  ['video.js', 'mpd', 'segments'],
] as const)('%s starts the %s over %s at frame 0, and seeks exactly, with no warning', async (name, format, layout) => {
  suite.server.on(/^\/packaged\//, { body: ({ pathname }) => readFile(pathOf(`${layout}/${basename(pathname)}`)) });
  const setUp = `window.faults = [];
    VvcPlayer.outputOf(video).events$.subscribe((event) => /warning|error/.test(event.type) && faults.push(event));
    ${USUAL_SET_UP}`;
  const page = await openWith(suite, NEWEST[name], `/packaged/master.${format}`, { setUp });
  await untilLoaded(page);
  await expectPicture(page, 0);
  expect(await page.evaluate('firstPicture')).toBeCloseTo(0, 3);
  // A RASL picture, which needs the segment before its own.
  await seekToFrame(page, 390);
  await expectPicture(page, 390);
  expect(await page.evaluate('[window.failure, ...faults]')).toEqual([undefined]);
});
