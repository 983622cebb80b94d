import { describe, expect, test } from 'vitest';
import { spansAfter, spansToReach, type GroupSpan } from '../../src/pipeline/control/random-access.js';
import { frameAt, TestStore, timeOf } from '../mse/samples.js';

/** Each span as the frame of its random-access picture, its height, and whether it restarts. */
const outline = (spans: GroupSpan[]) =>
  spans.map(({ group: { head }, restarts }) => [frameAt(head.time), head.kind!.height, restarts]);

describe('a start or seek begins at the latest point that yields the picture', () => {
  const points = (store: TestStore, frame: number) =>
    outline(spansToReach(store, store.at(frame), 'seek')).map(([point]) => point);

  test.each([
    [5, [31]],
    [64, [31, 95]],
    [94, [31, 95]],
    [95, [95]],
    [130, [95, 159]],
  ])('open GOP, frame %i', (frame, expected) => {
    expect(points(new TestStore().put('arc/360p', [1, 2, 3]), frame)).toEqual(expected);
  });

  test.each([
    [72, [32, 64]],
    [73, [64]],
  ])('GDR, frame %i', (frame, expected) => {
    expect(points(new TestStore().put('gdr/video', [0, 1, 2]), frame)).toEqual(expected);
  });

  test('an upper layer alone is no point', () => {
    expect(points(new TestStore().put('layers/video', [1]), 40)).toEqual([0]);
  });

  test('another rendition serves as the reference only where it is compatible', () => {
    expect(points(new TestStore().put('arc/720p', [1]).put('arc/360p', [2]), 70)).toEqual([31, 95]);
    expect(points(new TestStore().put('plain/360p', [1]).put('plain/180p', [2]), 70)).toEqual([95]);
  });
});

describe('at the end of a group', () => {
  const after = (store: TestStore, horizon = Infinity) => spansAfter(store, store.at(0).group, timeOf(64), horizon);

  test('a compatible rendition runs on', () => {
    const spans = after(new TestStore().put('arc/360p', [1]).put('arc/720p', [2]));
    expect(outline(spans)).toEqual([[95, 720, false]]);
    expect(spans[0]).toMatchObject({ isSwitch: true, cause: 'switch' });
  });

  test('any other starts afresh', () => {
    expect(outline(after(new TestStore().put('plain/180p', [1]).put('plain/360p', [2])))).toEqual([[95, 360, true]]);
  });

  test('the old rendition covers the RASL span if it was buffered', () => {
    const spans = after(new TestStore().put('plain/180p', [1, 2]).put('plain/360p', [2]));
    expect(outline(spans)).toEqual([
      [95, 180, false],
      [95, 360, true],
    ]);
    expect([spans[0].from, spans[0].until, spans[1].from].map(frameAt)).toEqual([64, 95, 95]);
  });

  test('a gap is crossed only when what follows is nearly due', () => {
    const store = new TestStore().put('arc/360p', [1, 3]);
    expect(after(store, timeOf(100))).toEqual([]);
    expect(after(store, timeOf(130))).toMatchObject([{ restarts: true, cause: 'gap' }]);
  });

  test('a new timeline starts afresh, though it is adjacent', () => {
    const store = new TestStore().put('arc/360p', [1]).put('arc/360p', [3], { timestampOffset: -timeOf(64) });
    expect(outline(after(store))).toEqual([[95, 360, true]]);
  });
});
