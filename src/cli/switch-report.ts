import type { SwitchCheck } from '../analysis/ladder.js';

/** The verdict on switching from one rendition to another, with a line for each obstacle. */
export function describeSwitch(from: string, to: string, { points, openPoints, obstacles }: SwitchCheck): string {
  const verdict = obstacles.length
    ? ['not seamless', ...obstacles.map(({ message }) => `  - ${message}`)].join('\n')
    : `seamless (switch points: ${openPoints} open, ${points - openPoints} closed)`;
  return `${from} -> ${to}: ${verdict}`;
}
