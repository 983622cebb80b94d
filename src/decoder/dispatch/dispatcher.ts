// Assigns work to lanes. A single lane gets everything in order. Lanes that share no memory each take whole pictures,
// in any order that the references allow. A lane that lacks a reference gets it from the lane that decodes it: whole if
// it is finished, or else band by band, so that two pictures of one chain can overlap.

import { VvcError } from '../../errors.js';
import { failureOf, type LaneStarter, type Reply } from '../protocol.js';
import { chooseLane, isPlaced, overlapsChain } from './choose-lane.js';
import { addToLane, makeRoomFor, removeCopies } from './lane-memory.js';
import type { Client, DecodeWork, OutputWork, PooledPicture, LaneState, Work } from './work.js';

/**
 * How many commands work may run ahead of the oldest waiting one, which bounds the pictures in memory. More than two
 * lanes only find enough to do if they can start on the next GOP.
 */
const lookAheadFor = (lanes: number) => (lanes > 2 ? 128 : 48);
/** After this many crashes with no picture decoded in between, the stream is not the cause, and the pool gives up. */
const MAX_CRASHES_IN_A_ROW = 5;

let lastCommandId = 0;

/** A unique id for a command. */
export const nextCommandId = (): number => ++lastCommandId;

const picturesOf = ({ makes, needs }: Work) => (makes ? [makes, ...needs] : needs);

export class Dispatcher {
  readonly clients = new Set<Client>();
  #lanes: LaneState[] = [];
  #memoryBytes: number[] = [];
  #waiting: Work[] = [];
  readonly #running = new Map<number, Work>();
  readonly #copies = new Map<number, PooledPicture>();
  readonly #pictures = new Set<PooledPicture>();
  #mayHaveNeedless = false;
  #crashesInARow = 0;
  #isClosed = false;
  #busySince = 0;
  #busyMilliseconds = 0;

  constructor(private readonly start: LaneStarter) {
    this.#startLanes();
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  get memoryBytes(): number {
    return this.#memoryBytes.reduce((sum, bytes) => sum + bytes, 0);
  }

  /** Time so far during which any lane was at work. */
  get busyMilliseconds(): number {
    return this.#busyMilliseconds + (this.#running.size ? performance.now() - this.#busySince : 0);
  }

  /** Queues work. Nothing starts until `dispatch`. */
  add(work: Work): void {
    this.#use(picturesOf(work));
    if (work.makes) for (const reference of work.needs) reference.isReference = true;
    this.#waiting.push(work);
  }

  /** Starts an output of finished pictures, ahead of all that waits. */
  startAtOnce(work: OutputWork): void {
    this.#use(work.needs);
    this.#assign(work, chooseLane(this.#lanes, work, true)!);
  }

  /** Keeps the samples of pictures until `letGo`, even if they are released. */
  hold(pictures: PooledPicture[]): void {
    for (const picture of pictures) picture.holders++;
  }

  letGo(pictures: PooledPicture[]): void {
    for (const picture of pictures) if (!--picture.holders && picture.isReleased) this.release(picture);
  }

  /** Frees a picture once no queued work needs it. If a frame is still waiting to be drawn, one copy is kept. */
  release(picture: PooledPicture): void {
    picture.isReleased = true;
    this.#mayHaveNeedless ||= picture.users === 1 && !picture.isFinished;
    if (picture.users) return;
    removeCopies(picture);
    if (!picture.holders) this.#pictures.delete(picture);
  }

  /** Drops a client's work, without calling its callbacks. */
  cancel(client: Client): void {
    const dropped = this.#waiting.filter((work) => work.client === client);
    this.#waiting = this.#waiting.filter((work) => work.client !== client);
    for (const work of dropped) this.#stopUsing(picturesOf(work));
    for (const [commandId, work] of this.#running) {
      if (work.client !== client) continue;
      work.isCancelled = true;
      work.lane!.port.send({ type: 'cancel', commandId });
    }
  }

  close(): void {
    this.#isClosed = true;
    this.#stopLanes();
  }

  /** Gives the lanes all the work that they have room for. */
  dispatch(): void {
    const needless = this.#mayHaveNeedless ? this.#dropNeedless() : [];
    // A lane that is at work first looks for more that needs no copy, which keeps each branch of a GOP on one lane.
    if (this.#lanes.length > 1) this.#assignWaiting(false);
    this.#assignWaiting(true);
    for (const work of needless) work.done();
  }

  #assignWaiting(copiesToBusy: boolean): void {
    const waiting = this.#waiting;
    const lookAhead = lookAheadFor(this.#lanes.length);
    const hasRoom = this.#lanes.some(({ load, port }) => load < port.slots);
    for (let index = 0; index < waiting.length; index++) {
      const work = waiting[index];
      if (work.command.commandId >= waiting[0].command.commandId + lookAhead) return;
      const lane = (work.makes ? hasRoom : isPlaced(work.needs[0])) && chooseLane(this.#lanes, work, copiesToBusy);
      if (!lane) continue;
      waiting.splice(index--, 1);
      this.#assign(work, lane);
    }
  }

  /**
   * Removes pictures that nothing outputs, checks or refers to. Going backwards also finds those that only they refer
   * to.
   */
  #dropNeedless(): DecodeWork[] {
    const needless: DecodeWork[] = [];
    for (let index = this.#waiting.length - 1; index >= 0; index--) {
      const work = this.#waiting[index];
      if (!work.makes?.isReleased || work.makes.users > 1 || work.makes.holders || work.command.picture.hash) continue;
      this.#waiting.splice(index, 1);
      this.#stopUsing(picturesOf(work));
      needless.push(work);
    }
    this.#mayHaveNeedless = false;
    return needless;
  }

  #use(pictures: PooledPicture[]): void {
    for (const picture of pictures) {
      picture.users++;
      this.#pictures.add(picture);
    }
  }

  #stopUsing(pictures: PooledPicture[]): void {
    for (const picture of pictures) {
      picture.users--;
      if (picture.isReleased) this.release(picture);
    }
  }

