import { describe, expect, test } from 'vitest';
import type { MediaFile } from '../../src/containers/types.js';
import { collect, framesOf, openFile as open, openGop, upTo, slicesOf } from './support/demux.js';
import { audioTrack, plainMp4, videoTrack } from './support/plain-mp4.js';

describe('an edit list', () => {
  const withEdits = (edits: [number, number][], soundEdits = edits) =>
    open(
      plainMp4([
        { ...videoTrack(openGop), edits },
        { ...audioTrack(256 / 30), edits: soundEdits },
      ]),
    );
  const frameOfSlices = new Map(slicesOf(openGop).map((slices, i) => [slices, framesOf(openGop)[i]]));

  /** What a SourceBuffer would keep: each picture's frame and span in frames, and each sound's media time by its time. */
  async function seen(file: MediaFile, from?: number) {
    const pictures: number[][] = [];
    const sounds: number[][] = [];
    let [start, end] = [0, Infinity];
    const { items, warnings } = await collect(file.read(from));
    for (const item of items) {
      if (item.kind === 'edit') ({ start, end } = item);
      if (!('sample' in item)) continue;
      const { presentationTime: time, duration } = item.sample;
      if (item.kind === 'audio') sounds.push([time, Buffer.from(item.sample.data).readUInt32BE() * duration]);
      else if (time >= start && time + duration <= end) {
        pictures.push([
          frameOfSlices.get(slicesOf([item.sample])[0])!,
          Math.round(30 * time),
          Math.round(30 * duration),
        ]);
      }
    }
    const soundAt = (time: number) => sounds.findLast(([start]) => start <= time)!;
    const soundOffsetAt = (time: number) => Math.round(30 * (soundAt(time)[1] - soundAt(time)[0])) + 0;
    return { pictures: pictures.sort((a, b) => a[1] - b[1]), soundOffsetAt, warnings };
  }

  test('splices, reorders and repeats, and the sound goes along', async () => {
    const file = await withEdits([
      [1, 5],
      [2, 0.5],
      [1, 5],
    ]);
    const { pictures, soundOffsetAt, warnings } = await seen(file);
    const frames = [...upTo(30, 150), ...upTo(60, 15), ...upTo(30, 150)];
    expect([file.duration, warnings]).toEqual([4, ['omitted-pictures']]);
    expect(pictures).toEqual(frames.map((frame, i) => [frame, i, 1]));
    expect([0.5, 2, 3.5].map(soundOffsetAt)).toEqual([150, -15, 60]);
    expect((await seen(file, 3.5)).pictures).toEqual(pictures.slice(90));
  });

  test('cuts the end off', async () => {
    const file = await withEdits([[2, 1]]);
    expect([file.duration, (await seen(file)).pictures]).toEqual([2, upTo(60).map((i) => [30 + i, i, 1])]);
  });

  test('holds a picture through each empty edit, while sound with a list of its own plays on', async () => {
    const file = await withEdits(
      [
        [1, -1],
        [1, 2],
        [2, -1],
        [1, 0],
      ],
      [[5, 0]],
    );
    const { pictures, soundOffsetAt } = await seen(file);
    expect(pictures.map(([frame]) => frame)).toEqual([...upTo(30, 60), ...upTo(30)]);
    expect([file.duration, pictures[0], pictures[29], pictures[30]]).toEqual([
      5,
      [60, 0, 31],
      [89, 59, 61],
      [0, 120, 1],
    ]);
    expect([0.5, 3, 4.5].map(soundOffsetAt)).toEqual([0, 0, 0]);
  });

  test('that covers the whole track changes nothing', async () => {
    const { pictures, warnings } = await seen(await withEdits([[8.533, 0]]));
    expect([pictures, warnings]).toEqual([upTo(256).map((i) => [i, i, 1]), []]);
  });
});
