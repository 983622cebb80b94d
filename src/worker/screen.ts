import { Observable, share } from 'rxjs';

/** A worker gets no animation frames in some browsers, and in others none while the page is blocked or out of view. */
const MILLISECONDS = { patience: 26, withoutFrames: 16 };

/** Emits at each refresh of the screen. A timer fills in for those that the worker is not told of. */
export const screen$ = new Observable<void>((subscriber) => {
  let request: number | undefined;
  let timer: ReturnType<typeof setTimeout>;
  const refresh = (wait: number) => {
    clearTimeout(timer);
    timer = setTimeout(refresh, wait, MILLISECONDS.withoutFrames);
    request ??= globalThis.requestAnimationFrame?.(() => ((request = undefined), refresh(MILLISECONDS.patience)));
    subscriber.next();
  };
  timer = setTimeout(refresh, 0, MILLISECONDS.patience);
  return () => {
    clearTimeout(timer);
    if (request !== undefined) cancelAnimationFrame(request);
  };
}).pipe(share());