  #assign(work: Work, lane: LaneState): void {
    if (!this.#running.size) this.#busySince = performance.now();
    this.#running.set(work.command.commandId, work);
    work.lane = lane;
    makeRoomFor(work, lane, this.#pictures);
    for (const picture of work.needs) if (!picture.lanes.includes(lane)) this.#bring(picture, lane);
    if (work.makes) {
      lane.load++;
      if (overlapsChain(work)) lane.chainCost += work.chainCost!;
      addToLane(work.makes, lane, this.#lanes);
      // The stream has been read further by now, and may show that the picture's motion need not be stored.
      if (work.makes.isReleased && !work.makes.isReference) work.command.picture.mayBeReferenced = false;
    }
    lane.port.send(work.command);
  }

  #bring(picture: PooledPicture, to: LaneState): void {
    const { key, format, lanes } = picture;
    if (lanes.length) {
      const copyId = nextCommandId();
      this.#copies.set(copyId, picture);
      this.#use([picture]);
      to.port.send({ type: 'expect', key, format, copyId });
      const lane = this.#lanes.indexOf(to);
      lanes[0].port.send({ type: 'export', commandId: copyId, key, inBands: !picture.isFinished, lane });
    } else {
      to.port.send({ type: 'generate', key, format });
    }
    addToLane(picture, to, this.#lanes);
  }

  #endCopy(copyId: number): void {
    this.#stopUsing([this.#copies.get(copyId)!]);
    this.#copies.delete(copyId);
  }

  #takeRunning(commandId: number): Work {
    const work = this.#running.get(commandId)!;
    this.#busyMilliseconds = this.busyMilliseconds;
    this.#busySince = performance.now();
    this.#running.delete(commandId);
    return work;
  }

  #receive(index: number, reply: Reply): void {
    if (reply.type === 'started') return this.dispatch();
    if (reply.type === 'alive') return;
    if (reply.type === 'exported') return this.#lanes[reply.lane].port.send({ type: 'import', part: reply.part });
    if (reply.type === 'failed') return this.#recover(new VvcError(reply.code, reply.message));
    if (reply.type === 'imported') return this.#endCopy(reply.copyId);

    const work = this.#takeRunning(reply.commandId);
    if (reply.type === 'decoded') {
      work.makes!.isFinished = true;
      work.lane!.load--;
      this.#memoryBytes[index] = reply.memoryBytes;
      this.#crashesInARow = 0;
    }
    this.#stopUsing(picturesOf(work));
    this.dispatch();
    if (reply.type === 'samples' && work.isCancelled) reply.samples.close();
    if (work.isCancelled) return;
    if (work.makes) work.done(reply.type === 'decoded' ? reply : undefined);
    else if (reply.type === 'samples') work.done(reply.samples);
  }

  #startLanes(): void {
    const lanes: LaneState[] = (this.#lanes = []);
    const listen = (index: number) => (reply: Reply) => {
      if (this.#lanes === lanes) this.#receive(index, reply);
      else if (reply.type === 'samples') reply.samples.close();
    };
    try {
      for (const port of this.start(listen))
        lanes.push({ port, load: 0, chainCost: 0, pictures: 0, mostPictures: 0, share: 0 });
    } catch (error) {
      queueMicrotask(() => listen(0)(failureOf(error)));
    }
    this.dispatch();
  }

  #stopLanes(): void {
    for (const { port } of this.#lanes) port.close();
    this.#lanes = [];
    this.#memoryBytes = [];
    for (const picture of this.#pictures) picture.lanes = [];
    this.#stopUsing([...this.#copies.values()]);
    this.#copies.clear();
  }

  /**
   * Replaces the lanes after a crash. The oldest picture in progress is assumed to be the cause, and the rest are
   * redone.
   */
  #recover(error: VvcError): void {
    if (error.code !== 'decoder-crashed' || ++this.#crashesInARow > MAX_CRASHES_IN_A_ROW) return this.#fail(error);
    this.#stopLanes();
    const interrupted = [...this.#running.keys()]
      .sort((a, b) => a - b)
      .map((commandId) => this.#takeRunning(commandId));
    const culprit = interrupted.find((work): work is DecodeWork => !!work.makes);
    if (culprit) culprit.makes.isFinished = true;
    const lost = [...this.#pictures].filter(({ isFinished }) => isFinished);
    for (const work of interrupted) {
      if (work === culprit || work.isCancelled) this.#stopUsing(picturesOf(work));
      else this.#waiting.push(work);
    }
    this.#waiting.sort((a, b) => a.command.commandId - b.command.commandId);
    for (const client of [...this.clients]) client.lose(lost, error);
    if (culprit && !culprit.isCancelled) culprit.done();
    if (!this.#isClosed) this.#startLanes();
  }

  #fail(error: VvcError): void {
    this.close();
    for (const client of [...this.clients]) client.fail(error);
  }
}
