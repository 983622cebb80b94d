// The frames that the installed VideoDecoder gives. twins/decoder.long.test.ts compares its calls with the browser's.

import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { demux, media, upTo } from '../containers/support/demux.js';
import { lengthPrefixed, vvcRecord } from '../containers/support/plain-mp4.js';
import { mediaPath } from '../media/support.js';
import { vvcPlayer } from '../support/command.js';
import { bundle } from './support/server.js';
import { browserSuite, ENGINES } from './support/suite.js';
import { patchError } from './support/test-card.js';

// A string, so that the test runner leaves its imports alone. It runs in pages and in workers.
const PLAY = `async ({ origin, description, chunks, extra }) => {
  const { readTestCard } = await import(origin + '/test-card.js');
  const { installWebCodecs } = self.VvcPlayer ?? (await import(origin + '/dist/decoder.js'));
  const Native = VideoDecoder;
  const undos = [installWebCodecs(), installWebCodecs()];
  undos[0]();
  const bytesOf = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const config = { codec: 'vvc1.1.L51.CQA', description: bytesOf(description), ...extra };
  const result = { supported: (await VideoDecoder.isConfigSupported(config)).supported, frames: [] };
  const context = new OffscreenCanvas(320, 180).getContext('2d', { willReadFrequently: true });
  const decoder = new VideoDecoder({
    output(frame) {
      context.drawImage(frame, 0, 0, 320, 180);
      const { timestamp, format, displayWidth, displayHeight, colorSpace } = frame;
      const reading = readTestCard(context.getImageData(0, 0, 320, 180).data, 320, 180);
      result.frames.push({ ...reading, timestamp, format, displayWidth, displayHeight, ...colorSpace.toJSON() });
      frame.close();
    },
    error: ({ name }) => (result.error = name),
  });
  decoder.configure(config);
  chunks.forEach(({ timestamp, data }, index) =>
    decoder.decode(new EncodedVideoChunk({ type: index ? 'delta' : 'key', timestamp, data: bytesOf(data) })),
  );
  result.flush = await decoder.flush().then(() => decoder.close(), ({ name }) => name);
  undos[1]();
  return { ...result, isUndone: VideoDecoder === Native };
}`;

const MP4BOX_LOOP = `(async () => {
  VvcPlayer.installWebCodecs();
  const { createFile, DataStream, Endianness } = await import('/node_modules/mp4box/dist/mp4box.all.mjs');
  const numbers = [];
  const output = (frame) => (numbers.push(readImage(frame).frame), frame.close());
  const decoder = new VideoDecoder({ output, error: reportError });
  const file = createFile();
  file.onReady = ({ videoTracks: [{ id, codec, video }] }) => {
    const stream = new DataStream(undefined, 0, Endianness.BIG_ENDIAN);
    file.getTrackById(id).mdia.minf.stbl.stsd.entries[0].vvcC.write(stream);
    const description = new Uint8Array(stream.buffer, 8);
    decoder.configure({ codec, codedWidth: video.width, codedHeight: video.height, description });
    file.setExtractionOptions(id);
    file.start();
  };
  file.onSamples = (id, user, samples) => {
    for (const { is_sync, cts, timescale, data } of samples) {
      decoder.decode(new EncodedVideoChunk({ type: is_sync ? 'key' : 'delta', timestamp: (1e6 * cts) / timescale, data }));
    }
  };
  file.appendBuffer(Object.assign(await (await fetch('/film.mp4')).arrayBuffer(), { fileStart: 0 }));
  file.flush();
  await decoder.flush();
  return numbers;
})()`;

const base64 = (bytes: Uint8Array) => Buffer.from(bytes).toString('base64');

/** What an MP4 demuxer gives: the record, and samples with lengths. Timestamps are frame numbers. */
function clipOf(path: string, from: number, to: number) {
  const { video } = demux(media(path), { frameRate: 30 });
  const chunks = video.slice(from, to).map(({ nalUnits, presentationTime }) => ({
    timestamp: Math.round(30 * presentationTime),
    data: base64(lengthPrefixed(nalUnits)),
  }));
  return {
    description: base64(vvcRecord(video[0].nalUnits.filter((unit) => [15, 16].includes(unit[1] >> 3)))),
    chunks,
  };
}

