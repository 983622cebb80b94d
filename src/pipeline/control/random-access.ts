// The player's policy for random access: where decoding starts, and how it gets from one group to the next.
import { EPSILON, type SampleGroup, type StoredSample } from '../../mse/sample-group.js';
import type { SampleStore } from '../../mse/sample-store.js';
import type { RandomAccessEvent } from '../types.js';

type Cause = RandomAccessEvent['cause'];

/** A group to decode. Only its pictures in [from, until) are shown. */
export interface GroupSpan {
  group: SampleGroup;
  from: number;
  until: number;
  /** Whether its CRA or GDR is handled as the start of a sequence, with NoOutputBeforeRecoveryFlag at 1. */
  restarts: boolean;
  cause: Cause;
  /** Set when the rendition changes here. */
  isSwitch?: boolean;
}

/**
 * The spans to decode for a picture, from the latest random-access point that gives it correctly. RASL pictures and
 * those of a GDR's recovery need earlier groups. Without those, the spans reach only the next clean picture.
 */
export function spansToReach(store: SampleStore, target: StoredSample, cause: Cause): GroupSpan[] {
  const groups = [target.group];
  while (!yields(groups[0], target)) {
    const predecessor = store.predecessorOf(groups[0]);
    if (!predecessor) break;
    groups.unshift(predecessor);
  }
  // Every cause but a gap follows a reset, after which the first picture gets NoOutputBeforeRecoveryFlag anyway.
  const opening = { restarts: cause === 'gap', cause };
  const onward = { restarts: false, cause: 'playback' } as const;
  return groups.map((group, i) => ({ group, from: target.time, until: Infinity, ...(i ? onward : opening) }));
}

/** If a picture's references are missing, the group whose predecessor the store lacks. Otherwise undefined. */
export function groupLacking(store: SampleStore, sample: StoredSample): SampleGroup | undefined {
  const [{ group }] = spansToReach(store, sample, 'seek');
  return yields(group, sample) ? undefined : group;
}

/** Whether a picture decodes correctly when decoding starts at a group. */
const yields = (group: SampleGroup, { time }: StoredSample): boolean => group.cleanFrom <= time + EPSILON;

/**
 * What to decode after a group, to show the programme from `time` on. A gap is only crossed to something that starts
 * before `horizon`, as the player may yet fill it.
 */
export function spansAfter(store: SampleStore, previous: SampleGroup, time: number, horizon: number): GroupSpan[] {
  let next = store.sampleAfter(time, previous);
  while (next && !next.group.continues(previous) && next.group.isHeadless && groupLacking(store, next)) {
    next = store.sampleAfter(next.group.end, next.group);
  }
  if (!next) return [];

  const { group } = next;
  const isSwitch = group.origin.rendition !== previous.origin.rendition;
  // The length of the last picture may be a guess, and a little too long.
  const span = { group, from: Math.min(time, next.time), until: Infinity, isSwitch };
  const predecessor = group.dependents.length ? store.predecessorOf(group) : undefined;
  const returnsFromAdvert = group.opensPeriod && !!predecessor && predecessor !== previous;
  if (group.continues(previous) && !returnsFromAdvert)
    return [{ ...span, restarts: false, cause: isSwitch ? 'switch' : 'playback' }];
  if (!group.follows(previous) || returnsFromAdvert) {
    if (next.time >= horizon) return [];
    // After an advert in another codec, the decoder still has the group before the break.
    return predecessor === previous
      ? [{ ...span, restarts: false, cause: 'playback' }]
      : spansToReach(store, next, 'gap');
  }

  // The new rendition's leading pictures cannot be decoded, but the store may still have the old one's for that time.
  const restart: GroupSpan = { ...span, restarts: true, cause: 'switch' };
  const cover = group.dependents.length ? store.successorOf(previous) : undefined;
  if (!cover) return [restart];
  const until = Math.min(group.cleanFrom, cover.end);
  return [
    { group: cover, from: time, until, restarts: false, cause: 'playback' },
    { ...restart, from: until },
  ];
}

/** The first clean picture of the first random-access point that lies in a stretch of time. */
export function nextCleanSample(store: SampleStore, from: number, until: number): StoredSample | undefined {
  for (
    let next = store.sampleAfter(from);
    next && next.time < until;
    next = store.sampleAfter(next.group.end, next.group)
  ) {
    const { head, cleanFrom } = next.group;
    const clean = head.time >= from && cleanFrom < until ? store.sampleAt(cleanFrom) : undefined;
    if (clean && clean.time >= from) return clean;
  }
}
