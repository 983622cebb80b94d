import type Hls from 'hls.js';
import { Subscription } from 'rxjs';
import { override } from '../../src/compat/override.js';
import { classOf, on } from './events.js';

/** Attaches each instance that hls.js makes for itself, for an interstitial or for I-frames, until unsubscribed. */
export function attachOwnPlayers(hls: Hls, attach: (player: Hls) => () => void): Subscription {
  const all = new Subscription();
  const add = (player: Hls | null | undefined) => {
    if (!player) return;
    const own = new Subscription(attach(player));
    own.add(on(player, 'DESTROYING').subscribe(() => own.unsubscribe()));
    all.add(own);
  };
  if (classOf(hls).Events.INTERSTITIAL_ASSET_PLAYER_CREATED)
    all.add(on(hls, 'INTERSTITIAL_ASSET_PLAYER_CREATED').subscribe(({ player }) => add(player.hls)));
  const create = hls.createIFramePlayer;
  const createIFramePlayer: typeof create = (config) => {
    const player = create.call(hls, config);
    add(player as Hls | null);
    return player;
  };
  if ('createIFramePlayer' in hls) all.add(override(hls, { createIFramePlayer }));
  return all;
}
