// Ladders that `vvc-player package` makes from raw streams of each kind, played through under each player.
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { writeRawLadder, RAW_LADDERS, type RawLadder } from '../../packaging/raw-ladders.js';
import { useFolder } from '../../packaging/support.js';
import { vvcPlayer } from '../../support/command.js';
import { ifFullMatrix } from '../support/matrix.js';
import { browserSuite } from '../support/suite.js';
import { FRAME_RATE } from '../support/test-card.js';
import { ELEMENT, expectPicture, NEWEST, openWith, untilLoaded, USUAL_SET_UP } from './players.js';
import { seekToFrame, until, WATCH_FOR_END } from './watching.js';

/** Like the others, it starts on the lowest rendition and reads little ahead, so that it switches on the way. */
const element = {
  ...ELEMENT,
  start: ELEMENT.start.replace(
    '...options',
    `...options, config: { startLevel: 0, streaming: { abr: { initialBitrate: { video: 1 } } } }`,
  ),
};
const PLAYERS = { ...NEWEST, element };
type Case = [keyof typeof PLAYERS, 'm3u8' | 'mpd', RawLadder];

const suite = browserSuite();
const { pathOf, write } = useFolder();
const packed = new Set<RawLadder>();

/** The segments from the third on are held back until the function that it gives is called. */
async function serve(ladder: RawLadder): Promise<() => void> {
  if (!packed.has(ladder)) {
    const flags = ['-o', pathOf(ladder), '--segment', '2', '--frame-rate', '30'];
    const { pictures, sound } = writeRawLadder(ladder, write);
    expect(await vvcPlayer(['package', ...pictures, ...sound, ...flags])).toMatchObject({ status: 0, stderr: '' });
    packed.add(ladder);
  }
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  suite.server.on(/^\/packaged\//, {
    async body({ pathname }) {
      if (/p-[34]\.m4s/.test(pathname)) await released;
      return readFile(pathOf(`${ladder}/${basename(pathname)}`));
    },
  });
  return release;
}

const SET_UP = `video.muted = true;
  window.told = [];
  VvcPlayer.outputOf(video).events$.subscribe((event) => event.type === 'picture' || told.push(event));
  window.buffers = [];
  const { addSourceBuffer } = MediaSource.prototype;
  MediaSource.prototype.addSourceBuffer = function (type) {
    buffers.push(addSourceBuffer.call(this, type));
    return buffers.at(-1);
  };
  ${USUAL_SET_UP}`;

/** Each keeps what it has buffered, and goes on with a rendition of another `height`, whatever it makes of the network. */
const SWITCH = {
  'hls.js': 'player.loadLevel = player.levels.findIndex((level) => level.height !== height)',
  'dash.js': `player.updateSettings({ streaming: { abr: { autoSwitchBitrate: { video: false } } } });
    const index = player.getRepresentationsByType('video').findIndex((each) => each.height !== height);
    player.setRepresentationForTypeByIndex('video', index, false)`,
  Shaka: `player.configure('abr.enabled', false);
    player.selectVariantTrack(player.getVariantTracks().find((track) => track.height !== height), false)`,
  'video.js': `const { vhs } = player.tech(true);
    vhs.selectPlaylist = () => vhs.playlists.main.playlists.find(({ attributes }) => attributes.RESOLUTION.height !== height)`,
  // It shows no player, and moves up by itself.
  element: '',
};

const EVERY_CASE = Object.entries(PLAYERS).flatMap(([name, { formats }]) =>
  formats.flatMap((format) => Object.keys(RAW_LADDERS).map((ladder) => [name, format, ladder] as Case)),
);
const USUAL: Case = ['element', 'm3u8', 'closed GOP'];

test.each([USUAL, ...ifFullMatrix(...EVERY_CASE.filter((each) => `${each}` !== `${USUAL}`))])(
  '%s plays the %s of a ladder from raw %s',
  async (name, format, ladder) => {
    const { frames, hardFrame, renditions } = RAW_LADDERS[ladder];
    const release = await serve(ladder);
    const page = await openWith(suite, PLAYERS[name], `/packaged/master.${format}`, { setUp: SET_UP });
    const told = (pattern: RegExp) => page.evaluate<object[]>(`told.filter(({ type }) => ${pattern}.test(type))`);
    // On a busy machine it would leave pictures out, and warn of that.
    await page.evaluate(
      `VvcPlayer.outputOf(video).setLayers({ maxTemporalId: 6, outputLayerSet: ${+(ladder === 'layers')} })`,
    );
    await untilLoaded(page);
    await expectPicture(page, 0);
    expect(await page.evaluate('firstPicture')).toBeCloseTo(0, 3);

    const isSwitched = !!SWITCH[name] && renditions.length > 1;
    if (isSwitched) await page.evaluate(`{ const height = video.videoHeight; ${SWITCH[name]} }`);
    release();
    await page.evaluate(`${WATCH_FOR_END}; video.playbackRate = 2; video.play()`);
    await until(page, 'isOver');
    await expectPicture(page, frames - 1);
    const switches = await told(/^switch$/);
    if (isSwitched) expect(switches).not.toEqual([]);
    expect(switches).toMatchObject(switches.map(() => ({ seamless: true, framesLost: 0 })));

    // Picture and sound are equally long, so they end together only if both lie where they should.
    const ends = await page.evaluate<number[]>('buffers.map(({ buffered }) => buffered.end(buffered.length - 1))');
    expect(ends.map((end) => Math.abs(end * FRAME_RATE - frames) < 1)).not.toContain(false);

    await seekToFrame(page, hardFrame);
    await expectPicture(page, hardFrame);
    expect([await page.evaluate('window.failure'), await told(/warning|damage|error/)]).toEqual([undefined, []]);
  },
);
