// The sound and the picture of test/real-world/cuts and labels, and sound that a browser has little room or few names for.
// Runs alone, since it listens to sound.
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { media, realWorld } from '../../containers/support/demux.js';
import { useTools } from '../../support/tools.js';
import { openElement } from '../element/open-element.js';
import { expectPicture, NEWEST, openWith, untilLoaded, USUAL_SET_UP } from '../players/players.js';
import { expectOnScreen, seekToFrame, until } from '../players/watching.js';
import {
  expectHeard,
  expectToHear,
  listenTo,
  openListening,
  playFastTo,
  playTo,
  SOUND,
  warningsOf,
} from '../sound/hearing.js';
import { useNullSoundDevice } from '../sound/sound-device.js';
import { screenshot } from '../support/screen.js';
import { browserSuite, ENGINES } from '../support/suite.js';

const FOLDER = '/test/real-world';
const tools = useTools();
useNullSoundDevice();

describe.each(ENGINES)('in %s', (browser) => {
  const suite = browserSuite(browser);

  // What a browser makes of the first two is its own.
  const cases: [string, number][] = [
    ['cuts/aac-pce/master.m3u8', 4.5],
    ['labels/opus-empty-start.flv', 0],
    ['cuts/g711.ts', 0],
    ['cuts/sound-joins.ts', 2.2],
  ];
  test.each(cases.slice(0, browser === 'chromium' ? 4 : 2))('%s is heard from %s s', async (path, time) => {
    const page = await openListening(suite, `${FOLDER}/${path}`);
    await until(page, 'video.readyState >= 2');
    await seekToFrame(page, 30 * time);
    await expectToHear(page, 440, time + 0.1);
    expect((await warningsOf(page)).filter((warning) => warning.startsWith('unplayable'))).toEqual([]);
  });
});

