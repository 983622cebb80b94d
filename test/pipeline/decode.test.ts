// The decode stage alone, on samples that give no frame of their own.
import { Subject } from 'rxjs';
import { expect, test } from 'vitest';
import { Backlog } from '../../src/pipeline/backlog.js';
import type { CodedPicture } from '../../src/pipeline/pictures.js';
import { decode } from '../../src/pipeline/stages/decode.js';
import type { WithheldReason } from '../../src/sequence/types.js';

function setUp({ isField = false } = {}) {
  const [pictures$, frames$, dequeue$] = [new Subject<CodedPicture>(), new Subject(), new Subject<void>()];
  const backlog = new Backlog();
  const emitted: string[] = [];
  let withheld: WithheldReason | undefined;
  let onFlush = () => {};
  const decoder = {
    frames$,
    dequeue$,
    queueSize: 0,
    restart() {},
    decode: () => (decoder.queueSize++, [{ output: !withheld, withheld }]),
    flush: async () => onFlush(),
  };
  pictures$
    .pipe(decode({ decoder: decoder as any, backlog, report() {} }))
    .subscribe(({ sample, dropReason }) => emitted.push(`${sample.time} ${dropReason ?? 'frame'}`));
  const output = (time: number) => frames$.next({ timestamp: time * 1e6 });
  return {
    backlog,
    emitted,
    awaited: () => backlog.value.decoding.map(({ time }) => time),
    feed(time: number, reason?: WithheldReason) {
      withheld = reason;
      const sample = { time, duration: 1, kind: { sps: { sps_field_seq_flag: isField } } };
      pictures$.next({ sample, span: {}, isWanted: true } as any);
    },
    /** Ends the oldest chunk, with the frame of a time or with none. */
    finish(time?: number) {
      if (time !== undefined) output(time);
      decoder.queueSize--;
      dequeue$.next();
    },
    flushGives: (time: number) => (onFlush = () => output(time)),
  };
}

test('a picture that is not output is never waited for, and only a lost one counts as dropped', () => {
  const { feed, awaited, emitted } = setUp();
  feed(0, 'pic-output-flag');
  feed(1, 'rasl-after-start');
  feed(2, 'gdr-recovering');
  expect([awaited(), emitted]).toEqual([[], ['1 undecodable', '2 undecodable']]);
});

test('one that is not output does not take the frame of a neighbour with the same time', () => {
  const { feed, finish, emitted } = setUp();
  feed(0, 'pic-output-flag');
  feed(0);
  finish();
  finish(0);
  expect(emitted).toEqual(['0 frame']);
});

test('a frame that damage has cost is given up when its chunk is done', () => {
  const { feed, finish, awaited, emitted } = setUp();
  [0, 1].forEach((time) => feed(time));
  finish();
  expect([awaited(), emitted]).toEqual([[1], ['0 undecodable']]);
});

test('a first field waits for the second, which is not missed, and a last lone one is flushed out', async () => {
  const { feed, finish, flushGives, backlog, awaited, emitted } = setUp({ isField: true });
  feed(0);
  finish();
  expect(awaited()).toEqual([0]);
  [1, 2].forEach((time) => feed(time));
  backlog.set({ unread: Infinity });
  flushGives(2);
  finish(0);
  finish();
  await Promise.resolve();
  expect([awaited(), emitted]).toEqual([[], ['0 frame', '2 frame']]);
});
