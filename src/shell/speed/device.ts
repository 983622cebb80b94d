// The page's estimate of the machine's decoding speed, and the measurements that update it.
import {
  BehaviorSubject,
  bufferCount,
  filter,
  firstValueFrom,
  map,
  merge,
  type Observable,
  type Subscription,
} from 'rxjs';
import { defaultBrowserThreads } from '../../decoder/platform/threads.js';
import type { FromPlayer, Played } from '../../pipeline/protocol.js';
import type { InstallOptions } from '../../pipeline/types.js';
import { openPlayer } from '../player-link.js';
import { memorise, recall } from './memory.js';
import { judge, learn, NOTHING_KNOWN, speedByCalibration, type Demand, type Knowledge } from './model.js';

/** How long a calibration may take, including the download of the decoder. */
const CALIBRATION_PATIENCE_MILLISECONDS = 10_000;
/** Three seconds span a GOP, whose pictures differ much in cost. */
const PERIODS = 6;

/** The machine's decoding speed with a given number of threads. */
export class Device {
  readonly known$ = new BehaviorSubject<Knowledge>(NOTHING_KNOWN);
  #options: InstallOptions = {};
  #installation?: AbortSignal;
  #since = Date.now();
  #calibration?: Promise<void>;

  constructor(private readonly threads: number) {}

  /** Aborting `installation` ends any calibration. */
  use(options: InstallOptions, installation = this.#installation): this {
    const startsRemembering = options.remember && !this.#options.remember;
    [this.#options, this.#installation] = [options, installation];
    if (!startsRemembering) return this;
    const entry = this.known$.value === NOTHING_KNOWN ? recall(this.#setUp) : undefined;
    this.#since = entry?.since ?? this.#since;
    if (entry) this.known$.next(entry);
    else if (this.known$.value !== NOTHING_KNOWN) this.#know(this.known$.value);
    return this;
  }

  /** Answers as soon as the calibration has got far enough, and starts that if need be. Undefined if it fails. */
  async keepsUpWith(demand: Demand): Promise<boolean | undefined> {
    const verdict = judge(demand, this.known$.value);
    if (verdict !== undefined) return verdict;
    this.#calibration ??= this.#calibrate().finally(() => (this.#calibration = undefined));
    const verdicts$ = this.known$.pipe(
      map((known) => judge(demand, known)),
      filter((verdict) => verdict !== undefined),
    );
    return firstValueFrom(
      merge(
        verdicts$,
        this.#calibration.then(() => undefined),
      ),
    );
  }

  /** Corrects the estimate from the playback of one source. */
  learnFrom(played$: Observable<Played>): Subscription {
    const isOneSize = (periods: Played[]) => periods.every((each) => each.pictureSamples === periods[0].pictureSamples);
    return played$
      .pipe(
        bufferCount(PERIODS, PERIODS / 3),
        filter((periods) => periods.length === PERIODS && isOneSize(periods)),
      )
      .subscribe((periods) => this.#know(learn(this.known$.value, periods)));
  }

  get #setUp(): string {
    return `${this.threads} ${!!globalThis.crossOriginIsolated} ${navigator.userAgent}`;
  }

  #know(known: Knowledge): void {
    this.known$.next(known);
    if (this.#options.remember) memorise(this.#setUp, { ...known, since: this.#since });
  }

  #calibrate(): Promise<void> {
    return new Promise((resolve) => {
      if (this.#installation?.aborted) return resolve();
      const run = new AbortController();
      const end = () => (run.abort(), clearTimeout(patience), resolve());
      const patience = setTimeout(end, CALIBRATION_PATIENCE_MILLISECONDS);
      const cores = navigator.hardwareConcurrency || 1;
      const machine = { threads: this.threads, cores, isShared: !!globalThis.crossOriginIsolated };
      const hear = (told: FromPlayer) => {
        if (told.type !== 'calibration') return end();
        const known = this.known$.value;
        const speed = speedByCalibration(told.work, machine);
        // Other load on the machine can only slow a pass down, so keep the best.
        const calibrated = Math.max(known.calibrated, speed);
        if (told.isLast || calibrated > known.calibrated)
          this.#know({ ...known, calibrated, isCalibrated: told.isLast });
        if (told.isLast) end();
      };
      this.#installation?.addEventListener('abort', end, { signal: run.signal });
      openPlayer(this.#options, run.signal, hear, 'calibration');
    });
  }
}

const devices = new Map<number, Device>();

export function deviceFor(options: InstallOptions, installation?: AbortSignal): Device {
  const threads = options.threads ?? defaultBrowserThreads();
  if (!devices.has(threads)) devices.set(threads, new Device(threads));
  return devices.get(threads)!.use(options, installation);
}
