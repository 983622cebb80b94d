/** Enough to keep every worker busy, and few enough that a change of layers takes effect soon. */
const MAX_CHUNKS = 12;
/** With fewer, a player that has the workers nearly to itself could not keep them all at work. */
const MIN_CHUNKS = 4;

/** Luma samples in a picture of each player that is in motion. */
const pictureSizes = new Map<object, number>();

/** One player's part in the queue of the workers. */
export interface QueueShare {
  /** How many chunks it may have there, now that its pictures have this size. */
  maxChunks(pictureSize: number, isInMotion: boolean): number;
  leave(): void;
}

/**
 * All the players of a page share the workers, which take the oldest chunk first. So each gets time in proportion to
 * the samples that it has queued, and one with larger pictures than another has to queue fewer.
 */
export function joinDecoderQueue(): QueueShare {
  const share: QueueShare = {
    maxChunks(pictureSize, isInMotion) {
      if (isInMotion && pictureSize) pictureSizes.set(share, pictureSize);
      else share.leave();
      const smallest = Math.min(pictureSize, ...pictureSizes.values());
      return Math.max(MIN_CHUNKS, Math.round(MAX_CHUNKS * (smallest / pictureSize || 1)));
    },
    leave: () => void pictureSizes.delete(share),
  };
  return share;
}
