import type { UpdateStep } from '../compat/source-buffer-update.js';

const RETRY_MILLISECONDS = 250;

/**
 * A step that appends decoded audio, which is far larger than the player expects. A browser may hold only seconds of
 * it, so the step waits until playback has made room.
 */
export const appendWhenRoom = (append: () => void): UpdateStep =>
  function attempt(): Promise<UpdateStep[]> | void {
    try {
      append();
    } catch (error) {
      if ((error as Error).name !== 'QuotaExceededError') throw error;
      return new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS, [attempt]));
    }
  };
