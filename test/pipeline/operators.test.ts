import { map, switchMap, type Observable } from 'rxjs';
import { TestScheduler, type RunHelpers } from 'rxjs/testing';
import { describe, expect, test } from 'vitest';
import { loadReferences } from '../../src/pipeline/references.js';
import { randomAccess } from '../../src/pipeline/stages/random-access.js';
import { whileSeen, type Start } from '../../src/pipeline/starts.js';
import { registerHost } from '../../src/shell/host.js';
import { lasting } from '../../src/shell/steer-clock.js';
import { refreshes, type Visibility } from '../../src/pipeline/ticks.js';
import { segment, TestStore } from '../mse/samples.js';

const VISIBILITIES: Record<string, Visibility> = { p: 'page', w: 'window', n: 'none' };
const STARTS: Record<string, Start> = { a: 'start', s: 'seek', c: 'catch-up', r: 'hidden' };
const BOOLEANS = { t: true, f: false };

const marbles = (body: (helpers: RunHelpers) => void) => () =>
  new TestScheduler((actual, expected) => expect(actual).toEqual(expected)).run(body);
const asTicks = map(() => 'x');

describe('starts', () => {
  test(
    'come from the start, from seeks and from a stale picture',
    marbles(({ hot, expectObservable }) => {
      const starts$ = whileSeen(hot('p-------', VISIBILITIES), hot('--s-s-c-', STARTS));
      expectObservable(starts$).toBe('a-s-s-c-', STARTS);
    }),
  );

  test(
    'rest while nobody looks, whatever seeks there are, and then catch up',
    marbles(({ hot, expectObservable }) => {
      const starts$ = whileSeen(hot('p-w-n---p--', VISIBILITIES), hot('---s--s---s', STARTS));
      expectObservable(starts$).toBe('a--sr---c-s', STARTS);
    }),
  );
});

describe('refreshes', () => {
  test(
    'follow the screen while the element plays, and not while it is paused or unseen',
    marbles(({ hot, expectObservable }) => {
      const screen$ = hot('          -x-x-x-x-x-x-x-x');
      const isPlaying$ = hot('       f-t---f-t-------', BOOLEANS);
      const visibility$ = hot('        p-----------n---', VISIBILITIES);
      expectObservable(refreshes(screen$, isPlaying$, visibility$).pipe(asTicks)).toBe('---x-x---x-x----');
    }),
  );

  test(
    'come from a timer for a picture-in-picture window of a hidden page',
    marbles(({ hot, expectObservable }) => {
      const ticks$ = refreshes(hot('-x'), hot('t 39ms f', BOOLEANS), hot('w', VISIBILITIES));
      expectObservable(ticks$.pipe(asTicks)).toBe('16ms x 15ms x');
    }),
  );
});

describe('random access', () => {
  const EARLIER = { x: segment('arc/360p', 1) };
  /** Emits how many groups lead to a frame of the second segment. */
  const groupsFor = (frame: number, load$: Observable<unknown>) => {
    const store = new TestStore().put('arc/360p', [2]);
    const video = {} as any;
    registerHost(video, { loadReferences: () => load$ as any });
    return loadReferences(store.at(frame), { store, video } as any).pipe(
      map(() => store.at(frame)),
      randomAccess('seek', { store }),
      map(({ length }) => String(length)),
    );
  };

  test(
    'loads the segment before for a leading picture, and for no other',
    marbles(({ cold, expectObservable }) => {
      expectObservable(groupsFor(70, cold('---(x|)', EARLIER))).toBe('---(2|)');
      expectObservable(groupsFor(100, cold('---(x|)', EARLIER))).toBe('(1|)');
    }),
  );

  test(
    'goes on without a segment that fails or takes too long',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const slow$ = cold('-');
      expectObservable(groupsFor(70, cold('--#'))).toBe('--(1|)');
      expectObservable(groupsFor(70, slow$)).toBe('5s (1|)');
      expectSubscriptions(slow$.subscriptions).toBe('^ 4999ms !');
    }),
  );

  test(
    'in a burst of seeks, is cancelled by the next',
    marbles(({ cold, hot, expectObservable, expectSubscriptions }) => {
      const load$ = cold('---(x|)', EARLIER);
      expectObservable(hot('x----x-x-x').pipe(switchMap(() => groupsFor(70, load$)))).toBe('---2--------2');
      expectSubscriptions(load$.subscriptions).toBe(['^--!', '-----^-!', '-------^-!', '---------^--!']);
    }),
  );
});

test(
  'only a hold without a break counts as lasting',
  marbles(({ hot, expectObservable }) => {
    expectObservable(lasting(hot('t--f-t-t---f---', BOOLEANS), 5).pipe(asTicks)).toBe('----------x');
  }),
);
