// What a page costs Chromium, read from outside it.
import type { Page } from 'playwright-core';
import type { TestServer } from '../../browser/support/server.js';

/** In seconds. */
export interface Cost {
  elapsed: number;
  /** On a core: all of the browser's processes, and the page's thread alone. */
  browser: number;
  thread: number;
  /** With a task under way on the page's thread, which includes waiting for a core. */
  busy: number;
}

export async function costOf<T>(page: Page, action: () => Promise<T>): Promise<Cost & { result: T }> {
  const [browser, tab] = await Promise.all([
    page.context().browser()!.newBrowserCDPSession(),
    page.context().newCDPSession(page),
  ]);
  await tab.send('Performance.enable');
  const read = async () => {
    const [{ processInfo }, { metrics }] = await Promise.all([
      browser.send('SystemInfo.getProcessInfo'),
      tab.send('Performance.getMetrics'),
    ]);
    const processes = new Map(processInfo.map(({ id, cpuTime }) => [id, cpuTime]));
    return { processes, metric: (key: string) => metrics.find(({ name }) => name === key)!.value };
  };
  const before = await read();
  const result = await action();
  const after = await read();
  await Promise.all([browser.detach(), tab.detach()]);
  const gain = (key: string) => after.metric(key) - before.metric(key);
  return {
    result,
    elapsed: gain('Timestamp'),
    // Process by process, since that of an earlier page may end meanwhile.
    browser: [...after.processes].reduce((sum, [id, time]) => sum + time - (before.processes.get(id) ?? 0), 0),
    thread: gain('ThreadTime'),
    busy: gain('TaskDuration'),
  };
}

const NOTE_MEMORIES = `if (!globalThis.memories) {
  globalThis.memories = [];
  WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
    construct: (Memory, [limits]) => {
      const memory = new Memory(limits);
      memories.push(new WeakRef(memory));
      return memory;
    },
  });
}
`;

/** Has each of our scripts note the memories that it makes. `stats$` would tell too, but only of a player that plays. */
export function noteMemories(server: TestServer): void {
  server.on(/^\/dist\/.*\.js$/, { transform: (script) => NOTE_MEMORIES + script });
}

/** The WebAssembly memory of a page and all its workers, after `noteMemories`. */
export async function memoryBytesOf(page: Page): Promise<number> {
  const sum = '(globalThis.memories ?? []).reduce((sum, memory) => sum + (memory.deref()?.buffer.byteLength ?? 0), 0)';
  // A worker that has just ended holds nothing.
  const inWorkers = page.workers().map((worker) => worker.evaluate<number>(sum).catch(() => 0));
  return (await Promise.all([page.evaluate<number>(sum), ...inWorkers])).reduce((sum, bytes) => sum + bytes);
}
