import type Hls from 'hls.js';
import { VvcError } from '../src/errors.js';
import type { AdapterOptions } from '../src/pipeline/types.js';
import { install } from '../src/shell/install.js';
import { attach } from './adapter/attach.js';
import { checkPrefer } from './adapter/codec-choice.js';
import { recover } from './hls/errors.js';
import { classOf, on } from './hls/events.js';
import { attachEveryInstance } from './hls/every-instance.js';
import { attachOwnPlayers } from './hls/own-players.js';
import { HlsState } from './hls/state.js';
import { watchHls } from './hls/watch.js';

/** The settings of `attachHls`. */
export type HlsOptions = AdapterOptions;

const attachments = new WeakMap<Hls, () => void>();

/**
 * Lets an hls.js instance play VVC. Call it before `loadSource`. It returns the function that undoes it, which
 * `hls.destroy()` also does. Given the class, it attaches every instance from then on that has not been attached by
 * itself, for players that make their own.
 */
export function attachHls(hls: Hls | typeof Hls, options: HlsOptions = {}): () => void {
  const isClass = typeof hls === 'function';
  const { prototype, Events } = isClass ? hls : classOf(hls ?? {});
  if (typeof prototype?.loadSource !== 'function' || !Events) {
    throw new VvcError('invalid-call', 'attachHls takes an instance of hls.js, or its class');
  }
  checkPrefer(options.prefer);
  return isClass ? attachClass(hls, options) : attachInstance(hls, options);
}

function attachClass(HlsClass: typeof Hls, options: HlsOptions): () => void {
  const uninstall = install(options);
  const all = attachEveryInstance(HlsClass, (hls) => (attachments.has(hls) ? undefined : attachInstance(hls, options)));
  all.add(uninstall);
  return () => all.unsubscribe();
}

function attachInstance(hls: Hls, options: HlsOptions): () => void {
  const state = new HlsState(hls, options.prefer);
  const detach = attach(
    {
      media: () => state.media$.value,
      choice: state.choice,
      applyCap: (speedCap) => state.speedCap$.next(speedCap),
      host: { recover: (error) => recover(hls, state.choice, error) },
      async startService(signal) {
        const { HlsService } = await import('./hls/service.js');
        return new HlsService(hls, state, signal);
      },
      watch(changed, service) {
        // Only now, so that MSE stays installed in between.
        attachments.get(hls)?.();
        const watching = watchHls(hls, state, service, changed);
        watching.add(attachOwnPlayers(hls, (player) => attachInstance(player, options)));
        watching.add(on(hls, 'DESTROYING').subscribe(() => detach()));
        return () => (attachments.delete(hls), watching.unsubscribe());
      },
    },
    options,
  );
  attachments.set(hls, detach);
  return detach;
}
