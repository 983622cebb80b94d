import { expect, test } from 'vitest';
import { audioTrack } from '../../src/containers/audio/track.js';
import { GapFiller } from '../../src/sound/gap-filler.js';
import { upTo } from '../containers/support/demux.js';

type Span = [from: number, to: number];

const TRACK = audioTrack('aac');
const STEP = 0.02;
const timesIn = ([from, to]: Span) => upTo(Math.round((to - from) / STEP)).map((i) => from + i * STEP);

/** A filler whose batches are spans of time. It gives spans too, of sound as `aac` and of silence as `flac`. */
function openFiller(readsFrom?: number) {
  const warnings: string[] = [];
  const filler = new GapFiller(({ message }) => warnings.push(message), readsFrom);
  function fill(pictures: Span, sounds: Span[], patience: number) {
    const samples = sounds
      .flatMap(timesIn)
      .map((time) => ({ data: new Uint8Array(), presentationTime: time, duration: STEP }));
    const batch = {
      runs: samples.length ? [{ track: TRACK, samples }] : [],
      pictures: timesIn(pictures).map((time) => ({ presentationTime: time, decodeTime: time, duration: STEP })),
      patience,
    };
    return filler.fill(batch, TRACK).map(({ track, samples }) => {
      const last = samples.at(-1)!;
      return `${track.codec} ${+samples[0].presentationTime.toFixed(2)}-${+(last.presentationTime + last.duration).toFixed(2)}`;
    });
  }
  return { fill, warnings };
}

test('a late start, a hole and an early end are filled, each with a warning', () => {
  const { fill, warnings } = openFiller(0);
  expect(
    fill(
      [0, 9],
      [
        [1, 2],
        [4, 5],
      ],
      0,
    ),
  ).toEqual(['flac 0-1', 'aac 1-2', 'flac 2-4', 'aac 4-5', 'flac 5-9']);
  expect(warnings).toEqual([/starts after/, /hole/, /no sound/].map((text) => expect.stringMatching(text)));
});

test('sound that trails its pictures is waited for, but not for ever', () => {
  const { fill, warnings } = openFiller(0);
  expect(fill([0, 5], [], 6)).toEqual([]);
  expect(fill([5, 6], [[0, 2]], 6)).toEqual(['aac 0-2']);
  expect(warnings).toEqual([]);
  expect(fill([6, 9], [], 6)).toEqual(['flac 2-9']);
  expect(fill([9, 10], [], 6)).toEqual(['flac 9-10']);
  expect(fill([10, 11], [[9, 11]], 6)).toEqual(['aac 9-11']);
});

test('rounded times are no gap', () => {
  const { fill } = openFiller(0);
  expect(
    fill(
      [0, 2],
      [
        [0, 1],
        [1.01, 2.01],
      ],
      0,
    ),
  ).toEqual(['aac 0-2']);
});

test('a seek between segments is no hole, nor is their skew, in whichever order their tracks come', () => {
  const { fill, warnings } = openFiller();
  expect(fill([0, 2], [[0, 1.7]], 1)).toEqual(['aac 0-1.7']);
  expect(fill([4, 6], [[4.3, 6.3]], 1)).toEqual(['aac 4.3-6.3']);
  expect(fill([0, 0], [[10, 12]], 1)).toEqual([]);
  expect(fill([10, 12], [], 1)).toEqual(['aac 10-12']);
  expect(warnings).toEqual([]);
});

test('sound on a clock of its own gives way to silence', () => {
  const { fill, warnings } = openFiller();
  expect(fill([0, 2], [[5000, 5002]], 1)).toEqual(['flac 0-2']);
  expect(warnings[0]).toMatch(/timed far/);
});

test('a short segment that the player passes over gets no silence, as its sound may be buffered', () => {
  const { fill, warnings } = openFiller();
  fill([0, 1], [[0, 1]], 1);
  expect([fill([1.26, 2], [[1.26, 2]], 1), warnings]).toEqual([['aac 1.26-2'], []]);
});
