// MSE itself, with no player.
import { expect, test } from 'vitest';
import { readScreen } from '../support/screen.js';
import { browserSuite } from '../support/suite.js';
import { framesOf, openPage, playEveryFrame, range, timeOf } from './open-player.js';

declare const m: {
  source: MediaSource;
  buffer: SourceBuffer;
  load(name: string): Promise<Uint8Array<ArrayBuffer>>;
  done(): Promise<unknown>;
  append(...names: string[]): Promise<void>;
  frames(): number[][];
};

const suite = browserSuite();

/** Opens a page whose global `m` has a SourceBuffer with the initialisation segment of the 180p rendition. */
async function openSource() {
  const page = await openPage(suite);
  await page.evaluate(async () => {
    (window as any).VvcPlayer.install();
    const source = new MediaSource();
    t.video.setAttribute('src', URL.createObjectURL(source));
    await new Promise((resolve) => source.addEventListener('sourceopen', resolve));
    const buffer = source.addSourceBuffer('video/mp4; codecs="vvc1.1.L32.CQA"');
    const verbs: typeof m = {
      source,
      buffer,
      load: async (name) => new Uint8Array(await (await fetch(`/media/plain/180p-${name}`)).arrayBuffer()),
      done: () => new Promise((resolve) => buffer.addEventListener('updateend', resolve, { once: true })),
      async append(...names) {
        for (const name of names) {
          buffer.appendBuffer(await m.load(name));
          await m.done();
        }
      },
      frames: () => t.state().ranges.map((times) => times.map((time) => Math.round(time * 30))),
    };
    Object.assign(window, { m: verbs });
    await m.append('init.mp4');
  });
  return page;
}

test('support is claimed for VVC video and nothing else, until the last `install` is undone', async () => {
  const page = await openPage(suite);
  const answers = await page.evaluate(async () => {
    const { install } = (window as any).VvcPlayer;
    const supports = (...types: string[]) => types.map((type) => MediaSource.isTypeSupported(type));
    const type = 'video/mp4; codecs="vvc1.1.L51.CQA"';
    const video = { contentType: type, width: 640, height: 360, bitrate: 1e5, framerate: 30 };
    const decodes = async (more = {}) =>
      (await navigator.mediaCapabilities.decodingInfo({ type: 'media-source', video, ...more })).supported;
    const [first, second] = [install(), install()];
    first();
    first();
    const answers = {
      yes: [...supports(type, 'video/mp4;codecs=vvi1', 'video/mp4;codecs=mp4a.40.2,vvc1'), await decodes()],
      no: [
        ...supports(
          'audio/mp4;codecs=vvc1',
          'video/webm;codecs=vvc1',
          'video/mp4;codecs=vvc1.35.L51',
          'video/mp4;codecs=vvc1,none',
        ),
        await decodes({ keySystemConfiguration: { keySystem: 'com.widevine.alpha' } }),
      ],
    };
    second();
    answers.no.push(...supports(type), await decodes());
    return answers;
  });
  expect(answers).toEqual({ yes: Array(4).fill(true), no: Array(7).fill(false) });
});

test('it steps aside where the browser decodes VVC itself', async () => {
  const page = await openPage(suite);
  const isUntouched = await page.evaluate(() => {
    const native = (MediaSource.isTypeSupported = () => true);
    (window as any).VvcPlayer.install();
    return MediaSource.isTypeSupported === native;
  });
  expect(isUntouched).toBe(true);
});

test('chunks may end anywhere, in a buffer that the caller reuses', async () => {
  const page = await openSource();
  const frames = await page.evaluate(async () => {
    const bytes = new Uint8Array([...(await m.load('1.m4s')), ...(await m.load('2.m4s'))]);
    const chunk = new Uint8Array(333);
    for (let at = 0; at < bytes.length; at += chunk.length) {
      const piece = bytes.subarray(at, at + chunk.length);
      chunk.set(piece);
      m.buffer.appendBuffer(chunk.subarray(0, piece.length));
      chunk.fill(0);
      await m.done();
    }
    m.source.endOfStream();
    return m.frames();
  });
  expect(frames).toEqual([[0, 128]]);
  expect(framesOf(await playEveryFrame(page))).toEqual(range(0, 128));
});

test('`abort` drops half a segment, and a busy buffer refuses as usual', async () => {
  const page = await openSource();
  const { refusal, frames } = await page.evaluate(async () => {
    const bytes = await m.load('3.m4s');
    m.buffer.appendBuffer(bytes.subarray(0, 2000));
    const refusal = await (async () => m.buffer.appendBuffer(bytes))().catch((error) => error.name);
    await m.done();
    m.buffer.abort();
    await m.append('1.m4s');
    await t.until(() => t.lastFrame() === 0);
    return { refusal, frames: [...m.frames(), t.eventsOf('damage')] };
  });
  expect({ refusal, frames }).toEqual({ refusal: 'InvalidStateError', frames: [[0, 64], []] });
});

test('an offset and an append window splice one part of a stream into another', async () => {
  const page = await openSource();
  const frames = await page.evaluate(async () => {
    await m.append('1.m4s');
    // Frames 100 to 119 take the place of 20 to 39.
    Object.assign(m.buffer, { timestampOffset: -80 / 30, appendWindowStart: 19.9 / 30, appendWindowEnd: 40.1 / 30 });
    await m.append('2.m4s');
    m.source.endOfStream();
    return m.frames();
  });
  expect(frames).toEqual([[0, 64]]);
  expect(framesOf(await playEveryFrame(page))).toEqual([...range(0, 20), ...range(100, 120), ...range(40, 64)]);
});

