import type Hls from 'hls.js';
import type { Level } from 'hls.js';
import { combineLatest, merge, Observable, startWith } from 'rxjs';
import { inherited, override, setInherited } from '../../src/compat/override.js';
import { withinCap } from '../../src/shell/speed-cap.js';
import { isNativeLevel, isVvcLevel, on } from './events.js';
import { bestLevel } from './level-choice.js';
import type { HlsState } from './state.js';

const UNCAPPED = -1;

/** The highest level up to which every VVC level is within a cap. The first VVC level is always allowed. */
function highestWithin(levels: Level[], cap: number): number {
  const first = levels.findIndex(isVvcLevel);
  const tooLarge = levels.findIndex((level, index) => index > first && isVvcLevel(level) && !withinCap(level, cap));
  return tooLarge < 0 ? UNCAPPED : tooLarge - 1;
}

/**
 * Keeps automatic level choice within the decoding speed, while subscribed. The page's own `autoLevelCapping` and
 * `capLevelToPlayerSize` still apply if they are lower. Once playback has fallen behind, it switches to another codec
 * if there is one, unless the page prefers VVC.
 */
export function capLevels(hls: Hls, { speedCap$, choice }: HlsState, firstCap$: Observable<number>): Observable<never> {
  return new Observable((subscriber) => {
    let theirs = hls.autoLevelCapping;
    let ours = UNCAPPED;
    const apply = () => {
      const lower = theirs === UNCAPPED || ours === UNCAPPED ? Math.max(theirs, ours) : Math.min(theirs, ours);
      setInherited(hls, 'autoLevelCapping', lower);
    };
    const restore = override(hls, {
      get autoLevelCapping() {
        return inherited(hls, 'autoLevelCapping');
      },
      set autoLevelCapping(index) {
        theirs = index;
        apply();
      },
    });

    let measured = Infinity;
    const follow = (cap: number, firstCap: number) => {
      const native = choice.yieldsToSpeed && cap < Infinity ? bestLevel(hls, isNativeLevel) : -1;
      const isInVvc = !isNativeLevel(hls.levels[hls.loadLevel]);
      const index = native < 0 ? highestWithin(hls.levels, isInVvc ? Math.min(cap, firstCap) : cap) : UNCAPPED;
      const leavesVvc = native >= 0 && isVvcLevel(hls.levels[hls.loadLevel]);
      const replacesBuffer = cap !== measured && (index !== ours || leavesVvc);
      measured = cap;
      if (index !== ours) {
        ours = index;
        apply();
      }
      if (!replacesBuffer || !hls.autoLevelEnabled || !hls.media) return;
      if (leavesVvc) [choice.obstacle, hls.nextLoadLevel] = ['too-slow', native];
      // The buffer may hold half a minute of the wrong level. This replaces it from the next fragment on.
      hls.nextLevel = -1;
    };
    // hls.js forgets the cap with its source. A cap is an index, which only means something for the present levels.
    subscriber.add(on(hls, 'MANIFEST_LOADING').subscribe(() => (theirs = ours = UNCAPPED)));
    const levels$ = merge(on(hls, 'LEVELS_UPDATED'), on(hls, 'LEVEL_SWITCHING')).pipe(startWith(undefined));
    subscriber.add(combineLatest([speedCap$, firstCap$, levels$]).subscribe(([cap, first]) => follow(cap, first)));
    return () => {
      ours = UNCAPPED;
      apply();
      restore();
    };
  });
}
