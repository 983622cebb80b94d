import type Hls from 'hls.js';
import type { Level } from 'hls.js';
import { withinCap } from '../../src/shell/speed-cap.js';
import type { FirstCap } from '../adapter/first-cap.js';
import { isNativeLevel, isVvcLevel } from './events.js';
import { bestLevel } from './level-choice.js';
import type { HlsState } from './state.js';

const demandOf = ({ width, height, frameRate, bitrate }: Level) => ({ width, height, frameRate, bandwidth: bitrate });

/** Nothing has been appended yet, so it is enough to load again. */
async function startAgain(hls: Hls, level: number, isCurrent: () => boolean): Promise<void> {
  const isLoading = hls.loadLevel >= 0 && hls.loadingEnabled !== false;
  // hls.js 1.5 does not give the position out.
  const { startPosition } = 'startPosition' in hls ? hls : (Reflect.get(hls, 'streamController') as Hls);
  hls.startLevel = level;
  if (!isLoading) return;
  hls.stopLoad();
  // hls.js hears of its aborted loads a moment later, and would take that for the end of the new ones.
  await new Promise((resolve) => setTimeout(resolve));
  if (!isCurrent()) return;
  hls.nextLoadLevel = level;
  hls.startLoad(startPosition);
}

/**
 * Sets the first cap for a new source, and moves hls.js off a first level that is above it. hls.js goes on loading
 * meanwhile, so where that level fits no time is lost. It must get no media until this has resolved.
 */
export async function settleFirstLevel(
  hls: Hls,
  state: HlsState,
  firstCap: FirstCap,
  signal: AbortSignal,
): Promise<void> {
  const { choice, hasOwnStart } = state;
  const levels = hls.levels.filter(isVvcLevel);
  const mayLeave = choice.yieldsToSpeed && !hasOwnStart;
  if (choice.wanted === 'native' || (levels.length < 2 && !mayLeave)) return firstCap.lift();

  const firstLevel = () => hls.levels[hls.loadLevel >= 0 ? hls.loadLevel : hls.startLevel];
  const first = firstLevel();
  const capping = firstCap.set(levels.map(demandOf), first && demandOf(first));
  if (hasOwnStart || (first === levels[0] && !mayLeave)) return;
  await capping;

  const fits = (level: Level) => isVvcLevel(level) && withinCap(level, firstCap.cap$.value);
  const isCurrent = () => !signal.aborted && hls.levels.includes(levels[0]);
  const isOverruled = !isCurrent() || !hls.autoLevelEnabled;
  if (isOverruled || !levels.includes(firstLevel()) || fits(firstLevel())) return;
  if (levels.some(fits)) return startAgain(hls, bestLevel(hls, fits), isCurrent);
  if (!mayLeave) return startAgain(hls, hls.levels.indexOf(levels[0]), isCurrent);
  choice.obstacle = 'too-slow';
  firstCap.lift();
  return startAgain(hls, bestLevel(hls, isNativeLevel), isCurrent);
}
