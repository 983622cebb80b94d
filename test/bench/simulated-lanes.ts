// The real dispatcher on virtual time, over lanes that share no memory and only take time.
import { referenceIds } from '../../src/decoder/core/picture-job.js';
import { Dispatcher, nextCommandId } from '../../src/decoder/dispatch/dispatcher.js';
import { PooledPicture } from '../../src/decoder/dispatch/work.js';
import { type Command, formatOf, type Lane, type Reply } from '../../src/decoder/protocol.js';
import type { Step } from '../../src/sequence/steps.js';

/** In milliseconds, on a core of speed 1. */
export interface Costs {
  /** Of each picture, by its id. */
  pictures: Map<number, number>;
  /** Of one frame, into or out of a lane's memory. */
  copy: number;
  message: number;
  /** For each picture, what the browser's other threads do. With no core to spare, that takes time from the workers. */
  beside?: number;
}

class Clock {
  now = 0;
  private readonly events: { at: number; run: () => void }[] = [];

  after(delay: number, run: () => void): void {
    const at = this.now + delay;
    this.events.splice(this.events.findLastIndex((event) => event.at <= at) + 1, 0, { at, run });
  }

  runToEnd(): void {
    for (let event; (event = this.events.shift()); event.run()) this.now = event.at;
  }
}

/** As an engine does, it takes its queue in order, and breaks off for copies. Bands are not modelled. */
class SimulatedLane implements Lane {
  readonly slots = 2;
  private readonly finished = new Set<number>();
  private readonly queue: { needs: number[]; left: number; end(): void }[] = [];
  private readonly copies: { left: number; end(): void }[] = [];
  private readonly expected = new Map<number, number>();
  private isBusy = false;

  constructor(
    private readonly speed: number,
    private readonly world: { clock: Clock; costs: Costs; lanes: SimulatedLane[] },
    private readonly listener: (reply: Reply) => void,
  ) {}

  send(command: Command): void {
    this.world.clock.after(this.world.costs.message, () => (this.accept(command), this.work()));
  }

  close(): void {}

  private reply(reply: object): void {
    this.world.clock.after(this.world.costs.message, () => this.listener(reply as Reply));
  }

  private accept(command: Command): void {
    const { costs, lanes } = this.world;
    if (command.type === 'decode') {
      const { picture, commandId } = command;
      const end = () => (this.finished.add(picture.id), this.reply({ type: 'decoded', commandId, memoryBytes: 0 }));
      this.queue.push({
        needs: referenceIds(picture),
        left: costs.pictures.get(picture.id)! + (costs.beside ?? 0),
        end,
      });
    } else if (command.type === 'output') {
      const end = () => this.reply({ type: 'samples', commandId: command.commandId });
      this.queue.push({ needs: command.keys, left: costs.copy, end });
    } else if (command.type === 'expect') {
      this.expected.set(command.copyId, command.key);
    } else if (command.type === 'export') {
      const part: any = { copyId: command.commandId };
      this.copies.push({ left: costs.copy, end: () => lanes[command.lane].send({ type: 'import', part }) });
    } else if (command.type === 'import') {
      const { copyId } = command.part;
      const end = () => (this.finished.add(this.expected.get(copyId)!), this.reply({ type: 'imported', copyId }));
      this.copies.push({ left: costs.copy, end });
    }
  }

  /** Works for one of the engine's slices of time. */
  private work(): void {
    const list = this.copies.length ? this.copies : this.queue;
    const isReady = list === this.copies || this.queue[0]?.needs.every((key) => this.finished.has(key));
    if (this.isBusy || !isReady) return;
    const [job] = list;
    const part = Math.min(job.left, 2 * this.speed);
    this.isBusy = true;
    this.world.clock.after(part / this.speed, () => {
      this.isBusy = false;
      if ((job.left -= part) <= 0) list.shift()!.end();
      this.work();
    });
  }
}

/**
 * The milliseconds that lanes of these speeds take over the steps of each chunk, when so many chunks are queued at a time,
 * and the most frames that they hold at once.
 */
export function simulate(chunks: Step<unknown>[][], costs: Costs, speeds: number[], queued: number) {
  const world = { clock: new Clock(), costs, lanes: [] as SimulatedLane[] };
  const pool = new Dispatcher(
    (listen) => (world.lanes = speeds.map((it, i) => new SimulatedLane(it, world, listen(i)))),
  );
  const client = { lose() {}, fail() {} };
  const pictures = new Map<number, PooledPicture>();
  /** The work that is left of each chunk that has been queued. They leave the queue in order. */
  const left: number[] = [];
  let [oldest, mostFrames] = [0, 0];

  function add(step: Step<unknown>, index: number): void {
    const done = () => (left[index]--, feed());
    const commandId = step.kind === 'decode' || step.kind === 'output' ? nextCommandId() : 0;
    if (commandId) left[index]++;
    if (step.kind === 'decode') {
      const { picture } = step;
      const makes = new PooledPicture(picture.id, formatOf(picture), false);
      const needs = referenceIds(picture).map((id) => pictures.get(id)!);
      pictures.set(picture.id, makes);
      pool.add({ client, command: { type: 'decode', commandId, keyBase: 0, picture }, needs, makes, done });
    } else if (step.kind === 'output') {
      const command = { type: 'output' as const, commandId, keys: [step.id], crop: step.crop };
      pool.add({ client, command, needs: [pictures.get(step.id)!], done });
    } else if (step.kind === 'release') {
      pool.release(pictures.get(step.id)!);
    }
  }
  function feed(): void {
    while (left[oldest] === 0) oldest++;
    while (left.length < Math.min(oldest + queued, chunks.length)) {
      const index = left.push(0) - 1;
      for (const step of chunks[index]) add(step, index);
    }
    pool.dispatch();
    mostFrames = Math.max(
      mostFrames,
      [...pictures.values()].reduce((sum, { lanes }) => sum + lanes.length, 0),
    );
  }

  feed();
  world.clock.runToEnd();
  if (oldest < chunks.length) throw new Error('The simulation came to a standstill');
  return { milliseconds: world.clock.now, mostFrames };
}
