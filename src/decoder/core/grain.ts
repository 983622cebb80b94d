import type { PictureGrain } from '../../sequence/steps.js';
import { allocated } from './exports.js';
import { StoredFrame } from './frame-store.js';

const TABLE_ENTRIES = 256;

/**
 * A copy of a frame with film grain, which the caller must release. The original may be a reference, so it is
 * unchanged.
 */
export function withGrain(source: StoredFrame, { model, poc }: PictureGrain): StoredFrame {
  const { core, memory, format } = source;
  const target = new StoredFrame(core, memory, format);
  const table = allocated(core.tryAllocate(4 * TABLE_ENTRIES));
  const [from, to] = [source, target].map((frame) => frame.areas({ left: 0, top: 0, ...format }));
  model.components.forEach((intensities, cIdx) => {
    const { address, stride, width, height } = from[cIdx];
    if (!intensities) return core.packPlane(to[cIdx].address, stride, address, stride, width, height, false);
    new Int32Array(memory.buffer, table, TABLE_ENTRIES).set(intensities);
    core.addGrain(target.address, source.address, cIdx, table, model.log2ScaleFactor, poc);
  });
  core.free(table);
  return target;
}
