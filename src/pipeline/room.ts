import { asapScheduler, observeOn, Subject, type Observable } from 'rxjs';
import type { Allowance } from './control/messages.js';
import type { State } from './control/state.js';

/** Enough to keep every worker busy, and few enough that a change of layers takes effect soon. */
const maxChunksFor = (workers: number) => (workers > 2 ? Math.min(8 * workers, 32) : 12);
/** With fewer, a player that has the workers nearly to itself could not keep them all at work. */
const MIN_CHUNKS = 4;
/** The frames of all players that are ready to be shown in order take up at most this many luma samples: a GOP of 1080p. */
const QUEUE_SAMPLES = 80_000_000;
/** A frame beyond this size takes over 12 MB, so the queue has only as many as bridge the start of a GOP. */
const LARGE_PICTURE_SAMPLES = 4_000_000;
const largeFramesFor = (workers: number) => 4 * Math.max(workers, 2);

/** What the room knows of a player. */
export type Occupant = Pick<State, 'playback' | 'pictureSize' | 'cursor'> & { element?: { isPlaying: boolean } };

export interface Seat {
  allowance(): Allowance;
  /** To be called when the player's state has changed. */
  update(): void;
  leave(): void;
}

const isStarting = ({ playback: { phase } }: Occupant) => phase === 'approaching' || phase === 'prerolling';

/** Shares the decoder's time and memory among the players of a page. */
export class Room {
  readonly #freed$ = new Subject<void>();
  /** Emits when a player that is waiting for another to start may be able to go ahead. */
  readonly changes$: Observable<void> = this.#freed$.pipe(observeOn(asapScheduler));
  readonly #occupants = new Set<() => Occupant>();

  constructor(private readonly workers = 2) {}

  enter(occupant: () => Occupant): Seat {
    let wasStarting = false;
    this.#occupants.add(occupant);
    return {
      allowance: () => this.#allowanceOf(occupant),
      update: () => {
        const hasStarted = wasStarting && !isStarting(occupant());
        wasStarting = isStarting(occupant());
        if (hasStarted) this.#freed$.next();
      },
      leave: () => {
        this.#occupants.delete(occupant);
        this.#freed$.next();
      },
    };
  }

  /**
   * The workers take the oldest chunk first. So each player gets time in proportion to the samples that it has queued,
   * and one with larger pictures than another has to queue fewer.
   */
  #allowanceOf(occupant: () => Occupant): Allowance {
    const { pictureSize } = occupant();
    let [smallest, allSizes, isOthersTurn] = [pictureSize, pictureSize, false];
    for (const read of this.#occupants) {
      const other = read();
      if (read === occupant || !other.cursor) continue;
      allSizes += other.pictureSize;
      isOthersTurn ||= isStarting(other);
      if (other.element?.isPlaying && other.pictureSize) smallest = Math.min(smallest, other.pictureSize);
    }
    const isLarge = pictureSize > LARGE_PICTURE_SAMPLES;
    return {
      chunks: Math.max(MIN_CHUNKS, Math.round(maxChunksFor(this.workers) * (smallest / pictureSize || 1))),
      frames: Math.min(QUEUE_SAMPLES / allSizes, isLarge ? largeFramesFor(this.workers) : Infinity),
      isAlone: this.#occupants.size === 1,
      isOthersTurn,
    };
  }
}
