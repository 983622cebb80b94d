// Runs alone, since it listens to sound.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { MPEG4_AUDIO } from '../../../src/containers/audio/aac.js';
import { esdsEntry } from '../../../src/containers/mp4/sample-entry-writer.js';
import { Remuxer } from '../../../src/containers/remuxer.js';
import type { AudioTrack, Demuxed } from '../../../src/containers/types.js';
import { collect, demux, join, openFile, realWorld } from '../../containers/support/demux.js';
import { packetsOf, pidOf, VIDEO_PID } from '../../containers/support/transport-stream.js';
import { expectOnScreen, until } from '../players/watching.js';
import { browserSuite, ENGINES } from '../support/suite.js';
import { expectHeard, expectToHear, openListening, playFastTo, SOUND, warningsOf } from './hearing.js';
import { expectToCrossHole } from './real-world.js';
import { useNullSoundDevice } from './sound-device.js';

const itemsOf = async (name: string) => (await collect((await openFile(realWorld(`sound/${name}`))).read())).items;
const timeOf = (item: Demuxed) => ('sample' in item ? item.sample.presentationTime : NaN);

/** A layout that MSE is not given has no sample entry of ours. */
const withEntry = (track: AudioTrack) => ({ ...track, sampleEntry: esdsEntry(track, MPEG4_AUDIO, track.config) });

function remux(items: Demuxed[], only?: 'video' | 'audio') {
  const remuxer = new Remuxer(only);
  for (const item of items) remuxer.push(item);
  return remuxer.take()!;
}

const playlist = (segment: string, init?: string) =>
  [
    '#EXTM3U',
    '#EXT-X-TARGETDURATION:9',
    init && `#EXT-X-MAP:URI="${init}"`,
    '#EXTINF:8.533,',
    segment,
    '#EXT-X-ENDLIST',
  ]
    .filter(Boolean)
    .join('\n');
const master = (codecs: string, ...renditions: string[]) =>
  [
    '#EXTM3U',
    ...renditions.map((name) => `#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="${name}",URI="/${name}.m3u8"`),
    `#EXT-X-STREAM-INF:BANDWIDTH=1,CODECS="vvc1.1.L51,${codecs}"${renditions.length ? ',AUDIO="a"' : ''}`,
    '/media.m3u8',
  ].join('\n');

useNullSoundDevice();