test('sequence mode places each segment after the last', async () => {
  const page = await openSource();
  await page.evaluate(async () => {
    m.buffer.mode = 'sequence';
    await m.append('4.m4s', '1.m4s');
  });
  expect(await page.evaluate((time) => t.seek(time), timeOf(64 + 10))).toBe(10);
  expect(await page.evaluate((time) => t.seek(time), timeOf(40))).toBe(192 + 40);
});

test('removed samples stay for as long as a buffered one needs them, and no longer', async () => {
  const page = await openSource();
  await page.evaluate(async () => {
    m.buffer.timestampOffset = 100;
    await m.append('1.m4s', '2.m4s', '3.m4s');
    m.buffer.remove(0, 100 + 127.5 / 30);
    await m.done();
  });
  expect(await page.evaluate((time) => t.seek(time), 100 + timeOf(130))).toBe(130);
  expect((await readScreen(page)).frame).toBe(130);
  await page.evaluate(async () => {
    t.video.currentTime = 0;
    m.buffer.remove(0, Infinity);
    await t.until(() => t.stats.at(-1)?.bufferedBytes === 0, 10);
  });
});

test('what is far behind the playhead is evicted, within the append that the player made', async () => {
  const page = await openSource();
  const { events, frames } = await page.evaluate(async () => {
    await m.append('1.m4s');
    m.buffer.timestampOffset = 60;
    await m.append('1.m4s');
    await t.seek(61);
    const events: string[] = [];
    for (const type of ['updatestart', 'update', 'updateend']) m.buffer.addEventListener(type, () => events.push(type));
    await m.append('2.m4s');
    await t.sleep(300);
    return { events, frames: m.frames() };
  });
  expect({ events, frames }).toEqual({ events: ['updatestart', 'update', 'updateend'], frames: [[1800, 1928]] });
});

test('more than the limit on buffered bytes is refused as the quota', async () => {
  const page = await openSource();
  const refusal = await page.evaluate(async () => {
    const refusal = await (async () => m.buffer.appendBuffer(new ArrayBuffer(2 ** 28 + 1)))().catch(
      (error) => error.name,
    );
    await m.append('1.m4s');
    await t.until(() => t.lastFrame() === 0);
    return refusal;
  });
  expect(refusal).toBe('QuotaExceededError');
});

test('`abort` may come during an eviction, and the buffer is free at once', async () => {
  const page = await openSource();
  const { events, updating, frames } = await page.evaluate(async () => {
    await m.append('1.m4s');
    m.buffer.timestampOffset = 60;
    await m.append('1.m4s');
    await t.seek(61);
    const [second, third] = [await m.load('2.m4s'), await m.load('3.m4s')];
    const events: string[] = [];
    for (const type of ['updatestart', 'update', 'abort', 'updateend']) {
      m.buffer.addEventListener(type, () => events.push(type));
    }
    const { remove } = SourceBuffer.prototype;
    const updating = await new Promise((resolve) => {
      SourceBuffer.prototype.remove = function (...span) {
        SourceBuffer.prototype.remove = remove;
        remove.apply(this, span);
        queueMicrotask(() => {
          m.buffer.abort();
          resolve(m.buffer.updating);
          m.buffer.timestampOffset = 70;
          m.buffer.appendBuffer(third);
        });
      };
      m.buffer.appendBuffer(second);
    });
    await t.until(() => events.length >= 6);
    return { events, updating, frames: m.frames() };
  });
  expect(events).toEqual(['updatestart', 'abort', 'updateend', 'updatestart', 'update', 'updateend']);
  expect({ updating, frames }).toEqual({
    updating: false,
    frames: [
      [1800, 1928],
      [2228, 2292],
    ],
  });
});

test('what has been played is evicted before an append is refused', async () => {
  const page = await openSource();
  const outcomes = await page.evaluate(async () => {
    await m.append('1.m4s', '2.m4s');
    m.buffer.timestampOffset = 20;
    await m.append('1.m4s');
    await t.seek(21);
    const first = await m.load('1.m4s');
    const padding = (size: number) => {
      const bytes = new Uint8Array(size);
      bytes.set(new TextEncoder().encode('free'), 4);
      new DataView(bytes.buffer).setUint32(0, size);
      return bytes;
    };
    m.buffer.appendBuffer(padding(2 ** 28 - 2 * first.length));
    await m.done();
    return m.frames();
  });
  expect(outcomes).toEqual([[600, 664]]);
});

test('garbage ends in `error`, as it does for any codec', async () => {
  const page = await openSource();
  const outcome = await page.evaluate(async () => {
    await m.append('1.m4s');
    await t.until(() => t.lastFrame() === 0);
    const events: string[] = [];
    for (const type of ['update', 'error', 'updateend']) m.buffer.addEventListener(type, () => events.push(type));
    m.buffer.appendBuffer(new Uint8Array(1000).fill(7));
    await m.done();
    await t.until(() => t.video.error !== null);
    return [events, m.source.readyState, t.video.error?.code];
  });
  expect(outcome).toEqual([['error', 'updateend'], 'ended', 3]);
});
