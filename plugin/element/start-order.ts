// Opening a source takes work on the page's thread. In a feed, the clip that is to play must not queue behind the rest.
import type { Demand } from './demand.js';
import { nextEvent } from './next-event.js';

/** The browser may refuse to play, and a server may be slow. */
const MAX_WAIT_MILLISECONDS = 1000;

/** One for each element that is about to play. */
const starts = new Set<Promise<unknown>>();

const sleep = (milliseconds?: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Lets an element that is to play go at once. One that only preloads metadata waits for those to start. */
export async function takeTurn(video: HTMLVideoElement, demand: Demand, signal: AbortSignal): Promise<void> {
  if (video.autoplay || !video.paused) {
    const moved = nextEvent(video, ['timeupdate', 'error'], signal).catch(() => {});
    const start: Promise<unknown> = Promise.race([moved, sleep(MAX_WAIT_MILLISECONDS)]).then(() =>
      starts.delete(start),
    );
    starts.add(start);
  } else if (!demand.isForAll) {
    // By the next task, the elements that were added together with this one have registered their starts.
    await sleep();
    await Promise.race([Promise.all(starts), demand.forAll]);
  }
}
