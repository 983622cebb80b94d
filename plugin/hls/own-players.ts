import type Hls from 'hls.js';
import { EMPTY, merge, Observable, tap } from 'rxjs';
import { override } from '../../src/compat/override.js';
import { classOf, on } from './events.js';

/** Calls `attach` with each instance that hls.js makes for itself: for an interstitial, and for I-frames. */
export function attachOwnPlayers(hls: Hls, attach: (player: Hls) => void): Observable<unknown> {
  const assets$ = classOf(hls).Events.INTERSTITIAL_ASSET_PLAYER_CREATED
    ? on(hls, 'INTERSTITIAL_ASSET_PLAYER_CREATED')
    : EMPTY;
  const iFrames$ = new Observable(() => {
    const create = hls.createIFramePlayer;
    if (!create) return;
    const createIFramePlayer: typeof create = (config) => {
      const player = create.call(hls, config);
      if (player) attach(player as unknown as Hls);
      return player;
    };
    return override(hls, { createIFramePlayer });
  });
  return merge(assets$.pipe(tap(({ player }) => player.hls && attach(player.hls))), iFrames$);
}
