import { pathToFileURL } from 'node:url';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { VvcDecoder } from '../../src/decoder/index.js';
import type { VvcError } from '../../src/errors.js';
import { patchError, readTestCard } from '../browser/support/test-card.js';
import { demux, media, openGop, typedError, upTo } from '../containers/support/demux.js';
import { plainMp4, videoTrack } from '../containers/support/plain-mp4.js';
import { digestOf } from '../decoder/support/decode.js';
import { mediaPath, numberOn, numbersOn, open, rangeServer, realWorldPath } from './support.js';

const FILM = mediaPath('files/ffmpeg.mp4');

afterEach(() => void vi.restoreAllMocks());

/** Counts the chunks that decoders are given from now on, and the pictures that they really decode. */
function watchDecoders() {
  const { mock } = vi.spyOn(VvcDecoder.prototype, 'decode');
  const decoders = () => [...new Set(mock.contexts as VvcDecoder[])];
  return {
    chunks: () => mock.calls.length,
    decoded: () => decoders().reduce((sum, { stats }) => sum + stats.decodedPictures, 0),
    states: () => decoders().map(({ state }) => state),
  };
}

describe('openMedia', () => {
  test('takes a path, a file URL, a Blob, bytes and a URL with its own fetch', async () => {
    const bytes = media('files/ffmpeg.mkv');
    const { fetch, sent } = rangeServer(bytes);
    for (const source of [FILM, pathToFileURL(FILM), new Blob([bytes]), bytes, bytes.buffer, 'http://localhost/a']) {
      const film = await open(source, { fetch });
      expect(film).toMatchObject({ width: 640, height: 360, frameRate: 30, codec: 'vvc1.1.L35.CQA' });
      expect(film.duration).toBeCloseTo(256 / 30, 2);
      expect(await numberOn(film.frameAt(95 / 30))).toBe(95);
    }
    expect([...sent.urls]).toEqual(['http://localhost/a']);
  });

  test('decrypts with `keys`, and names the key id of one that is missing or wrong', async () => {
    const [path, keyId] = [realWorldPath('encrypted/cenc.mp4'), '01'.repeat(16)];
    const film = await open(path, { keys: { [keyId]: 'A1'.repeat(16) } });
    expect(await numberOn(film.frameAt(100 / 30))).toBe(100);
    expect(await numbersOn(film.frames({ to: 0.1 }))).toEqual([0, 1, 2]);
    const pictureWith = async (keys: any) => (await open(path, { keys })).frameAt(3);
    await expect(pictureWith({ [keyId]: 'b1'.repeat(16) })).rejects.toMatchObject(
      typedError('encrypted', /0101 is wrong/),
    );
    await expect(pictureWith({ ['02'.repeat(16)]: 'a2'.repeat(16) })).rejects.toMatchObject(
      typedError('encrypted', /0101/),
    );
    await expect(pictureWith(undefined)).rejects.toMatchObject(typedError('encrypted', /0101/));
    await expect(pictureWith({ [keyId]: 'a1' })).rejects.toMatchObject(typedError('invalid-call', /32 hexadecimal/));
  });

  test('names what is wrong with a source or an option', async () => {
    const notFound = async () => new Response(null, { status: 404 });
    await expect(open(new Uint8Array(5000).fill(65))).rejects.toMatchObject(typedError('invalid-container', /not/));
    await expect(open(mediaPath('../../test/browser/fixtures/h264-0.m2t'))).rejects.toMatchObject(
      typedError('invalid-container', /no VVC track/),
    );
    await expect(open(`${FILM}.gone`)).rejects.toMatchObject(typedError('load-failed', /no such file/));
    await expect(open(mediaPath('files'))).rejects.toMatchObject(typedError('load-failed', /not a regular file/));
    await expect(open('http://localhost/a', { fetch: notFound })).rejects.toMatchObject(
      typedError('load-failed', /404/),
    );
    await expect(open(null as never)).rejects.toMatchObject(typedError('invalid-call', /source must be/));
    await expect(open(FILM, { frameRate: 0 })).rejects.toMatchObject(typedError('invalid-call', /frameRate/));
  });

  test('refuses wrong times, and all calls from close() on', async () => {
    const film = await open(FILM);
    await expect(film.frameAt(8.6)).rejects.toMatchObject(typedError('invalid-call', /past the end.* 8\.533 s/));
    await expect(film.frames({ from: 9 }).next()).rejects.toMatchObject(typedError('invalid-call', /past the end/));
    await expect(film.frames({ from: 2, to: 1 }).next()).rejects.toMatchObject(typedError('invalid-call', /^to /));
    for (const time of [-1, NaN, '1' as never]) {
      await expect(film.frameAt(time)).rejects.toMatchObject(typedError('invalid-call', /^time /));
    }
    const kept = await film.frameAt(95 / 30);
    const pending = [film.frameAt(7), film.frameAt(1), film.frames().next()];
    film.close();
    const closed = { status: 'rejected', reason: typedError('invalid-call', /closed/) };
    const calls = [...pending, film.frameAt(0), film.frames().next()];
    expect(await Promise.allSettled(calls)).toMatchObject(calls.map(() => closed));
    expect(await numberOn(kept)).toBe(95);
    await expect(kept.toRgba()).rejects.toMatchObject(closed.reason);
  });
});

