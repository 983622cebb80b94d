import { expect, test } from 'vitest';
import { hasVvc, replaceVvc, vvcCodecOf } from '../../src/mse/codecs.js';
import { spanToEvict } from '../../src/mse/eviction.js';
import { frameAt, frameOf, segment, TestStore, timeOf } from './samples.js';

const heightAt = (store: TestStore, frame: number) => store.at(frame)?.kind?.height;

test('samples are found by presentation time, to the microsecond that browsers keep', () => {
  const store = new TestStore().put('arc/360p', [1, 2]);
  for (let frame = 0; frame < 128; frame++) {
    expect(frameOf(store.sampleAt(Math.floor(1e6 * timeOf(frame)) / 1e6))).toBe(frame);
    expect(frameOf(store.sampleAt(timeOf(frame + 0.9)))).toBe(frame);
  }
  expect(store.sampleAt(timeOf(128.1))).toBeUndefined();
});

test('a group knows from when it is clean', () => {
  const arc = new TestStore().put('arc/360p', [1, 2]);
  const gdr = new TestStore().put('gdr/video', [0, 1]);
  const groups = [arc.at(0), arc.at(64), gdr.at(0), gdr.at(32)].map(({ group }) => group);
  expect(groups.map(({ cleanFrom }) => frameAt(cleanFrom))).toEqual([0, 95, 0, 41]);
  expect(groups.map(({ dependents }) => dependents.length)).toEqual([0, 31, 0, 9]);
});

test('an append replaces what it overlaps, and nothing else', () => {
  const store = new TestStore().put('arc/360p', [1, 2, 3]).put('arc/720p', [2]);
  expect([63, 64, 127, 128].map((frame) => heightAt(store, frame))).toEqual([360, 720, 720, 360]);
});

test('the offset moves samples, and the window trims them', () => {
  const placement = { timestampOffset: 10, appendWindowStart: 10.5, appendWindowEnd: 11 };
  const store = new TestStore().put('arc/360p', [1], placement);
  expect([314, 315, 329, 330].map((frame) => heightAt(store, frame))).toEqual([undefined, 360, 360, undefined]);
});

test('`remove` takes the samples that start in its span', () => {
  const store = new TestStore().put('arc/360p', [1]);
  store.remove(timeOf(10), timeOf(20));
  expect([9, 10, 19, 20].map((frame) => heightAt(store, frame))).toEqual([360, undefined, undefined, 360]);
});

test('a removed group stays only while it is near the playhead or a buffered one refers to it', () => {
  const store = Object.assign(new TestStore(), { playhead: 100 }).put('arc/360p', [1, 2, 3]);
  const [first, second, third] = [0, 64, 128].map((frame) => store.at(frame).group);
  store.remove(0, timeOf(128));
  expect(store.predecessorOf(third)).toBe(second);
  expect(store.bytes).toBe(second.bytes + third.bytes);
  expect(first.isBuffered).toBe(false);
  store.remove(0, Infinity);
  expect(store.bytes).toBe(0);
});

test('appending the same segment again and again does not grow the store', () => {
  const store = new TestStore().put('arc/360p', [1]);
  const { bytes } = store;
  expect(store.put('arc/360p', [1, 1, 1]).bytes).toBe(bytes);
});

test('references never become buffered', () => {
  const store = new TestStore().put('arc/360p', [3], { timestampOffset: 5 });
  const { group } = store.at(150 + 128);
  store.addReferences(segment('arc/360p', 2), group);
  expect(frameAt(store.predecessorOf(group)!.start)).toBe(150 + 64);
  expect(store.at(150 + 127)).toBeUndefined();
});

test('eviction keeps 30 s behind the playhead, less when the buffer is half full, and spares the last append', () => {
  const FULL = 200e6;
  expect(spanToEvict([[0, 60]], 33, 58, 1e6)).toBeUndefined();
  expect(spanToEvict([[0, 60]], 40, 58, 1e6)).toEqual([0, 10]);
  expect(spanToEvict([[0, 60]], 33, 58, FULL)).toEqual([0, 31]);
  expect(spanToEvict([[0, 4]], 500, 2, 1e6)).toBeUndefined();
  const apart: [number, number][] = [
    [0, 10],
    [200, 260],
  ];
  expect(spanToEvict(apart, 1, 8, FULL)).toEqual([200, 260]);
  expect(spanToEvict(apart, 1, 258, FULL)).toBeUndefined();
});

test('VVC is recognised in the MIME types that players write', () => {
  expect(vvcCodecOf('video/mp4;codecs=mp4a.40.2,vvi1')).toBe('vvi1');
  expect(vvcCodecOf('Video/MP4; profiles="a"; codecs="vvc1.1.L51.CQA, mp4a.40.2"')).toBe('vvc1.1.L51.CQA');
  expect(['audio/mp4;codecs=vvc1', 'video/mp4', 'video/mp4;codecs=vvc12'].map(vvcCodecOf)).toEqual(
    Array(3).fill(undefined),
  );
  expect(replaceVvc('video/mp4;codecs=opus,vvc1', 'vp09')).toBe('video/mp4; codecs="vp09,opus"');
  expect([undefined, 'avc1.42c01e', 'avc1.42c01e, vvc1.1.L51'].map(hasVvc)).toEqual([false, false, true]);
});
