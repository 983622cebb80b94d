import type { CDPSession, Page } from 'playwright-core';

type Send = (method: string) => Promise<any>;

async function heapBytes(send: Send): Promise<number> {
  await send('HeapProfiler.collectGarbage');
  const { usedSize, backingStorageSize } = await send('Runtime.getHeapUsage');
  return usedSize + backingStorageSize;
}

/** Playwright has no session for a worker, so its messages go through the page's. */
async function inWorker(session: CDPSession, targetId: string): Promise<number> {
  const { sessionId } = await session.send('Target.attachToTarget', { targetId, flatten: false });
  let answer: (result: unknown) => void;
  session.on('Target.receivedMessageFromTarget', ({ message }) => {
    const { id, result } = JSON.parse(message);
    if (id) answer(result);
  });
  return heapBytes(async (method) => {
    const result = new Promise((resolve) => (answer = resolve));
    await session.send('Target.sendMessageToTarget', { sessionId, message: JSON.stringify({ id: 1, method }) });
    return result;
  });
}

/** The script heaps and array buffers of a page and of its player worker, which has the store, after a collection. */
export async function heapBytesOf(page: Page): Promise<number> {
  const session = await page.context().newCDPSession(page);
  const { targetInfos } = await session.send('Target.getTargets');
  const player = targetInfos.find(({ type, title }) => type === 'worker' && title === 'vvc-player');
  if (!player && page.workers().length) throw new Error(`No player worker among ${JSON.stringify(targetInfos)}`);
  const bytes =
    (await heapBytes((method) => session.send(method as any))) +
    (player ? await inWorker(session, player.targetId) : 0);
  await session.detach();
  return bytes;
}
