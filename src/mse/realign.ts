import { SAME_TIME } from '../containers/timeline/entry.js';
import { areInOrder } from '../containers/timeline/fit-times.js';
import { AccessUnitClassifier, type AccessUnitKind } from '../sequence/access-unit-kind.js';

/** What it uses of a stored sample. */
interface Realigned {
  readonly nalUnits: readonly Uint8Array[];
  readonly givenTime: number;
  readonly duration: number;
  kind?: AccessUnitKind;
  time: number;
}

/**
 * The timeline cannot check the timestamps of a segment that starts inside a group of pictures, because it has no order
 * counts there. This reads the group again once its start has arrived. If the timestamps then disagree with the output
 * order, the pictures are spaced evenly from the first.
 */
export function realign(samples: readonly Realigned[]): void {
  const classifier = new AccessUnitClassifier();
  for (const sample of samples) {
    const kind = classifier.classify(sample.nalUnits);
    if (kind?.sps) sample.kind = kind;
  }
  if (!samples.every(({ kind }) => kind?.sps)) return;

  const pocOf = ({ kind }: Realigned) => kind!.poc;
  const shown = [...samples].sort((a, b) => pocOf(a) - pocOf(b));
  const stride = shown
    .slice(1)
    .reduce((least, sample, i) => Math.min(least, pocOf(sample) - pocOf(shown[i])), Infinity);
  const [head] = samples;
  const isGood = areInOrder(
    shown.map(({ givenTime }) => givenTime),
    NaN,
  );
  if (isGood || !stride || head.duration < SAME_TIME) return;
  for (const sample of samples) sample.time = head.time + ((pocOf(sample) - pocOf(head)) / stride) * head.duration;
}