describe.each(ENGINES)('in %s', (engine) => {
  const suite = browserSuite(engine);

  async function play(clip: object, place: 'page' | 'worker' | 'script tag' = 'page'): Promise<any> {
    suite.server.on('/test-card.js', { body: await bundle('test/browser/support/test-card.ts') });
    const call = `(${PLAY})(${JSON.stringify({ ...clip, origin: new URL(suite.server.url()).origin })})`;
    suite.server.on('/worker.js', { body: `${call}.catch(String).then((result) => postMessage(result))` });
    const page = await suite.open(place === 'script tag' ? '<script src="/dist/vvc-player.iife.js"></script>' : '');
    const inWorker = `new Promise((end) => (new Worker('/worker.js', { type: 'module' }).onmessage = ({ data }) => end(data)))`;
    return page.evaluate(place === 'worker' ? inWorker : call);
  }

  const places = ['page', 'worker', 'script tag'] as const;

  test.each(engine === 'chromium' ? places : places.slice(0, 1))(
    'samples from a CRA picture on play in a %s',
    async (place) => {
      const result = await play(clipOf('raw/open-gop.266', 64, 128), place);
      expect(result).toMatchObject({ supported: true, isUndone: true });
      expect(result.frames.map(({ frame, timestamp }: any) => [frame, timestamp])).toEqual(
        upTo(33, 95).map((n) => [n, n]),
      );
      expect(patchError(result.frames[0])).toBeLessThan(12);
    },
  );

  if (engine !== 'chromium') return;

  test('frames have the format, colour and shape of the stream, or those of the configuration', async () => {
    const first = async (path: string, extra?: object) => (await play({ ...clipOf(path, 0, 1), extra })).frames[0];
    const expected = { format: 'I420P10', transfer: 'pq', primaries: 'bt2020', matrix: 'bt2020-ncl' };
    expect(await first('colour/pq.266')).toMatchObject(expected);
    expect((await first('tools/monochrome.266')).format).toMatch(/^I420/);
    const anamorphic = await first('colour/anamorphic.266');
    expect(anamorphic.displayWidth / anamorphic.displayHeight).toBeCloseTo(16 / 9);
    const extra = { displayAspectWidth: 2, displayAspectHeight: 1, rotation: 90, colorSpace: { matrix: 'bt470bg' } };
    const overruled = { displayWidth: 360, displayHeight: 720, matrix: 'bt470bg' };
    expect(await first('raw/open-gop.266', extra)).toMatchObject(overruled);
  });

  test("mp4box.js's usual loop plays a file that `remux` wrote", async ({ onTestFinished }) => {
    const folder = mkdtempSync(join(tmpdir(), 'vvc-remux-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    await vvcPlayer(['remux', mediaPath('raw/open-gop.266'), '--frame-rate', '30', '-o', join(folder, 'film.mp4')]);
    suite.server.on('/film.mp4', { body: readFileSync(join(folder, 'film.mp4')) });
    const page = await suite.open('<script src="/dist/vvc-player.iife.js"></script>');
    expect(await page.evaluate(MP4BOX_LOOP)).toEqual(upTo(256));
  });

  test('a false key frame, damage and a missing side file close the decoder with the errors of WebCodecs', async () => {
    expect(await play(clipOf('raw/gdr.266', 3, 6))).toMatchObject({ error: 'DataError', flush: 'DataError' });
    const clip = clipOf('raw/gdr.266', 0, 6);
    const damaged = { ...clip, chunks: clip.chunks.filter((_, index) => index !== 2) };
    expect(await play(damaged)).toMatchObject({ error: 'EncodingError', flush: 'EncodingError' });
    suite.server.on('/dist/vvc-core.wasm', { status: 404 });
    expect(await play(clip)).toMatchObject({ error: 'NotSupportedError', frames: [] });
  });
});
