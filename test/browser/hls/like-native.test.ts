// One script is run against H.264 and against VVC. The browser's own video says what is right.
import { describe, expect, test } from 'vitest';
import { browserSuite, ENGINES } from '../support/suite.js';
import { FIXTURES, H264_FIRST_FRAME, openPage, timeOf } from './open-player.js';

const VVC = '/media/plain/180p.m3u8';
const H264 = `${FIXTURES}/h264.m3u8`;

describe.each(ENGINES)('as with H.264, in %s', (browser) => {
  const suite = browserSuite(browser);

  test('events fire once and in order, also for a page that captures them', async () => {
    async function eventsOf(url: string) {
      const page = await openPage(suite);
      return page.evaluate(async (url) => {
        const { video } = t;
        const log: string[] = [];
        for (const type of 'loadeddata play pause seeking seeked ratechange ended'.split(' ')) {
          document.addEventListener(type, () => log.push(type), true);
        }
        const step = async (type: string, action: () => unknown) => {
          const count = log.length;
          await action();
          await t.until(() => log.includes(type, count));
          await t.sleep(100);
          const { paused, seeking, ended, playbackRate, videoWidth } = video;
          log.push(JSON.stringify({ paused, seeking, ended, playbackRate, videoWidth }));
        };
        await step('loadeddata', () => t.start(url));
        await t.until(() => video.buffered.end(0) > 8.4);
        await step('seeked', () => (video.currentTime = 3));
        await step('ratechange', () => (video.playbackRate = 2));
        await step('seeked', () => (video.currentTime = 8));
        await step('ended', () => video.play());
        return log;
      }, url);
    }
    expect(await eventsOf(VVC)).toEqual(await eventsOf(H264));
  });

  test('scripts that read the element see its picture', async () => {
    async function readingsOf(url: string, firstFrame: number) {
      const page = await openPage(suite, { attributes: 'style="width:160px"' });
      return page.evaluate(
        async ({ url, firstFrame, time }) => {
          const { video } = t;
          const frameIn = (image: CanvasImageSource) => (window as any).readImage(image).frame - firstFrame;
          const nextFrame = () =>
            new Promise<number[]>((resolve) =>
              video.requestVideoFrameCallback((_, { mediaTime, width }) =>
                resolve([Math.floor(mediaTime * 30 + 0.01), width, frameIn(video)]),
              ),
            );
          t.start(url);
          let wasCancelled = true;
          video.cancelVideoFrameCallback(video.requestVideoFrameCallback(() => (wasCancelled = false)));
          const first = await nextFrame();
          await t.until(() => video.buffered.end(0) > 4);
          const [afterSeek] = await Promise.all([nextFrame(), t.seek(time)]);

          const bitmap = await createImageBitmap(video);
          const frame = new VideoFrame(video);
          const readings = { first, afterSeek, wasCancelled, bitmap: [bitmap.width, frameIn(bitmap)] };
          const videoFrame = [frame instanceof VideoFrame, frame.displayWidth, frameIn(frame)];
          frame.close();
          return { ...readings, videoFrame };
        },
        { url, firstFrame, time: timeOf(100) },
      );
    }
    const vvc = await readingsOf(VVC, 0);
    expect(vvc).toEqual(await readingsOf(H264, H264_FIRST_FRAME));
    expect(vvc.afterSeek).toEqual([100, 320, 100]);
  });
});

describe('in Chromium', () => {
  const suite = browserSuite();

  test('WebGL and `captureStream` see the picture, until the player is undone', async () => {
    const page = await openPage(suite, { attributes: 'style="width:160px"' });
    const seen = await page.evaluate(async (url) => {
      const { video } = t;
      const { readImage, readTestCard } = window as any;
      const patched = () => [
        ...[VideoFrame, createImageBitmap, CanvasRenderingContext2D.prototype.drawImage],
        ...[WebGL2RenderingContext.prototype.texImage2D, video.requestVideoFrameCallback, (video as any).captureStream],
      ];
      const before = patched();
      t.start(url);
      await t.until(() => t.fired.includes('loadeddata'));
      await t.seek(40.5 / 30);

      const gl = new OffscreenCanvas(1, 1).getContext('webgl2')!;
      const [texture, pixels] = [gl.createTexture(), new Uint8Array(320 * 180 * 4)];
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, video);
      gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
      gl.readPixels(0, 0, 320, 180, gl.RGBA, gl.UNSIGNED_BYTE, pixels);

      const stream: MediaStream = (video as any).captureStream();
      const copy = Object.assign(document.createElement('video'), { srcObject: stream, muted: true });
      await Promise.all([video.play(), copy.play()]);
      await t.until(() => readImage(copy).frame > 45);
      const captured = [stream.getVideoTracks().length, copy.videoWidth];
      t.hls.destroy();
      await t.until(() => patched().every((value, i) => value === before[i]), 5);
      return { texture: readTestCard(pixels, 320, 180).frame, captured };
    }, VVC);
    expect(seen).toEqual({ texture: 40, captured: [1, 320] });
  });

  test('it plays where there is only ManagedMediaSource, as on an iPhone', async () => {
    const page = await openPage(suite);
    const frame = await page.evaluate(async (url) => {
      const scope = window as any;
      scope.ManagedMediaSource = class extends MediaSource {
        constructor() {
          super();
          this.addEventListener('sourceopen', () => this.dispatchEvent(new Event('startstreaming')));
        }
      };
      scope.ManagedSourceBuffer = class extends SourceBuffer {};
      delete scope.MediaSource;
      delete scope.SourceBuffer;
      t.start(url);
      await t.until(() => t.fired.includes('loadeddata'));
      return t.seek(70.5 / 30);
    }, VVC);
    expect(frame).toBe(70);
  });
});
