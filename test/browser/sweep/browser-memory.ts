import { readFileSync } from 'node:fs';
import type { Browser } from 'playwright-core';

function proportionalBytes(pid: number): number {
  try {
    return 1024 * Number(/^Pss:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))?.[1] ?? 0);
  } catch {
    // The process has ended, or this is not Linux.
    return 0;
  }
}

/** Gives a function that measures the memory of all of a Chromium's processes, shared pages counted once. */
export async function memoryMeter(browser: Browser): Promise<() => Promise<number>> {
  const session = await browser.newBrowserCDPSession();
  return async () => {
    const { processInfo } = await session.send('SystemInfo.getProcessInfo');
    return processInfo.reduce((sum, { id }) => sum + proportionalBytes(id), 0);
  };
}
