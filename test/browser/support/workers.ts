import type { Page, Worker } from 'playwright-core';
import type { WorkerName } from '../../../src/decoder/workers/open-worker.js';

/** The first of a page's workers that has a name. */
export async function workerNamed(page: Page, name: WorkerName): Promise<Worker> {
  for (const worker of page.workers()) if ((await worker.evaluate('self.name')) === name) return worker;
  throw new Error(`The page has no worker named ${name}`);
}
