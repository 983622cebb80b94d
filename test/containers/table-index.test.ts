import { expect, test, vi } from 'vitest';
import { TableCursor } from '../../src/containers/mp4/table-cursor.js';
import { TableIndex } from '../../src/containers/seeking/table-index.js';
import { findMovie } from '../../src/containers/seeking/table-seeker.js';
import { blobSource } from '../../src/containers/sources/blob.js';
import { SourceReader } from '../../src/containers/sources/source-reader.js';
import { plainMp4, vvcEntry } from './support/plain-mp4.js';

const COUNT = 9000;
let time = 0;
/** Durations, offsets and sizes vary with different periods, so that a cursor that resumes wrongly shows. */
const samples = Array.from({ length: COUNT }, (_, i) => {
  const [decodeTime, duration] = [time / 100, (1 + (i % 3)) / 100];
  time += 1 + (i % 3);
  return { data: new Uint8Array(1 + (i % 7)), decodeTime, presentationTime: decodeTime + (i % 5) / 100, duration };
});

async function indexOf(large) {
  const file = plainMp4([{ handler: 'vide', entries: [vvcEntry()], samples }], { large });
  const movie = await findMovie(new SourceReader(blobSource(new Blob([file]))));
  return new TableIndex(movie.video);
}

test.each([false, true])('a seek gives the rest of the table, where offsets have 64 bits is %s', async (large) => {
  const index = await indexOf(large);
  const all = [...index.samplesFrom(-Infinity)];
  expect(all.map(({ size }) => size)).toEqual(samples.map(({ data }) => data.length));
  for (const first of [1, 2047, 2048, 2049, 4096, 7001, COUNT - 1])
    expect([...index.samplesFrom(samples[first].decodeTime + 0.005)]).toEqual(all.slice(first));
});

test('a seek near the end does not walk the table from its start', async () => {
  const index = await indexOf(false);
  const advance = vi.spyOn(TableCursor.prototype, 'advance');
  expect(index.samplesFrom(samples[8500].decodeTime + 0.005).next().value.size).toBe(samples[8500].data.length);
  expect(advance.mock.calls.length).toBeLessThan(COUNT / 4);
  advance.mockRestore();
});

test('the ends are those of the last picture shown and of the durations', async () => {
  const { byTimes, byDurations, meanDuration } = (await indexOf(false)).ends();
  expect(byTimes).toBeCloseTo(Math.max(...samples.map((sample) => sample.presentationTime + sample.duration)), 6);
  expect(byDurations).toBeCloseTo(time / 100, 6);
  expect(meanDuration).toBeCloseTo(0.02, 6);
});
