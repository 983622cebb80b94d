/** What a slow machine does without, in the order in which it gives them up. */
export interface Economies {
  readonly omitsFilmGrain: boolean;
  /** Whether pictures that nothing refers to are decoded with less detail. */
  readonly omitsDetail: boolean;
  /** How many sub-layers are dropped. A fraction drops that share of the next sub-layer. */
  readonly thinning: number;
  readonly droppedLayerSets: number;
  /** See `speedCapOf`. */
  readonly speedCap: number;
  /** Whether to jump to the next random-access point when a picture is late, instead of waiting for it. */
  readonly skips: boolean;
}

/** What happened during one short period of steady playback. */
export interface Period {
  seconds: number;
  /** Time during which the decoder was at work. */
  busySeconds: number;
  /** Time during which the clock was held for a late picture, or pictures were being skipped. */
  lateSeconds: number;
  /** The smallest lead of decoding over the clock, in real time. */
  leadSeconds: number;
  decodedSamples: number;
  playbackRate: number;
  /** Luma samples in a second of the rendition that is playing, with all its pictures. */
  sampleRate: number;
  /** What could be given up. */
  hasFilmGrain: boolean;
  maxThinning: number;
  spareLayerSets: number;
}

/** The economies in force, and the history that they are based on. */
export interface Governor extends Economies {
  /** The recent periods. A major step down clears them. */
  readonly periods: readonly Period[];
  readonly calmSeconds: number;
  readonly patience: number;
  readonly secondsSinceStepUp: number;
  /**
   * The highest sample rate that has proved too much. Once the cap could be raised this far, it is lifted altogether.
   */
  readonly excessiveRate: number;
}

/** How many periods a decision is based on. They must span a GOP, because its pictures differ much in cost. */
const HISTORY = 6;
/** One late period can be a hiccup of the page, unless nearly all of it was spent waiting. */
const LATE_PERIODS = 2;
const STARVED = 0.8;
/**
 * Shares of time that the decoder is busy. Above `full` it is overloaded. Below the others, an economy can be undone.
 */
const LOAD = { full: 0.93, roomForPictures: 0.85, roomForDetail: 0.75, roomForAll: 0.6, roomForLayerSet: 0.3 };
/**
 * Thinning increases while the lead is falling towards `short`, and decreases while it is above `ample` and growing.
 */
const LEAD_SECONDS = { short: 0.12, ample: 0.25 };
/**
 * Step sizes for thinning. The top sub-layer is only about a third of the work, so time lost to stalls is scaled up.
 */
const THINNING = { up: 0.125, perLateShare: 1.5, down: 0.0625 };
/** The share of the measured speed that a cap allows, when the cap is lowered and when it is raised. */
const CAP_MARGIN = { down: 0.8, up: 0.9 };
/** Seconds without lateness before a step back up. This doubles whenever a step up is undone within `TRIAL_SECONDS`. */
const PATIENCE = { first: 4, most: 64 };
const TRIAL_SECONDS = 15;

export const AT_FULL_SPEED: Governor = {
  omitsFilmGrain: false,
  omitsDetail: false,
  thinning: 0,
  droppedLayerSets: 0,
  speedCap: Infinity,
  skips: false,
  periods: [],
  calmSeconds: 0,
  patience: PATIENCE.first,
  secondsSinceStepUp: Infinity,
  excessiveRate: 0,
};

const total = (periods: readonly Period[], name: 'seconds' | 'busySeconds' | 'decodedSamples') =>
  periods.reduce((sum, period) => sum + period[name], 0);
const loadOf = (periods: readonly Period[]) => total(periods, 'busySeconds') / total(periods, 'seconds');
/** Luma samples in a second of media that the decoder could get through. */
const capacityOf = (periods: readonly Period[]) =>
  total(periods, 'decodedSamples') / total(periods, 'busySeconds') / periods.at(-1)!.playbackRate || 0;

/**
 * The governor after one more period. Thinning follows the decoder's lead closely, so that it starts before a picture
 * is late. The larger steps wait for repeated lateness, and are taken back one at a time when there is room.
 */
