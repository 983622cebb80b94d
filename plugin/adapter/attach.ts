import { combineLatest, of, Subscription } from 'rxjs';
import { VvcError } from '../../src/errors.js';
import { noteElement } from '../../src/mse/element-finder.js';
import type { InstallOptions } from '../../src/pipeline/types.js';
import { registerHost } from '../../src/shell/host.js';
import { install } from '../../src/shell/install.js';
import { speedCapOf } from '../../src/shell/speed-cap.js';
import type { Adapter, OnNeed, Service } from './adapter.js';

/** Starts the service on demand. If that fails, the next call to `need` tries again. */
function onNeed<Started extends Service>(adapter: Adapter<Started>, signal: AbortSignal, onStart: () => void) {
  let starting: Promise<Started | undefined> | undefined;
  const start = () =>
    adapter.startService(signal).then(
      (started) => {
        if (signal.aborted) return undefined;
        service.started = started;
        onStart();
        return started;
      },
      (cause) => {
        if (signal.aborted) return undefined;
        starting = undefined;
        if (cause instanceof VvcError) throw cause;
        throw new VvcError('load-failed', `The code that plays VVC could not be loaded: ${cause?.message}`, { cause });
      },
    );
  const service = { started: undefined as Started | undefined, need: () => (starting ??= start()) };
  return service satisfies OnNeed<Started>;
}

/** Installs VVC support and runs an adapter, until the returned function is called. */
export function attach<Started extends Service>(adapter: Adapter<Started>, options?: InstallOptions): () => void {
  const uninstall = install(options);
  const lifetime = new AbortController();
  const service = onNeed(adapter, lifetime.signal, follow);
  let hosting = Subscription.EMPTY;

  function follow(): void {
    hosting.unsubscribe();
    const media = !lifetime.signal.aborted && adapter.media();
    if (!media) return;
    const { started } = service;
    noteElement(media);
    hosting = new Subscription(
      registerHost(media, { reasonFor: adapter.choice.reasonFor, ...adapter.host, ...started?.host }),
    );
    const caps$ = combineLatest([speedCapOf(media), started?.firstCap$ ?? of(Infinity)]);
    hosting.add(
      caps$.subscribe(([cap, first]) => started?.leaveIfAbove?.(cap) || adapter.applyCap(Math.min(cap, first))),
    );
  }
  const unwatch = adapter.watch(follow, service);
  follow();

  return () => {
    if (lifetime.signal.aborted) return;
    lifetime.abort();
    unwatch();
    hosting.unsubscribe();
    adapter.applyCap(Infinity);
    uninstall();
  };
}

/** Calls `listener` before a player is destroyed, for players that have no such event. */
export function beforeDestroy<Result>(player: { destroy(): Result }, listener: () => void): void {
  const { destroy } = player;
  player.destroy = () => {
    listener();
    return destroy.call(player);
  };
}
