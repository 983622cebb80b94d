import {
  asapScheduler,
  catchError,
  concat,
  EMPTY,
  filter,
  fromEvent,
  ignoreElements,
  interval,
  map,
  merge,
  NEVER,
  Observable,
  observeOn,
  of,
  startWith,
  switchMap,
  takeUntil,
  tap,
  timer,
} from 'rxjs';
import { VvcError } from '../errors.js';
import type { StoredSample } from '../mse/sample-group.js';
import type { SourceFault, VvcSourceBuffer } from '../mse/vvc-source-buffer.js';
import { failElement } from './element-error.js';
import { portsOf, type Ports } from './output.js';
import { Playback, type Parts } from './playback.js';
import { legsToReach, yields } from './random-access.js';
import { lasting, requests, run, ticks, type Audience, type Request } from './timing.js';

const STATS_MILLISECONDS = 500;
/** A shorter hold of the clock is not worth a spinner. */
const LONG_HOLD_MILLISECONDS = 700;

const on = (target: EventTarget, ...types: string[]) => merge(...types.map((type) => fromEvent(target, type)));

/** Plays a VVC source on its element for as long as it is subscribed. The subscription owns all that it starts. */
export function play(source: VvcSourceBuffer, parts: Parts): Observable<never> {
  return new Observable((subscriber) => {
    const lifetime = new AbortController();
    const ports = portsOf(source.video);
    const playback = new Playback(source, ports, parts, lifetime.signal);
    subscriber.add(pipeline(source, playback, ports).subscribe(subscriber));
    subscriber.add(() => lifetime.abort());
  });
}

function pipeline(source: VvcSourceBuffer, playback: Playback, ports: Ports): Observable<never> {
  const { video, store } = source;
  const page = video.ownerDocument;

  // What the element and the page do.
  const audience$ = merge(
    on(page, 'visibilitychange'),
    on(video, 'enterpictureinpicture', 'leavepictureinpicture'),
  ).pipe(
    startWith(undefined),
    map((): Audience => (!page.hidden ? 'page' : page.pictureInPictureElement ? 'window' : 'none')),
  );
  const isPlaying$ = on(video, 'play', 'pause', 'ended', 'seeking').pipe(
    startWith(undefined),
    map(() => playback.isPlaying),
  );
  const seek$ = fromEvent(video, 'seeking', { capture: true }).pipe(filter(() => !playback.keepsRunForSeek()));
  const elementChange$ = merge(on(video, 'timeupdate', 'play', 'pause', 'resize'), playback.gate.browserReady$);

  // What the page chooses. Its calls may come from a listener of ours, so they wait for that to return.
  const layers$ = ports.layers$.pipe(
    observeOn(asapScheduler),
    tap((selection) => playback.select(selection)),
  );

  // A picture that needs the segment before its own gets it from the player's adapter, if there is one.
  const loadReferences = (target: StoredSample) => {
    const [{ group }] = legsToReach(store, target, 'seek');
    if (yields(group, target) || !ports.loadEarlierSegment) return EMPTY;
    return ports.loadEarlierSegment(group.head.time).pipe(tap((samples) => store.addReferences(samples, group)));
  };

  // Each start, seek or return to view is a run, which cancels the one before it.
  const runFor = (request: Request) =>
    request === 'rest'
      ? EMPTY
      : run({
          find: () => playback.findTarget(),
          retry$: merge(store.changes$, elementChange$),
          complete: loadReferences,
          start: (target) => playback.startRun(target, request),
        });
  const runs$ = requests(audience$, seek$, playback.stale$.pipe(observeOn(asapScheduler))).pipe(
    switchMap((request) => (playback.prepare(request), runFor(request))),
  );

  // Decoding only runs ahead once the picture that the clock waited for has gone to the screen.
  const released$ = playback.gate.isHeld$.pipe(switchMap((isHeld) => (isHeld ? EMPTY : timer(0))));

  // Whatever frees a slot, fills one or moves the clock lets playback take a step.
  const steps$ = merge(
    store.changes$.pipe(tap(() => playback.review())),
    on(playback.decoder, 'dequeue'),
    elementChange$,
    released$,
    layers$,
    runs$,
  ).pipe(tap(() => playback.step()));
  const refreshes$ = ticks(isPlaying$, audience$).pipe(tap(() => playback.step(true)));

  const longHolds$ = lasting(playback.gate.isHeld$, LONG_HOLD_MILLISECONDS).pipe(tap(() => playback.gate.prolong()));
  const stats$ = interval(STATS_MILLISECONDS).pipe(tap(() => ports.stats$.next(playback.measure())));

  const warnings$ = source.warnings$.pipe(
    observeOn(asapScheduler),
    tap((warning) => ports.warn(warning)),
  );

  // Damage is only reported. An error, whoever raises it, ends all the work above.
  const faults$ = merge(
    source.faults$,
    playback.failure$.pipe(map(asFailure)),
    merge(steps$, refreshes$, longHolds$, stats$, warnings$).pipe(
      ignoreElements(),
      catchError((error) => of(asFailure(error))),
    ),
  ).pipe(
    observeOn(asapScheduler),
    tap(({ type, error }) => {
      if (type === 'error') failElement(video, error);
      else ports.events$.next({ type, time: video.currentTime, error });
    }),
  );
  const error$ = ports.events$.pipe(
    filter(({ type }) => type === 'error'),
    tap(() => playback.halt()),
  );
  return concat(faults$.pipe(takeUntil(error$), ignoreElements()), NEVER);
}

function asFailure(cause: unknown): SourceFault {
  const error =
    cause instanceof VvcError ? cause : new VvcError('decoder-crashed', `Playback failed: ${cause}`, { cause });
  return { type: 'error', error };
}