export function govern(before: Governor, period: Period): Governor {
  const { seconds, lateSeconds, leadSeconds, maxThinning } = period;
  const periods = [...before.periods.slice(1 - HISTORY), period];
  const calmSeconds = lateSeconds > 0 ? 0 : before.calmSeconds + seconds;
  const thinning = Math.min(before.thinning, maxThinning);
  const governor = {
    ...before,
    periods,
    calmSeconds,
    thinning,
    secondsSinceStepUp: before.secondsSinceStepUp + seconds,
  };
  const thinnedBy = (step: number) => ({ ...governor, thinning: Math.max(0, Math.min(thinning + step, maxThinning)) });

  const load = loadOf(periods.slice(-2));
  // The lead swings within a GOP, so compare it with that of two periods ago, which is about one GOP.
  const gain = leadSeconds - (periods.at(-3)?.leadSeconds ?? -Infinity);
  const isLosingGround = gain <= 0 && leadSeconds + gain < LEAD_SECONDS.short;
  const isStrained = load > LOAD.full && (lateSeconds > 0 || isLosingGround);
  if (isStrained && period.hasFilmGrain && !governor.omitsFilmGrain) return stepDown(governor, period);
  if (isStrained && maxThinning > 0 && !governor.omitsDetail) {
    // Less detail saves only a tenth of the work, so if pictures are already late, start thinning at once too.
    if (lateSeconds > 0) return govern({ ...before, omitsDetail: true }, period);
    return { ...governor, omitsDetail: true, periods: [] };
  }

  const latePeriods = periods.filter((other) => other.lateSeconds > 0).length;
  if (lateSeconds > STARVED * seconds || (lateSeconds > 0 && latePeriods >= LATE_PERIODS)) {
    if (thinning === maxThinning) return stepDown(governor, period);
    const thinned = thinnedBy(THINNING.up + (THINNING.perLateShare * lateSeconds) / seconds);
    return thinned.thinning === maxThinning ? { ...thinned, periods: [] } : thinned;
  }

  if (isStrained && lateSeconds > 0) return thinnedBy(THINNING.up);
  // Until a picture is actually late, thinning does not go on into a further sub-layer.
  if (isStrained) return thinnedBy(Math.min(THINNING.up, Math.ceil(thinning || 1) - thinning));
  if (calmSeconds < 2 * seconds) return governor;
  const hasRoom = load < LOAD.roomForPictures || (leadSeconds > LEAD_SECONDS.ample && (gain > 0 || load <= LOAD.full));
  const eased = hasRoom ? thinnedBy(-THINNING.down - Math.max(LOAD.roomForPictures - load, 0)) : governor;
  return calmSeconds >= governor.patience ? stepUp(eased) : eased;
}

function stepDown(governor: Governor, { hasFilmGrain, spareLayerSets, sampleRate }: Period): Governor {
  const { droppedLayerSets, speedCap, secondsSinceStepUp } = governor;
  let { patience } = governor;
  if (secondsSinceStepUp < TRIAL_SECONDS) patience = Math.min(2 * patience, PATIENCE.most);
  else if (secondsSinceStepUp < Infinity) patience = PATIENCE.first;
  const next = { ...governor, patience, secondsSinceStepUp: Infinity, periods: [] };
  if (hasFilmGrain && !governor.omitsFilmGrain) return { ...next, omitsFilmGrain: true };
  if (droppedLayerSets < spareLayerSets) return { ...next, droppedLayerSets: droppedLayerSets + 1 };
  return {
    ...next,
    excessiveRate: Math.max(governor.excessiveRate, sampleRate),
    speedCap: Math.min(speedCap, CAP_MARGIN.down * Math.min(capacityOf(governor.periods), sampleRate)),
    // If a cap was already set, the player has had its chance to switch to a smaller rendition.
    skips: speedCap < Infinity,
  };
}

function stepUp(governor: Governor): Governor {
  const { periods, skips, droppedLayerSets, thinning, speedCap, excessiveRate } = governor;
  const [load, cap] = [loadOf(periods), CAP_MARGIN.up * capacityOf(periods)];
  const next = { ...governor, secondsSinceStepUp: 0, calmSeconds: 0, skips: skips && load >= LOAD.roomForAll };
  if (droppedLayerSets > 0 && load < LOAD.roomForLayerSet) return { ...next, droppedLayerSets: droppedLayerSets - 1 };
  if (!thinning && cap > speedCap) return { ...next, speedCap: cap >= excessiveRate ? Infinity : cap };
  const hasEveryPicture = !thinning && !droppedLayerSets;
  if (governor.omitsDetail && hasEveryPicture && load < LOAD.roomForDetail) return { ...next, omitsDetail: false };
  const lacksOnlyGrain = governor.omitsFilmGrain && hasEveryPicture && speedCap === Infinity;
  if (lacksOnlyGrain && load < LOAD.roomForAll) return { ...next, omitsFilmGrain: false };
  return { ...governor, skips: next.skips };
}
