import { expect, test } from 'vitest';
import { Outbox } from '../../src/decoder/workers/outbox.js';

function setUp() {
  const postings: [unknown, unknown][] = [];
  const receiver = { postMessage: (messages: unknown, { transfer }: any) => postings.push([messages, transfer]) };
  return { outbox: new Outbox<string>(), receiver, postings };
}

test('messages wait for the receiver, behind those that it is opened with', async () => {
  const { outbox, receiver, postings } = setUp();
  await outbox.post('decode');
  outbox.open(receiver, 'start');
  expect(postings).toEqual([[['start', 'decode'], []]]);
});

test('the messages of one task go in one posting, with all that they transfer', async () => {
  const { outbox, receiver, postings } = setUp();
  const buffers = [new ArrayBuffer(1), new ArrayBuffer(2)];
  outbox.open(receiver);
  outbox.post('a', buffers[0]);
  await outbox.post('b', buffers[1]);
  await outbox.post('c');
  expect(postings).toEqual([
    [['a', 'b'], buffers],
    [['c'], []],
  ]);
});

test('a message that can wait wakes nobody, and keeps its place', async () => {
  const { outbox, receiver, postings } = setUp();
  outbox.open(receiver);
  await outbox.postLater('release');
  expect(postings).toEqual([]);
  outbox.postNow('band');
  expect(postings).toEqual([[['release', 'band'], []]]);
});
