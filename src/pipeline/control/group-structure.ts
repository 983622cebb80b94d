import { attempt } from '../../bitstream/attempt.js';
import { VvcError } from '../../errors.js';
import type { SampleGroup, StoredSample } from '../../mse/sample-group.js';
import { describeStream } from '../../sequence/stream-description.js';

/** With fewer frames a second than this, the picture would lag visibly behind the sound. */
const MIN_FRAME_RATE = 12;

/** The parts of a group that a slow machine can leave out. */
export interface GroupStructure {
  readonly outputLayerSets: number;
  readonly topTemporalId: number;
  /**
   * A picture's place in the order of dropping: 0 is dropped first, then 1, and Infinity never. The order follows the
   * sub-layers. In a stream without sub-layers, the leaves of the GOP's hierarchy have depth 0.
   */
  depthOf(sample: StoredSample): number;
  /** How many of those depths may be dropped. The last may be dropped only in part. */
  readonly maxThinning: number;
  /** Luma samples in a second, with all pictures. */
  readonly sampleRate: number;
}

/** The reordered pictures that are output as soon as they are decoded. In a hierarchy nothing refers to them. */
function leavesOf(samples: readonly StoredSample[]): Set<StoredSample> {
  let latest = -Infinity;
  const isLeaf = ({ time }: StoredSample, i: number) =>
    time < (latest = Math.max(latest, time)) && time < (samples[i + 1]?.time ?? Infinity);
  return new Set(samples.filter(isLeaf));
}

function measure({ samples, head, start, end }: SampleGroup): GroupStructure {
  const temporalIdOf = ({ kind }: StoredSample) => kind?.temporalId ?? 0;
  const topTemporalId = samples.reduce((top, sample) => Math.max(top, temporalIdOf(sample)), 0);
  const leaves = topTemporalId ? undefined : leavesOf(samples);
  const depthOf = (sample: StoredSample) =>
    leaves?.has(sample) ? 0 : temporalIdOf(sample) ? Math.max(topTemporalId - temporalIdOf(sample), 0) : Infinity;

  let maxThinning = 0;
  for (let depth = 0, spare = samples.length - MIN_FRAME_RATE * (end - start); spare > 0; depth++) {
    if (depth >= (leaves?.size ? 1 : topTemporalId)) break;
    const count = samples.filter((sample) => depthOf(sample) === depth).length;
    maxThinning += Math.min(1, spare / count);
    spare -= count;
  }

  const description = attempt(() => describeStream(head.nalUnits));
  const outputLayerSets = description instanceof VvcError ? 1 : (description?.outputLayerSets ?? 1);
  const sampleRate = ((head.kind?.width ?? 0) * (head.kind?.height ?? 0) * samples.length) / (end - start);
  return { outputLayerSets, topTemporalId, depthOf, maxThinning, sampleRate };
}

const known = new WeakMap<SampleGroup, { length: number; structure: GroupStructure }>();

/** The structure of a group, which is only worked out again when the group has grown. */
export function structureOf(group: SampleGroup): GroupStructure {
  const { length } = group.samples;
  if (known.get(group)?.length !== length) known.set(group, { length, structure: measure(group) });
  return known.get(group)!.structure;
}