describe.each(ENGINES)('in %s', (browser) => {
  const suite = browserSuite(browser);
  const serve = (files: Record<string, string | Uint8Array>) =>
    Object.entries(files).forEach(([path, body]) => suite.server.on(path, { body }));
  const soundFiles = () => suite.server.requests.flatMap(({ path }) => /vvc-sound-(\w+)/.exec(path)?.[1] ?? []);

  function serveFragmented(name: string, items: Demuxed[], only?: 'video' | 'audio') {
    const { init, media } = remux(items, only);
    serve({
      [`/${name}.m3u8`]: playlist(`/${name}.m4s`, `/${name}.mp4`),
      [`/${name}.mp4`]: init!,
      [`/${name}.m4s`]: media,
    });
  }

  test.each(['MPEG-TS', 'MP4'])('under hls.js, %s plays on after its AAC has ended', async (container) => {
    const packets = packetsOf(realWorld('sound/hole.ts'));
    const cut = join(...packets.filter((packet, i) => pidOf(packet) !== VIDEO_PID + 1 || i < packets.length / 5));
    serve({ '/cut.ts': cut, '/media.m3u8': playlist('/cut.ts'), '/master.m3u8': master('mp4a.40.2') });
    if (container === 'MP4') serveFragmented('media', (await collect((await openFile(cut)).read())).items);
    const page = await openListening(suite, '/master.m3u8');
    await expectToHear(page, 440, 0);
    await playFastTo(page, 3);
    await expectHeard(page, 0, 2.3, 3);
    expect(await page.evaluate('video.buffered.end(0)')).toBeGreaterThan(8.4);
    expect(await warningsOf(page)).toEqual([expect.stringMatching(/^missing-sound/)]);
  });

  test('audio renditions are offered as audioTracks, and decoded where they must be', async () => {
    serveFragmented('media', await itemsOf('ac3.ts'), 'video');
    serveFragmented('tone', await itemsOf('ac3.ts'), 'audio');
    const german = await openFile(realWorld('sound/default-second.mkv'), { audioTrackId: 2 });
    serveFragmented('high', (await collect(german.read())).items, 'audio');
    serve({ '/master.m3u8': master('ac-3', 'tone', 'high') });
    const page = await openListening(suite, '/master.m3u8');
    await expectToHear(page, 440, 0.1);
    const tracks = 'JSON.stringify([...video.audioTracks].map(({ label, enabled }) => [label, enabled]))';
    expect(await page.evaluate(tracks)).toBe('[["tone",true],["high",false]]');
    await page.evaluate('video.audioTracks[1].enabled = true, video.currentTime = 4');
    await expectToHear(page, 1500, 4.5);
  });

  test('a file may change its sound format on the way', async () => {
    const opening = (name: string) => packetsOf(realWorld(`sound/${name}`));
    serve({ '/joined.ts': join(...opening('latm.ts'), ...opening('ac3.ts')) });
    const page = await openListening(suite, '/joined.ts');
    await expectOnScreen(page, 0);
    await page.evaluate('video.currentTime = 7.3');
    await expectToHear(page, 440, 7.3);
    await expectToHear(page, 440, 8.8);
  });

  test('5.1 AAC with side speakers is heard on stereo', async () => {
    const sound = demux(readFileSync('test/sound/fixtures/aac-side.mp4'));
    const picture = await itemsOf('ac3.ts');
    const { init, media } = remux([
      {
        kind: 'tracks',
        tracks: { ...picture.find((item) => item.kind === 'tracks')!.tracks, audio: withEntry(sound.tracks[0].audio!) },
      },
      ...picture.filter(({ kind }) => kind === 'video'),
      ...sound.items.filter(({ kind }) => kind === 'audio'),
    ]);
    serve({ '/side.mp4': join(init!, media) });
    await expectToHear(await openListening(suite, '/side.mp4'), 440, 0.1);
  });

  // The rest is about what reaches the browser, and not about what it does with that.
  if (browser !== 'chromium') return;

  test.each([
    ['ac3.ts', 'ac-3', ['ac3']],
    ['mp2.ts', 'mp4a.40.33', ['mpeg']],
    ['latm.ts', 'mp4a.40.2', []],
  ])('%s is heard under hls.js, which loads only the decoder that it needs', async (name, codec, decoders) => {
    serve({ '/master.m3u8': master(codec), '/media.m3u8': playlist(`${SOUND}/${name}`) });
    await expectToHear(await openListening(suite, '/master.m3u8'), 440, 0.1);
    expect(soundFiles()).toEqual(decoders);
  });

  test('AC-3 that is muxed in fragmented MP4 is heard, across a hole', async () => {
    const isKept = (item: Demuxed) => item.kind !== 'audio' || timeOf(item) < 2.5 || timeOf(item) > 5.5;
    serveFragmented('media', (await itemsOf('ac3.ts')).filter(isKept));
    serve({ '/master.m3u8': master('ac-3') });
    await expectToCrossHole(suite, '/master.m3u8');
  });

  test('sound that the playlist announces and the media lacks is not waited for', async () => {
    serveFragmented('media', await itemsOf('ac3.ts'), 'video');
    serve({ '/master.m3u8': master('mp4a.40.2') });
    await expectToHear(await openListening(suite, '/master.m3u8'), 0, 0);
  });

  test('an audio rendition may be MP2 in MPEG-TS', async () => {
    const without = (pid: number) => join(...packetsOf(realWorld('sound/mp2.ts')).filter((it) => pidOf(it) !== pid));
    serve({ '/picture.ts': without(VIDEO_PID + 1), '/media.m3u8': playlist('/picture.ts') });
    serve({ '/tone.ts': without(VIDEO_PID), '/tone.m3u8': playlist('/tone.ts') });
    serve({ '/master.m3u8': master('mp4a.40.33', 'tone') });
    await expectToHear(await openListening(suite, '/master.m3u8'), 440, 0.1);
  });

  test('a decoder that cannot be loaded leaves the picture playing, and says so', async () => {
    suite.server.on(/vvc-sound-ac3/, { status: 404 });
    const page = await openListening(suite, `${SOUND}/ac3.ts`);
    await expectToHear(page, 0, 0);
    await until(page, 'warnings.length');
    expect(await warningsOf(page)).toEqual([expect.stringMatching(/^unplayable-track.*AC-3.*vvc-sound-ac3\.js/)]);
  });
});
