// What the commands that write pictures check of their arguments.
import { fstatSync, statSync } from 'node:fs';
import { usageError } from './arguments.js';

/** Seconds, from a number of them or from a clock time such as 1:02:03.5. */
export function timeFlag(name: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^(\d+(\.\d*)?|\.\d+|\d+(:[0-5]?\d){1,2}(\.\d+)?)$/.test(text)) {
    return text.split(':').reduce((seconds, part) => 60 * seconds + Number(part), 0);
  }
  throw usageError(`--${name} takes seconds or a time such as 1:02:03.5, not "${text}"`);
}

/** WebVTT counts in milliseconds. */
const LEAST_INTERVAL = 0.001;

/** The seconds from one preview to the next. */
export function intervalFlag(name: string, text: string | undefined): number | undefined {
  const seconds = timeFlag(name, text);
  if (seconds! < LEAST_INTERVAL) throw usageError(`--${name} takes at least ${LEAST_INTERVAL} seconds`);
  return seconds;
}

/** "-" is standard input for the first, and standard output for the second. */
export function isSameFile(...paths: [string, string]): boolean {
  try {
    const [a, b] = paths.map((path, i) =>
      path === '-' ? fstatSync(i, { bigint: true }) : statSync(path, { bigint: true }),
    );
    return a.isFile() && a.dev === b.dev && a.ino === b.ino;
  } catch {
    return false;
  }
}
