import type { VvcError } from '../errors.js';
import type { CodedPicture, OutputStep, Step } from '../sequence/steps.js';
import { referenceIds } from './core/picture-job.js';
import { DamageTracker, faultError, hashError } from './damage.js';
import { chainCostOf } from './dispatch/choose-lane.js';
import { type Dispatcher, nextCommandId } from './dispatch/dispatcher.js';
import { joinPool, leavePool } from './dispatch/shared-pools.js';
import { type Client, PooledPicture } from './dispatch/work.js';
import { HeldSamples, type PlaybackConfig } from './held-samples.js';
import { createFrame, createHeldFrame, describeFrame, type Times } from './output-frame.js';
import { formatOf, type Samples } from './protocol.js';
import type { VvcDecoderStats, VvcFrame } from './types.js';
import { videoFrameInit } from './video-frame-init.js';

/** Where the results of steps go. */
export interface StepListener {
  output(frame: VvcFrame): void;
  damage(error: VvcError, timestamp: number): void;
  fail(error: VvcError): void;
}

/** A place in the order of results. `deliver` is set once the result is there. */
interface Turn {
  deliver?: () => void;
  samples?: Samples;
}

/** Room for more pictures than a stream can have. */
const KEYS_PER_RUNNER = 2 ** 32;
let runners = 0;

/** Has a pool carry out the steps of one sequence, and hands their results on in the order of the steps. */
export class StepRunner implements Client {
  readonly #pool: Dispatcher;
  readonly #keyBase = runners++ * KEYS_PER_RUNNER;
  readonly #pictures = new Map<number, PooledPicture>();
  readonly #damage = new DamageTracker();
  #turns: Turn[] = [];
  #isDelivering = false;
  #lastTimestamp = 0;
  #decodesAtWork = 0;
  #poolTimeAtStart = 0;

  /** The runner keeps `totals` up to date, except for `memoryBytes`. */
  constructor(
    public config: PlaybackConfig,
    private readonly listener: StepListener,
    private readonly totals: VvcDecoderStats,
  ) {
    this.#pool = joinPool(this, { threads: config.threads, baseUrl: config.baseUrl, files: config.files });
  }

  get memoryBytes(): number {
    return this.#pool.memoryBytes;
  }

  /**
   * Starts some steps, and calls `then` after their results and all earlier ones. It never calls `then` synchronously.
   */
  run(steps: Step<Times>[], then: () => void): void {
    for (const step of steps) this.#add(step);
    this.#turns.push({ deliver: then });
    queueMicrotask(() => {
      this.#pool.dispatch();
      this.#deliver();
    });
  }

  /** Drops all work and results. The pool stays up until `leave`. */
  cancel(): void {
    this.#pool.cancel(this);
    for (const picture of this.#pictures.values()) this.#pool.release(picture);
    this.#pictures.clear();
    for (const { samples } of this.#turns.splice(0)) samples?.close();
  }

  leave(): void {
    leavePool(this, this.#pool);
  }

  lose(pictures: PooledPicture[], error: VvcError): void {
    const ids = pictures.map(({ key }) => key - this.#keyBase).filter((id) => id >= 0 && id < KEYS_PER_RUNNER);
    for (const id of ids) this.#damage.mark(id);
    if (ids.length) this.listener.damage(error, this.#lastTimestamp);
  }

  fail(error: VvcError): void {
    this.listener.fail(error);
  }

  #add(step: Step<Times>): void {
    if (step.kind === 'decode') {
      this.#decode(step.picture, step.tag);
    } else if (step.kind === 'generate') {
      this.#pictures.set(step.id, new PooledPicture(this.#keyBase + step.id, formatOf(step), true));
    } else if (step.kind === 'output') {
      this.#output(step);
    } else if (step.kind === 'release') {
      this.#pool.release(this.#pictures.get(step.id)!);
      this.#pictures.delete(step.id);
      this.#turns.push({ deliver: () => this.#damage.forget(step.id) });
    } else if (step.kind === 'damage') {
      this.#turns.push({ deliver: () => this.listener.damage(step.error, step.tag.timestamp) });
    }
  }

  #decode(coded: CodedPicture, { timestamp }: Times): void {
    const picture = this.config.verify ? coded : { ...coded, hash: undefined };
    const makes = new PooledPicture(this.#keyBase + picture.id, formatOf(picture), false);
    this.#pictures.set(picture.id, makes);
    const turn = this.#takeTurn();
    if (!this.#decodesAtWork++) this.#poolTimeAtStart = this.#pool.busyMilliseconds;
    this.#pool.add({
      client: this,
      command: { type: 'decode', commandId: nextCommandId(), keyBase: this.#keyBase, picture },
      needs: referenceIds(picture).map((id) => this.#pictures.get(id)!),
      makes,
      chainCost: chainCostOf(picture),
      done: (reply) => {
        this.#count(reply ? makes.format.width * makes.format.height : 0);
        turn.deliver = () => {
          this.#lastTimestamp = timestamp;
          this.#damage.follow(picture);
          if (reply?.fault) {
            this.#damage.mark(picture.id);
            this.listener.damage(faultError(picture, reply.fault), timestamp);
          } else if (reply?.hashMismatch && !this.#damage.isDamaged(picture.id)) {
            this.listener.damage(hashError(picture), timestamp);
          }
        };
        this.#deliver();
      },
    });
  }

  #count(decodedSamples: number): void {
    const poolTime = this.#pool.busyMilliseconds;
    this.totals.busyMilliseconds += poolTime - this.#poolTimeAtStart;
    this.totals.decodedPictures += decodedSamples ? 1 : 0;
    this.totals.decodedSamples += decodedSamples;
    this.#poolTimeAtStart = poolTime;
    this.#decodesAtWork--;
  }

  #output(step: OutputStep<Times>): void {
    const ids = step.bottomFieldId === undefined ? [step.id] : [step.id, step.bottomFieldId];
    const needs = ids.map((id) => this.#pictures.get(id)!);
    const description = describeFrame(step, needs[0].format);
    const turn = this.#takeTurn();
    const offer = (samples: Samples, frame: VvcFrame) => {
      turn.samples = samples;
      turn.deliver = () => (ids.some((id) => this.#damage.isDamaged(id)) ? frame.close() : this.listener.output(frame));
    };
    if (this.config.holdsSamples) {
      // Results are delivered in order, so the pictures will be decoded by then, and no lane needs a command.
      const samples = new HeldSamples(this.#pool, needs, step.crop, step.grain);
      return offer(samples, createHeldFrame(description, samples));
    }
    const format = this.config.preferVideoFrame ? videoFrameInit(description) : undefined;
    const videoFrame = format && { ...format, timestamp: step.tag.timestamp, duration: step.tag.duration ?? undefined };
    const keys = needs.map(({ key }) => key);
    this.#pool.add({
      client: this,
      command: { type: 'output', commandId: nextCommandId(), keys, crop: step.crop, grain: step.grain, videoFrame },
      needs,
      done: (samples: Samples) => {
        offer(samples, createFrame(description, samples));
        this.#deliver();
      },
    });
  }

  #takeTurn(): Turn {
    const turn = {};
    this.#turns.push(turn);
    return turn;
  }

  #deliver(): void {
    if (this.#isDelivering) return;
    this.#isDelivering = true;
    while (this.#turns[0]?.deliver) {
      try {
        this.#turns.shift()!.deliver!();
      } catch (error) {
        // Rethrow a callback's exception later, so that the caller sees it and the remaining results are still
        // delivered.
        queueMicrotask(() => {
          throw error;
        });
      }
    }
    this.#isDelivering = false;
  }
}