describe('frameAt', () => {
  test.each(['time/no-offsets.mp4', 'time/clock-restart.ts', 'cuts/codec-id.flv'])(
    'gives the picture on screen in %s, for calls made at once',
    async (path) => {
      const film = await open(realWorldPath(path));
      const numbers = [96, 94, 97, 0, 130];
      const frames = [...numbers.map((number) => film.frameAt((number + 0.5) / 30)), film.frameAt(film.duration)];
      expect(await Promise.all(frames.map(numberOn))).toEqual([...numbers, Math.round(film.duration * 30) - 1]);
    },
  );

  test('starts early enough for a GDR picture to recover', async () => {
    const film = await open(mediaPath('raw/gdr.266'), { frameRate: 30 });
    for (const number of [66, 75, 34]) expect(await numberOn(film.frameAt(number / 30))).toBe(number);
    expect(await numberOn(film.frameAt(68 / 30, { exact: false }))).toBe(73);
  });

  test('skips what its picture does not need, and makes steps cheap both ways', async () => {
    const film = await open(FILM);
    const { chunks, decoded } = watchDecoders();
    expect(await numberOn(film.frameAt(150 / 30))).toBe(150);
    expect(decoded()).toBeLessThan(chunks() / 2);
    let before = chunks();
    for (const number of upTo(20, 151)) expect(await numberOn(film.frameAt(number / 30))).toBe(number);
    expect(chunks() - before).toBeLessThan(30);
    before = decoded();
    for (const number of upTo(40, 130).reverse()) expect(await numberOn(film.frameAt(number / 30))).toBe(number);
    expect(decoded() - before).toBeLessThan(60);
  });

  test('with exact: false decodes the nearest random-access picture alone', async () => {
    const film = await open(FILM);
    const { decoded } = watchDecoders();
    const numbers = [];
    for (const time of [3.8, 4.8, 3]) numbers.push(await numberOn(film.frameAt(time, { exact: false })));
    expect([numbers, decoded()]).toEqual([[95, 159, 95], 3]);
  });

  test('gives the first picture that is output where a recording starts in mid-group', async () => {
    const samples = openGop.slice(0, 100).filter((_, index) => index >= 64);
    const film = await open(plainMp4([videoTrack(samples)]));
    expect(await numberOn(film.frameAt(0))).toBe(95);
  });

  test('reads little of a long file, and goes on after a request has failed', async () => {
    const { video } = demux(media('closed-ts/180p-0.ts'));
    const [start, length] = [video[0].decodeTime, video.length / 30];
    const filler = Uint8Array.of(0, (25 << 3) | 1, ...new Uint8Array(6000).fill(255), 128);
    const samples = upTo(60).flatMap((turn) =>
      video.map((sample) => ({
        ...sample,
        nalUnits: [...sample.nalUnits, filler],
        decodeTime: sample.decodeTime - start + turn * length,
        presentationTime: sample.presentationTime - start + turn * length,
      })),
    );
    const bytes = plainMp4([videoTrack(samples)]);
    const { fetch, sent } = rangeServer(bytes);
    const film = await open('http://localhost/long.mp4', { fetch });
    sent.isDown = true;
    await expect(film.frameAt(30 * length)).rejects.toMatchObject(typedError('load-failed', /403/));
    sent.isDown = false;
    expect(await numberOn(film.frameAt(30 * length + 0.5))).toBe(15);
    expect(sent.bytes).toBeLessThan(bytes.length / 4);
  });
});

