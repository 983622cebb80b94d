// Keeps free frames whole. On the heap, smaller blocks would nibble at them until no frame fits, and memory would creep
// up a frame at a time. Only the host's thread makes frames, so the list needs no lock.

import { capacityOf, free, tryAllocate } from './heap';
import { markBlock } from './shadow';

/** A spare starts with the address of the next. */
const LINK_BYTES: usize = 16;
/** Holds the address of the first. */
const HEAD = memory.data(4, 4);

/** The link to the smallest spare that is large enough, or 0. */
function findFit(bytes: usize): usize {
  let best: usize = 0;
  for (let link = HEAD; load<usize>(link); link = load<usize>(link)) {
    const capacity = capacityOf(load<usize>(link));
    if (capacity >= bytes && (!best || capacity < capacityOf(load<usize>(best)))) best = link;
  }
  return best;
}

function unlink(link: usize): usize {
  const spare = load<usize>(link);
  store<usize>(link, load<usize>(spare));
  return spare;
}

/** As `tryAllocate`. Spares that are all too small go back to the heap. */
export function takeBlock(bytes: usize): usize {
  const link = findFit(bytes);
  if (!link) {
    while (load<usize>(HEAD)) free(unlink(HEAD));
    return tryAllocate(bytes);
  }
  const block = unlink(link);
  markBlock(block, bytes, true);
  return block;
}

/** Gives back what `takeBlock` returned. */
export function returnBlock(block: usize): void {
  markBlock(block + LINK_BYTES, capacityOf(block) - LINK_BYTES, false);
  store<usize>(block, load<usize>(HEAD));
  store<usize>(HEAD, block);
}
