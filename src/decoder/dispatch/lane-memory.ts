// Which lanes hold which pictures. A WebAssembly memory never shrinks, so what counts is the most that a lane ever holds.

import type { LaneState, PooledPicture, Work } from './work.js';

/** Any lane may hold this many pictures, since the references alone can be that many. */
const FREE_PICTURES = 8;
/** Beyond that, a lane is full with this many more than its share. A small margin causes copies, so only 4K gets one. */
const spareFor = ({ format }: PooledPicture) => (format.width * format.height > 4_000_000 ? 1 : 2);

/**
 * Lanes that took turns at holding a player's frames would each grow to fit them all. A full lane therefore gets no
 * more of them. At least one other lane is always below its share.
 */
export const isFull = ({ pictures, share }: LaneState, { makes }: Work): boolean =>
  !!makes?.holders && pictures >= Math.max(share + spareFor(makes), FREE_PICTURES);

export function addToLane(picture: PooledPicture, lane: LaneState, lanes: LaneState[]): void {
  picture.lanes.push(lane);
  lane.mostPictures = Math.max(lane.mostPictures, ++lane.pictures);
  const total = lanes.reduce((sum, { pictures }) => sum + pictures, 0);
  for (const each of lanes) each.share = Math.max(each.share, total / lanes.length);
}

function removeFromLane(picture: PooledPicture, lane: LaneState): void {
  picture.lanes.splice(picture.lanes.indexOf(lane), 1);
  lane.pictures--;
  lane.port.send({ type: 'release', key: picture.key });
}

/** Frees a picture that nothing refers to any more. If it is waiting to be drawn, the emptiest of its lanes keeps it. */
export function removeCopies(picture: PooledPicture): void {
  const lanes = [...picture.lanes].sort((a, b) => a.pictures - b.pictures);
  for (const lane of lanes.slice(picture.holders ? 1 : 0)) removeFromLane(picture, lane);
}

/**
 * Before a player's work makes a lane grow, the lane gives up references that another lane has too and that no queued
 * work reads. The oldest go first, as they are the least likely to be copied in again.
 */
export function makeRoomFor({ makes, needs }: Work, lane: LaneState, pictures: Iterable<PooledPicture>): void {
  if (!makes?.holders) return;
  const added = 1 + needs.filter(({ lanes }) => !lanes.includes(lane)).length;
  for (const picture of pictures) {
    if (lane.pictures + added <= lane.mostPictures) return;
    if (!picture.users && picture.lanes.length > 1 && picture.lanes.includes(lane)) removeFromLane(picture, lane);
  }
}
