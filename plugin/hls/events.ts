import type Hls from 'hls.js';
import type { Events, HlsListeners, Level } from 'hls.js';
import { Observable } from 'rxjs';
import { override } from '../../src/compat/override.js';
import { hasVvc } from '../../src/mse/codecs.js';

type Name = keyof typeof Events;
type Data<N extends Name> = Parameters<HlsListeners[(typeof Events)[N] & keyof HlsListeners]>[1];

/** The class comes from the instance, so that this module never loads hls.js itself. */
export const classOf = (hls: Hls) => hls.constructor as typeof Hls;

/** The data of an hls.js event, each time that it is triggered. */
export function on<N extends Name>(hls: Hls, name: N): Observable<Data<N>> {
  const event = classOf(hls).Events[name] as keyof HlsListeners;
  return new Observable((subscriber) => {
    const listener = (_event: unknown, data?: unknown) => subscriber.next(data as Data<N>);
    hls.on(event, listener);
    return () => hls.off(event, listener);
  });
}

type Listener = (event: unknown, data: unknown) => void;

const earlyListeners = new WeakMap<Hls, { listeners: Set<Listener>; restore(): void }>();

function listenEarly(hls: Hls) {
  const listeners = new Set<Listener>();
  const { trigger } = hls;
  const restore = override(hls, {
    trigger(...[event, data]: Parameters<Hls['trigger']>) {
      for (const listener of [...listeners]) listener(event, data);
      return trigger.call(hls, event, data as never);
    },
  });
  return earlyListeners.set(hls, { listeners, restore }).get(hls)!;
}

/** The same, but before hls.js's own listeners have it, so that changes to the data count. */
export function before<N extends Name>(hls: Hls, name: N): Observable<Data<N>> {
  return new Observable((subscriber) => {
    const { listeners, restore } = earlyListeners.get(hls) ?? listenEarly(hls);
    const listener: Listener = (event, data) => event === classOf(hls).Events[name] && subscriber.next(data as Data<N>);
    listeners.add(listener);
    return () => {
      listeners.delete(listener);
      if (listeners.size) return;
      restore();
      earlyListeners.delete(hls);
    };
  });
}

/** Whether a level's CODECS names VVC. */
export const isVvcLevel = (level: Level | undefined): boolean => hasVvc(level?.videoCodec);

/** Whether a level's CODECS names video, and none but the browser's own. */
export const isNativeLevel = (level: Level | undefined): boolean => !!level?.videoCodec && !isVvcLevel(level);
