import { map, NEVER, type Observable } from 'rxjs';
import { TestScheduler, type RunHelpers } from 'rxjs/testing';
import { describe, expect, test } from 'vitest';
import type { Command } from '../../src/pipeline/control/messages.js';
import { spansToReach } from '../../src/pipeline/control/random-access.js';
import { loadReferences } from '../../src/pipeline/stages/load-references.js';
import { refreshes } from '../../src/pipeline/stages/observe.js';
import { segment, TestStore } from '../mse/samples.js';

const ELEMENTS = {
  s: { isPlaying: false, visibility: 'page' },
  p: { isPlaying: true, visibility: 'page' },
  w: { isPlaying: true, visibility: 'window' },
  o: { isPlaying: true, visibility: 'out-of-view' },
} as const;

const marbles = (body: (helpers: RunHelpers) => void) => () =>
  new TestScheduler((actual, expected) => expect(actual).toEqual(expected)).run(body);
const asTicks = map(() => 'x');

describe('refreshes', () => {
  test(
    'follow the screen while the element plays, and not while it is paused or unseen',
    marbles(({ hot, expectObservable }) => {
      const screen$ = hot(' -x-x-x-x-x-x-x-x');
      const element$ = hot('s-p---s-p---o---', ELEMENTS);
      expectObservable(refreshes(element$, screen$).pipe(asTicks)).toBe('---x-x---x-x----');
    }),
  );

  test(
    'come from a timer for a picture-in-picture window of a hidden page',
    marbles(({ hot, expectObservable }) => {
      expectObservable(refreshes(hot('w 39ms s', ELEMENTS), NEVER).pipe(asTicks)).toBe('16ms x 15ms x');
    }),
  );
});

describe('loading references', () => {
  const EARLIER = { x: segment('arc/360p', 1) };
  /** For `l`, loads for a leading picture of the second segment, and emits how many groups then lead to it. `r` restarts. */
  const groupsAfter = (marks$: Observable<string>, load$: Observable<any>) => {
    const store = new TestStore().put('arc/360p', [2]);
    const sample = store.at(70);
    const load: Command = { type: 'load-references', sample, group: sample.group, isTarget: true };
    return marks$.pipe(
      map((mark): Command => (mark === 'l' ? load : { type: 'restart' })),
      loadReferences(store, () => load$),
      map(() => String(spansToReach(store, sample, 'seek').length)),
    );
  };

  test(
    'adds the segment before to the store',
    marbles(({ cold, hot, expectObservable }) => {
      expectObservable(groupsAfter(hot('l'), cold('---(x|)', EARLIER))).toBe('---2');
    }),
  );

  test(
    'goes on without a segment that fails or takes too long',
    marbles(({ cold, hot, expectObservable, expectSubscriptions }) => {
      const slow$ = cold('-');
      expectObservable(groupsAfter(hot('l'), cold('--#'))).toBe('--1');
      expectObservable(groupsAfter(hot('l'), slow$)).toBe('5s 1');
      expectSubscriptions(slow$.subscriptions).toBe('^ 4999ms !');
    }),
  );

  test(
    'in a burst of seeks, is cancelled by the next',
    marbles(({ cold, hot, expectObservable, expectSubscriptions }) => {
      const load$ = cold('---(x|)', EARLIER);
      expectObservable(groupsAfter(hot('l-rl-rl'), load$)).toBe('---------2');
      expectSubscriptions(load$.subscriptions).toBe(['^-!', '---^-!', '------^--!']);
    }),
  );
});
