import type Hls from 'hls.js';
import type { Level } from 'hls.js';
import { isNativeLevel, isVvcLevel } from './events.js';
import type { HlsState } from './state.js';

/** The best of some levels that the bandwidth allows, else the first. -1 if there is none. */
export function bestLevel(hls: Hls, isCandidate: (level: Level) => boolean): number {
  const isAffordable = (level: Level) => isCandidate(level) && level.bitrate <= hls.bandwidthEstimate;
  return Math.max(hls.levels.findLastIndex(isAffordable), hls.levels.findIndex(isCandidate));
}

/** In a playlist that mixes VVC with other codecs, starts on the kind that is wanted. hls.js then keeps to that codec. */
export function startOnWanted(hls: Hls, state: HlsState): void {
  const { choice } = state;
  const hasVvc = hls.levels.some(isVvcLevel);
  choice.offers = { vvc: choice.offers.vvc || hasVvc, native: hls.levels.some(isNativeLevel) };
  if (choice.offers.vvc && !hasVvc && choice.prefer !== 'native') choice.obstacle = 'failed';
  state.hasOwnStart = (hls.config.startLevel ?? -1) !== -1 || !hls.autoLevelEnabled;
  if (hasVvc && choice.wanted && !state.hasOwnStart)
    hls.startLevel = bestLevel(hls, choice.wanted === 'vvc' ? isVvcLevel : isNativeLevel);
}

/** Takes the VVC levels away and carries on in another codec, if there is one. Says whether there is. */
export function abandonVvc(hls: Hls): boolean {
  const { media } = hls;
  if (!hls.levels.some(isNativeLevel) || !hls.levels.some(isVvcLevel)) return false;
  const wasPlaying = media?.paused === false;
  hls.stopLoad();
  for (let index; (index = hls.levels.findLastIndex(isVvcLevel)) >= 0;) hls.removeLevel(index);
  hls.startLevel = bestLevel(hls, isNativeLevel);
  hls.loadLevel = -1;
  const position = media?.currentTime || -1;
  hls.recoverMediaError();
  hls.startLoad(position);
  if (wasPlaying) media.play().catch(() => {});
  return true;
}
