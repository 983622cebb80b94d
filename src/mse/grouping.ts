// Which group a sample belongs to. Segments may be cut anywhere, and come in any order.
import { SampleGroup, type Origin, type StoredSample } from './sample-group.js';
import type { ReadSample } from './sample-reader.js';

/** The last sample's group, and the rendition that the sample was read as. */
export interface Growing {
  group: SampleGroup;
  rendition: string;
}

/** A rendition is unknown, and empty, until its parameter sets have come. */
const mayBeSame = (a: string, b: string) => !a || !b || a === b;

/** Whether `rest` is the continuation of a group that was cut off. */
export const isRestOf = (rest: SampleGroup, group: SampleGroup): boolean =>
  rest !== group && rest.isHeadless && group.endsAt(rest.decodeStart);

/** Whether two groups may still be joined. Until then, the times of the one that lacks its start are uncertain. */
export const mayJoin = (a: SampleGroup, b: SampleGroup): boolean =>
  (a.isHeadless || b.isHeadless) && mayBeSame(a.origin.rendition, b.origin.rendition);

/**
 * Adds a sample to one of `groups`, or to a new group that it appends. A `removed` sample serves only as a reference.
 */
export function groupSample(
  groups: SampleGroup[],
  { nalUnits, presentationTime, duration, kind, rendition, track, ...read }: ReadSample,
  { timestampOffset, appendWindowStart }: Pick<Origin, 'timestampOffset' | 'appendWindowStart'>,
  state: StoredSample['state'],
  growing?: Growing,
): StoredSample {
  const decodeTime = read.decodeTime + timestampOffset;
  const fields = { nalUnits, time: presentationTime + timestampOffset, decodeTime, duration, kind, state };
  const isRest = !kind?.isRandomAccess;
  const carriesOn = isRest && growing?.rendition === rendition && growing.group.leadsTo(decodeTime);

  // The sample may be here already: a picture that a cut split is sent again whole, and a player may reload part of a
  // group.
  const mayHold = (group: SampleGroup) => {
    if (state !== 'buffered') return state === 'removed' && group === growing?.group;
    return (
      mayBeSame(group.origin.rendition, rendition) &&
      (group.isJoined || (isRest ? !carriesOn : group.samples.length === 1))
    );
  };
  for (const group of groups) {
    const known = group.spans(decodeTime) && mayHold(group) && group.renew(fields);
    if (known) return known;
  }
  if (carriesOn) return growing.group.add(fields);

  // After a seek, a player resumes loading where it had stopped, which may be inside a group.
  const isCutOff = (group: SampleGroup) =>
    group.origin.rendition === rendition &&
    group.origin.timestampOffset === timestampOffset &&
    group.endsAt(decodeTime);
  const cutOff = isRest && state !== 'removed' && groups.findLast(isCutOff);
  if (cutOff) return Object.assign(cutOff, { isJoined: true }).add(fields);

  const group = new SampleGroup({ rendition, track, timestampOffset, appendWindowStart }, decodeTime);
  groups.push(group);
  return group.add(fields);
}
