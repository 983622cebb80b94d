import { spsDifferences } from '../sequence/rendition-switch.js';
import { isWithinScalingLimits, type PictureFormat } from '../sequence/resampling.js';
import type { SwitchPoint } from './switch-points.js';

/** Random-access points this near in time, in seconds, are the same picture. */
const SAME_TIME = 0.002;

/** Something that keeps a switch from being seamless. */
export interface Obstacle {
  kind: 'alignment' | 'gdr' | 'sps' | 'ratio' | 'references' | 'aps' | 'collocated' | 'tool';
  message: string;
}

/** Whether a player can switch from one rendition to another and lose no picture. */
export interface SwitchCheck {
  /** How many random-access points the two have in common. */
  points: number;
  /** How many of those are open: later pictures predict across them. */
  openPoints: number;
  /** Each once, however many points it affects. With none, every switch is seamless. */
  obstacles: Obstacle[];
}

/** Judges a switch at every random-access point that two renditions share. */
export function checkSwitch(from: SwitchPoint[], to: SwitchPoint[]): SwitchCheck {
  const pairs = to.flatMap((entry) => {
    const exit = from.find(({ time }) => Math.abs(time - entry.time) < SAME_TIME);
    return exit ? [{ exit, entry }] : [];
  });
  const obstacles = pairs.flatMap(({ exit, entry }) => obstaclesAt(exit, entry));
  if (!pairs.length) {
    obstacles.push({
      kind: 'alignment',
      message: 'They have no random-access point at the same time, after the first',
    });
  }
  return {
    points: pairs.length,
    openPoints: pairs.filter(({ entry }) => entry.references.size).length,
    obstacles: [...new Map(obstacles.map((obstacle) => [obstacle.message, obstacle])).values()],
  };
}

function obstaclesAt(exit: SwitchPoint, entry: SwitchPoint): Obstacle[] {
  const obstacles: Obstacle[] = [];
  const add = (kind: Obstacle['kind'], message: string) => obstacles.push({ kind, message });
  for (const name of entry.adaptationSets) add('aps', `${name} is carried across the switch point`);
  if (!entry.references.size) return obstacles;
  if (entry.nalType === 'GDR') {
    add('gdr', 'The switch point is a GDR picture, so nothing is exact until its recovery point');
    return obstacles;
  }

  const references = [...entry.references].map((distance) => exit.inHand.get(distance));
  if (exit.pocLsb !== entry.pocLsb) add('references', 'The renditions differ in picture order count');
  else if (references.includes(undefined))
    add('references', 'RASL pictures predict from pictures that are no longer held');
  for (const reference of references.filter((format) => !!format)) {
    const fields = spsDifferences(reference.sps, entry.sps);
    if (fields.length)
      add('sps', `The SPS differ in ${fields.map((field) => showField(field, reference, entry)).join(', ')}`);
    if (!isWithinScalingLimits(entry.pps, reference.pps)) {
      const sizes = `${showWindow(reference)} is resampled to ${showWindow(entry)}`;
      add('ratio', `${sizes}, but a reference may be at most 2 times larger or 8 times smaller`);
    }
  }
  if (entry.collocated) add('collocated', 'RASL pictures have a collocated picture from before the switch point');
  for (const tool of entry.unsafeTools)
    add('tool', `RASL pictures use ${tool}, which is unsafe on another rendition's samples`);
  return obstacles;
}

function showField(field: keyof PictureFormat['sps'], { sps: a }: PictureFormat, { sps: b }: PictureFormat): string {
  return typeof a[field] === 'number' ? `${field} (${a[field]}, ${b[field]})` : field;
}

const showWindow = ({ pps }: PictureFormat) => `${pps.CurrPicScalWinWidthL}x${pps.CurrPicScalWinHeightL}`;
