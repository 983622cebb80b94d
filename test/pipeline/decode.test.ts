// What the decoder's answers do to the backlog, for samples that give no frame of their own.
import { expect, test } from 'vitest';
import type { Command, Fact } from '../../src/pipeline/control/messages.js';
import { initialState, withBacklog } from '../../src/pipeline/control/state.js';
import { step } from '../../src/pipeline/control/step.js';
import type { WithheldReason } from '../../src/sequence/types.js';
import { TestStore } from '../mse/samples.js';

function setUp({ isField = false } = {}) {
  let state = initialState(new TestStore(), 0);
  const commands: Command[] = [];
  const tell = (fact: Fact) => {
    const next = step(state, { fact } as any);
    state = next.state;
    commands.push(...next.commands);
  };
  const output = (time: number) => tell({ type: 'frame', frame: { timestamp: time * 1e6 } as any });
  return {
    emitted: () => state.backlog.decoded.map(({ sample, dropReason }) => `${sample.time} ${dropReason ?? 'frame'}`),
    awaited: () => state.backlog.decoding.map(({ sample }) => sample.time),
    feed(time: number, withheld?: WithheldReason) {
      const sample = { time, duration: 1, kind: { sps: { sps_field_seq_flag: isField } } } as any;
      const queued = { sample, span: {} as any, isWanted: true };
      const { sent, chunks, decoding } = state.backlog;
      const owed = { sample, queued, settledAt: sent + 1 + Number(isField) };
      state = withBacklog(state, { sent: sent + 1, chunks: chunks + 1, decoding: [...decoding, owed] });
      tell({ type: 'headers', start: 0, queued, reports: [{ output: !withheld, withheld } as any] });
    },
    /** Ends the oldest chunk, with the frame of a time or with none. */
    finish(time?: number) {
      if (time !== undefined) output(time);
      tell({ type: 'dequeue', chunks: state.backlog.chunks - 1 });
    },
    endStream: () => (state = withBacklog(state, { unread: Infinity })),
    /** Carries out the flush that has been asked for. */
    flush(time: number) {
      const flush = commands.find((command) => command.type === 'flush')!;
      output(time);
      tell({ type: 'flushed', start: flush.start, sent: flush.sent });
    },
  };
}

test('a picture that is not output is never waited for, and only a lost one counts as dropped', () => {
  const { feed, awaited, emitted } = setUp();
  feed(0, 'pic-output-flag');
  feed(1, 'rasl-after-start');
  feed(2, 'gdr-recovering');
  expect([awaited(), emitted()]).toEqual([[], ['1 undecodable', '2 undecodable']]);
});

test('one that is not output does not take the frame of a neighbour with the same time', () => {
  const { feed, finish, emitted } = setUp();
  feed(0, 'pic-output-flag');
  feed(0);
  finish();
  finish(0);
  expect(emitted()).toEqual(['0 frame']);
});

test('a frame that damage has cost is given up when its chunk is done', () => {
  const { feed, finish, awaited, emitted } = setUp();
  [0, 1].forEach((time) => feed(time));
  finish();
  expect([awaited(), emitted()]).toEqual([[1], ['0 undecodable']]);
});

test('a first field waits for the second, which is not missed, and a last lone one is flushed out', () => {
  const { feed, finish, flush, endStream, awaited, emitted } = setUp({ isField: true });
  feed(0);
  finish();
  expect(awaited()).toEqual([0]);
  [1, 2].forEach((time) => feed(time));
  endStream();
  finish(0);
  finish();
  flush(2);
  expect([awaited(), emitted()]).toEqual([[], ['0 frame', '2 frame']]);
});
