import type Hls from 'hls.js';
import type { Level } from 'hls.js';
import { Observable } from 'rxjs';
import { inherited, override, setInherited } from '../../src/compat/override.js';
import { withinCap } from '../../src/shell/speed-cap.js';
import { isNativeLevel, isVvcLevel } from './events.js';
import { bestLevel } from './level-choice.js';

const UNCAPPED = -1;

/** The index of the highest level to which all VVC levels are within a cap, but no lower than the first of them. */
function highestWithin(levels: Level[], cap: number): number {
  const first = levels.findIndex(isVvcLevel);
  const tooLarge = levels.findIndex((level, index) => index > first && isVvcLevel(level) && !withinCap(level, cap));
  return tooLarge < 0 ? UNCAPPED : tooLarge - 1;
}

/**
 * Keeps automatic level choice within the decoding speed while subscribed. The page's own `autoLevelCapping`, and that
 * of `capLevelToPlayerSize`, still hold where they are lower. With `fallsBack`, another codec is the first resort.
 */
export function capLevels(hls: Hls, cap$: Observable<number>, fallsBack: boolean): Observable<never> {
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

    const follow = (cap: number) => {
      const native = fallsBack && cap < Infinity ? bestLevel(hls, isNativeLevel) : -1;
      const index = native < 0 ? highestWithin(hls.levels, cap) : UNCAPPED;
      const leavesVvc = native >= 0 && isVvcLevel(hls.levels[hls.loadLevel]);
      if (index === ours && !leavesVvc) return;
      ours = index;
      apply();
      if (!hls.autoLevelEnabled || !hls.media) return;
      if (leavesVvc) hls.nextLoadLevel = native;
      // The buffer may hold half a minute of the wrong level. This replaces it from the next fragment on.
      hls.nextLevel = -1;
    };
    subscriber.add(cap$.subscribe(follow));
    return () => {
      ours = UNCAPPED;
      apply();
      restore();
    };
  });
}
