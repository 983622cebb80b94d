// openMedia in pages and workers.

import { describe, expect, test } from 'vitest';
import { bundle } from './support/server.js';
import { browserSuite, ENGINES, ISOLATED } from './support/suite.js';
import { patchError } from './support/test-card.js';

// A string, so that the test runner leaves its imports alone.
const READ = `async (url, times, asBlob) => {
  const [{ openMedia }, { readTestCard }] = await Promise.all([import('/dist/media.js'), import('/test-card.js')]);
  const film = await openMedia(asBlob ? await (await fetch(url)).blob() : url);
  const read = async (frame) => {
    const image = await frame.toRgba({ width: 320 }).finally(frame.close);
    return readTestCard(new ImageData(image.data, image.width, image.height).data, image.width, image.height);
  };
  const result = { found: [], span: [] };
  for (const time of times) result.found.push(await read(await film.frameAt(time)));
  for await (const frame of film.frames({ from: 1, to: 1.1 })) result.span.push((await read(frame)).frame);
  film.close();
  return result;
}`;

describe.each(ENGINES)('in %s', (engine) => {
  const suite = browserSuite(engine);
  const numbers = [150, 149, 151, 20];
  const times = JSON.stringify(numbers.map((number) => (number + 0.5) / 30));

  const places = [
    ['a page', '/media/files/ffmpeg.mp4', undefined],
    ['an isolated page', '/test/real-world/time/clock-restart.ts', ISOLATED],
    ['a worker', '/media/files/ffmpeg.mkv', undefined],
  ] as const;

  test.each(engine === 'chromium' ? places : places.slice(0, 1))(
    '%s gets the frames of %s, and its workers end with it',
    async (place, url, headers) => {
      const isWorker = place === 'a worker';
      const call = `(${READ})('${url}', ${times}, ${isWorker})`;
      suite.server.on('/test-card.js', { body: await bundle('test/browser/support/test-card.ts') });
      suite.server.on('/worker.js', { body: `${call}.catch(String).then((result) => postMessage(result))` });
      const page = await suite.open('', headers);
      const inWorker = `new Promise((end) => (new Worker('/worker.js', { type: 'module' }).onmessage = ({ data }) => end(data)))`;
      const result: any = await page.evaluate(isWorker ? inWorker : call);
      expect(result).toMatchObject({ found: numbers.map((frame) => ({ frame })), span: [30, 31, 32] });
      expect(patchError(result.found[0])).toBeLessThan(8);
      // The page's own worker stays. If it ended, it would take ours with it, and Playwright might not hear of that.
      const workersLeft = () => page.workers().length - Number(isWorker);
      if (engine === 'chromium') await expect.poll(workersLeft, { timeout: 20_000 }).toBe(0);
    },
  );
});
