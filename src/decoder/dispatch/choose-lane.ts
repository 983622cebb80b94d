// Which lane should take a piece of work, when lanes share no memory and each reference that one lacks costs a copy.

import type { CodedPicture } from '../../sequence/steps.js';
import { isFull } from './lane-memory.js';
import type { LaneState, PooledPicture, Work } from './work.js';

/** A picture follows its reference by two rows of CTUs, so with fewer than this there is little to overlap. */
const MIN_CHAINED_ROWS = 4;
/** One byte of slice data adds about as much decoding time as this many luma samples do. */
const SAMPLES_PER_BYTE = 200;

/**
 * A low-delay stream is one chain: each picture predicts from the one just before it, and from none that follows.
 * This gives a guess at the cost of a picture that is such a link.
 */
export function chainCostOf({ id, poc, pps, slices }: CodedPicture): number | undefined {
  const references = slices.flatMap((slice) => slice.references.flat());
  const isLink = references.some((it) => it.id === id - 1) && references.every((it) => it.poc <= poc);
  if (!isLink || pps.PicHeightInCtbsY < MIN_CHAINED_ROWS) return;
  const bytes = slices.reduce((sum, { data }) => sum + data.length, 0);
  return pps.pps_pic_width_in_luma_samples * pps.pps_pic_height_in_luma_samples + SAMPLES_PER_BYTE * bytes;
}

/** Whether a picture is finished, or has been assigned to a lane. */
export const isPlaced = ({ lanes, isFinished }: PooledPicture): boolean => isFinished || lanes.length > 0;

/**
 * Lanes take turns along a chain. Pictures differ in cost, so the next goes to the lane that has had the least work.
 */
function laneForLink(lanes: LaneState[], { needs }: Work): LaneState | undefined {
  const lane = lanes.reduce((best, other) => (other.chainCost < best.chainCost ? other : best));
  const room = lanes.reduce((sum, { port, load }) => sum + port.slots - load, 0);
  if (room <= 0 || !needs.every(isPlaced)) return;
  return lane;
}

/** Whether the work is a link of a chain with an unfinished reference. This never happens while decoding keeps up. */
export const overlapsChain = (work: Work): boolean =>
  !!work.makes && !!work.chainCost && work.needs.some(({ isFinished }) => !isFinished);

/**
 * Picks the least loaded of the lanes that could start the work, and among those the one that needs the fewest copies.
 */
export function chooseLane(lanes: LaneState[], work: Work, copiesToBusy: boolean): LaneState | undefined {
  lanes = lanes.filter((lane) => !isFull(lane, work) && !(work.makes && lane.port.isLoading));
  if (lanes.length && overlapsChain(work)) return laneForLink(lanes, work);
  const { needs, makes } = work;
  let best;
  let bestCost = Infinity;
  for (const lane of lanes) {
    if (makes && lane.load >= lane.port.slots) continue;
    const copyCost = copiesToBusy || !lane.load ? 1 : Infinity;
    let cost = makes ? lane.load * (needs.length + 1) : 0;
    for (const picture of needs) {
      // Output is best left to the lane that decodes the picture, since a copy is finished later.
      if (picture.lanes.includes(lane)) cost += makes || picture.lanes[0] === lane ? 0 : 0.5;
      else cost += picture.isFinished ? copyCost : Infinity;
    }
    if (cost < bestCost) [best, bestCost] = [lane, cost];
  }
  return best;
}