describe('in Chromium', () => {
  const suite = browserSuite();

  test('film-order.mov has the same level in both ears', async () => {
    const page = await openElement(suite, `src="${FOLDER}/labels/film-order.mov"`);
    await page.evaluate(`{
      const context = new AudioContext();
      const stereo = new GainNode(context, { channelCount: 2, channelCountMode: 'explicit' });
      const ears = context.createMediaElementSource(video.nativeEl).connect(stereo).connect(new ChannelSplitterNode(context));
      window.analysers = [0, 1].map((ear) => ears.connect(new AnalyserNode(context), ear));
      window.levels = [0, 0];
      const samples = new Float32Array(2048);
      setInterval(() => analysers.forEach((analyser, ear) => {
        analyser.getFloatTimeDomainData(samples);
        levels[ear] = Math.max(levels[ear], ...samples);
      }), 20);
    }`);
    await playTo(page, 1);
    const [left, right] = await page.evaluate<number[]>('levels');
    expect(left).toBeGreaterThan(0.01);
    expect(right / left).toBeCloseTo(1, 1);
  });

  test('full-range.mov has the colours of its patches', async () => {
    await expectOnScreen(await openElement(suite, `width="640" src="${FOLDER}/labels/full-range.mov"`), 0);
  });

  test('cropped.mkv shows the middle of its picture', async () => {
    writeFileSync(tools.pathOf('whole.mkv'), realWorld('labels/cropped.mkv'));
    tools.mkvpropedit(
      'whole.mkv --edit track:v1 -d pixel-crop-top -d pixel-crop-bottom -d display-width -d display-height',
    );
    suite.server.on('/whole.mkv', { body: readFileSync(tools.pathOf('whole.mkv')) });
    const shots = [];
    for (const [url, size] of [
      [`${FOLDER}/labels/cropped.mkv`, [640, 280]],
      ['/whole.mkv', [640, 360]],
    ]) {
      const page = await openElement(suite, `src="${url}"`);
      await until(page, 'video.readyState >= 2');
      expect(await page.evaluate('[video.videoWidth, video.videoHeight]')).toEqual(size);
      shots.push(await screenshot(page, { x: 0, y: shots.length ? 40 : 0, width: 640, height: 280 }));
    }
    expect(shots[0].data.equals(shots[1].data)).toBe(true);
  });

  test('sound that joins a live stream is heard', async () => {
    const page = await openListening(suite);
    await page.evaluate(`fetch('${FOLDER}/cuts/sound-joins.ts').then(async (response) => {
      const bytes = new Uint8Array(await response.arrayBuffer());
      const step = Math.ceil(bytes.length / 85);
      let at = 0;
      const pull = async (queue) => {
        await new Promise((resolve) => setTimeout(resolve, 100));
        if (at >= bytes.length) queue.close();
        else queue.enqueue(bytes.subarray(at, (at += step)));
      };
      video.srcObject = new ReadableStream({ pull });
      video.play().catch(() => {});
    })`);
    await until(page, 'heard.filter(({ frequency }) => Math.abs(frequency - 440) < 12).length > 10');
    expect(await warningsOf(page)).not.toContainEqual(expect.stringContaining('unplayable'));
  });

  test.each([
    ['opus.ts', 'Opus'],
    ['flac.mkv', 'fLaC'],
  ])('%s is heard where MSE knows it only as %s', async (name) => {
    const page = await openListening(suite);
    await page.evaluate(`{
      const { isTypeSupported } = MediaSource;
      const refuses = (type) => /opus|flac/.test(type);
      MediaSource.isTypeSupported = (type) => !refuses(type) && isTypeSupported(type.toLowerCase());
      for (const [{ prototype }, name] of [[MediaSource, 'addSourceBuffer'], [SourceBuffer, 'changeType']]) {
        const method = prototype[name];
        prototype[name] = function (type) {
          if (refuses(type)) throw new DOMException(type, 'NotSupportedError');
          return method.call(this, type.replace(/Opus|fLaC/, (codec) => codec.toLowerCase()));
        };
      }
      video.src = '${SOUND}/${name}';
    }`);
    await expectToHear(page, 440, 0.1);
  });

  test('an audio rendition that ends early is filled', async () => {
    // The film is there eight times, so that hls.js cannot end the stream before the sound runs out.
    const read = (name: string) =>
      readFileSync(`examples/media/arc/${name}.m3u8`, 'utf8').replace(/[\w-]+\.m(4s|p4)/g, '/media/arc/$&');
    const [film, sound] = [read('360p'), read('audio')];
    const segments = film.slice(film.indexOf('#EXTINF'), film.indexOf('#EXT-X-ENDLIST'));
    const files = {
      '/short.m3u8': `#EXTM3U\n#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="a",URI="a.m3u8"\n#EXT-X-STREAM-INF:BANDWIDTH=1,CODECS="vvc1.1.L51,mp4a.40.2",AUDIO="a"\nv.m3u8`,
      '/v.m3u8': film.replace(segments, Array(8).fill(segments).join('#EXT-X-DISCONTINUITY\n')),
      '/a.m3u8': sound.replace(/(#EXTINF[^#]*)[^]*/, '$1#EXT-X-ENDLIST\n'),
    };
    for (const [path, body] of Object.entries(files)) suite.server.on(path, { body });
    const setUp = `VvcPlayer.outputOf(video).events$.subscribe(({ code }) => (window[code] = true)); ${USUAL_SET_UP}`;
    const page = await openWith(suite, NEWEST['hls.js'], '/short.m3u8', { setUp });
    await untilLoaded(page);
    await seekToFrame(page, 45);
    await playFastTo(page, 3.5);
    expect(await page.evaluate('[window["missing-sound"], window.failure]')).toEqual([true, undefined]);
    await seekToFrame(page, 10);
    await expectPicture(page, 10);
  });
});

describe('where the browser holds only 2 MB of sound', () => {
  const suite = browserSuite('chromium', ['--mse-audio-buffer-size-limit-mb=2']);

  test('AC-3 5.1 plays through under hls.js, from one segment that is far larger when decoded', async () => {
    const sound = '-f lavfi -i sine=440:r=48000:d=8.5 -af pan=5.1|c0=c0|c1=c0|c2=c0|c3=c0|c4=c0|c5=c0';
    writeFileSync(tools.pathOf('film.mp4'), media('files/ffmpeg.mp4'));
    tools.ffmpeg(
      `-i film.mp4 ${sound} -map 0:v -map 1:a -c:v copy -c:a ac3 -f hls -hls_time 6 -hls_playlist_type vod v.m3u8`,
    );
    suite.server.on(/^\/v\d*\./, { body: ({ pathname }) => readFileSync(tools.pathOf(pathname)) });
    const setUp = `window.errors = [];
      const { trigger } = Hls.prototype;
      Hls.prototype.trigger = function (type, data) {
        if (type === 'hlsError' && data.details === 'bufferFullError') errors.push(data.details);
        return trigger.call(this, type, data);
      };
      ${USUAL_SET_UP}`;
    const page = await openWith(suite, NEWEST['hls.js'], '/v.m3u8', { setUp });
    await listenTo(suite, page, 'video');
    await playFastTo(page, 4);
    await playTo(page, 7.5);
    await expectHeard(page, 440, 4, 7.5);
    expect(await page.evaluate('errors')).toEqual([]);
  });
});