describe('frames', () => {
  test('gives what is on screen during a span, across an open GOP', async () => {
    const film = await open(mediaPath('files/ffmpeg.mkv'));
    expect(await numbersOn(film.frames({ from: 90.5 / 30, to: 100 / 30 }))).toEqual(upTo(10, 90));
    expect(await numbersOn(film.frames({ from: 250 / 30, to: 99 }))).toEqual(upTo(6, 250));
    expect(await numbersOn(film.frames({ from: 1, to: 1 }))).toEqual([]);
  });

  test('follows an edit list, as frameAt does', async () => {
    const edits = [5, 0.5, 3.1].map((start): [number, number] => [0.2, start]);
    const film = await open(plainMp4([{ ...videoTrack(openGop), edits }]));
    const shown = [...upTo(6, 150), ...upTo(6, 15), ...upTo(6, 93)];
    expect(await numbersOn(film.frames())).toEqual(shown);
    for (const index of [5, 6, 17, 12, 11, 0]) expect(await numberOn(film.frameAt(index / 30))).toBe(shown[index]);
  });

  test('waits for its reader, and stops at once for a signal or a break', async () => {
    const film = await open(mediaPath('raw/gdr.266'));
    const { chunks, states } = watchDecoders();
    const stop = new AbortController();
    const frames = film.frames({ signal: stop.signal });
    expect(await numberOn((await frames.next()).value!)).toBe(0);
    await new Promise((resolve) => setTimeout(resolve, 100));
    expect(chunks()).toBeLessThan(50);
    stop.abort();
    expect(states()).toEqual(['closed']);
    await expect(frames.next()).rejects.toBe(stop.signal.reason);
    for await (const frame of film.frames()) if ((await numberOn(frame)) === 2) break;
    expect(states()).toEqual(['closed', 'closed']);
  });

  test('throws a fault, or with a callback leaves its pictures out', async () => {
    const { video } = demux(media('raw/gdr.266'), { frameRate: 30 });
    const cut = (unit: Uint8Array) => (unit[1] >> 3 ? unit : unit.subarray(0, unit.length >> 1));
    const samples = video
      .slice(0, 48)
      .map((each, i) => (i === 5 ? { ...each, nalUnits: each.nalUnits.map(cut) } : each));
    const film = await open(plainMp4([videoTrack(samples)]));
    const fault = { name: 'VvcError', code: 'invalid-bitstream' };
    await expect(numbersOn(film.frames())).rejects.toMatchObject(fault);
    await expect(film.frameAt(samples[10].presentationTime)).rejects.toMatchObject(fault);
    expect(await numberOn(film.frameAt(samples[45].presentationTime))).toBe(45);
    const faults: VvcError[] = [];
    const numbers = await numbersOn(film.frames({ damage: (error) => faults.push(error) }));
    expect([numbers, faults[0]]).toMatchObject([[...upTo(5), ...upTo(7, 41)], fault]);
  });
});

describe('a frame', () => {
  const imageOf = async (path: string, size?: object) => {
    const frame = await (await open(path)).frameAt(0);
    return frame.toRgba(size).finally(frame.close);
  };

  test.each(['bt601-full-8bit', 'anamorphic', 'cropped'])('has the true colours and shape in %s', async (name) => {
    const path = mediaPath(`colour/${name}.266`);
    const { data, width, height } = await imageOf(path);
    expect(patchError(readTestCard(data, width, height))).toBeLessThan(8);
    expect(await open(path)).toMatchObject({ width, height });
  });

  test('is turned, cropped and scaled', async () => {
    const turned = await imageOf(realWorldPath('picture/turned-90.mp4'), { height: 320 });
    const upright = await imageOf(FILM, { width: 320 });
    expect([turned.width, upright.height]).toEqual([180, 180]);
    const [from, to] = [upright, turned].map(({ data }) => new Uint32Array(data.buffer));
    expect(from.every((pixel, i) => pixel === to[(319 - (i % 320)) * 180 + Math.floor(i / 320)])).toBe(true);
    expect(await imageOf(realWorldPath('labels/cropped.mkv'))).toMatchObject({ width: 640, height: 280 });
    expect((await imageOf(FILM, { width: 7, height: 3000 })).data.length).toBe(4 * 7 * 3000);
    await expect(imageOf(FILM, { width: 1.5 })).rejects.toMatchObject(typedError('invalid-call', /^width/));
    await expect(imageOf(FILM, { width: 1e5 })).rejects.toMatchObject(typedError('limit-exceeded', /picture/));
  });

  test('keeps its planes when another of the same picture is closed, and has grain unless told not to', async () => {
    const path = mediaPath('tools/film-grain.266');
    const [grainy, clean] = await Promise.all([open(path), open(path, { filmGrain: false })]);
    const [first, second, plain] = await Promise.all([grainy.frameAt(0), grainy.frameAt(0), clean.frameAt(0)]);
    const digest = digestOf(first);
    for (const closable of [first, first, grainy]) closable.close();
    expect([first.planes, digestOf(second)]).toEqual([[], digest]);
    expect(digestOf(plain)).not.toBe(digest);
  });
});
