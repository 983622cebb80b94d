import { Fault, Progress } from '../../../build/core-layout.js';
import {
  type Command,
  type DecodeCommand,
  failureOf,
  formatOf,
  type FrameFormat,
  type OutputCommand,
  type Reply,
} from '../protocol.js';
import { Copies } from './copies.js';
import { allocated, type Core, type CoreExports, type CoreMemory } from './exports.js';
import { PlaneLease, StoredFrame } from './frame-store.js';
import { withGrain } from './grain.js';
import { pictureJobBytes, referenceIds, writePicture } from './picture-job.js';
import { StructWriter } from './structs.js';

/** The longest that the engine works before it lets its thread handle messages. One task may overrun this. */
const SLICE_MILLISECONDS = 2;
/** How long it waits when no task is ready. This is short, because a message may bring more work. */
const WAIT_MILLISECONDS = 2;
const HEARTBEAT_MILLISECONDS = 1000;

/** A picture that the core is working on. */
interface Job {
  command: DecodeCommand;
  address: number;
  /** The block that holds its structs and slice data. */
  block: number;
  frame: StoredFrame;
}

/** Carries out commands on one memory, sharing the tasks with any helper threads on that memory. */
export class Engine {
  readonly #core: CoreExports;
  readonly #memory: CoreMemory;
  readonly #copies = new Copies((reply) => this.reply(reply));
  readonly #frames = new Map<number, StoredFrame>();
  readonly #queue: (Job | OutputCommand)[] = [];
  #serial = 0;
  #lastHeartbeat = 0;
  #isScheduled = false;
  #lacksParts = false;
  #isClosed = false;

  /** `defer` runs a function after the events that are waiting on this thread. */
  constructor(
    private readonly instance: Core,
    private readonly reply: (reply: Reply) => void,
    private readonly defer: (work: () => void) => void,
  ) {
    this.#core = instance.exports;
    this.#memory = instance.memory;
  }

  /** Whether it is blocked until another engine sends more of a picture. */
  get lacksParts(): boolean {
    return this.#lacksParts;
  }

  send(command: Command): void {
    this.#lacksParts = false;
    this.#guard(() => this.#accept(command));
    this.#schedule();
  }

  /** Stops work and releases the helper threads. Planes that are still leased stay readable. */
  close(): void {
    this.#isClosed = true;
    if (this.instance.helpers) this.#core.close();
  }

  /**
   * Runs a step that may trap. The reply is sent outside the `try`, so that a listener's exception is not taken for a
   * crash.
   */
  #guard(step: () => Reply | undefined): void {
    if (this.#isClosed) return;
    let reply;
    try {
      reply = step();
    } catch (error) {
      this.close();
      return this.defer(() => this.reply(failureOf(error)));
    }
    if (reply) this.reply(reply);
  }

  #accept(command: Command): Reply | undefined {
    switch (command.type) {
      case 'decode':
        this.#queue.push(this.#submit(command));
        break;
      case 'output':
        if (command.drawRequest && this.#canOutput(command)) return this.#output(command);
        this.#queue.push(command);
        break;
      case 'cancel':
        for (const job of this.#queue) {
          if ('command' in job && job.command.commandId === command.commandId) this.#core.cancel(job.address);
        }
        break;
      case 'export':
        this.#copies.export(command, this.#frame(command.key));
        break;
      case 'generate':
        this.#core.generateFrame(this.#createFrame(command.key, command.format).address);
        break;
      case 'expect':
        this.#copies.expect(command.copyId, this.#createFrame(command.key, command.format));
        break;
      case 'import':
        this.#copies.import(command.part);
        break;
      case 'release':
        this.#frame(command.key).letGo();
        this.#frames.delete(command.key);
    }
  }

  #frame(key: number): StoredFrame {
    return this.#frames.get(key)!;
  }

  #createFrame(key: number, format: FrameFormat): StoredFrame {
    const frame = new StoredFrame(this.#core, this.#memory, format);
    this.#frames.set(key, frame);
    return frame;
  }

  #submit(command: DecodeCommand): Job {
    const { picture, keyBase } = command;
    const frame = this.#createFrame(keyBase + picture.id, formatOf(picture));
    const ids = referenceIds(picture);
    const referenceFrames = ids.map((id) => this.#frame(keyBase + id).address);
    const bytes = pictureJobBytes(picture);
    const block = allocated(this.#core.tryAllocate(bytes));
    const writer = new StructWriter(this.#memory.buffer, block, bytes);
    const frames = { frame: frame.address, referenceIds: ids, referenceFrames };
    const address = this.#core.submit(writePicture(writer, picture, frames, ++this.#serial));
    return { command, address, block, frame };
  }

  #schedule(): void {
    if (this.#isScheduled || this.#isClosed || this.#lacksParts || !this.#queue.length) return;
    this.#isScheduled = true;
    this.defer(() => {
      this.#isScheduled = false;
      try {
        this.#guard(() => this.#work());
      } finally {
        this.#schedule();
      }
    });
  }

  /** Works on the head of the queue for one slice of time, or until there is a reply to give. */
  #work(): Reply | undefined {
    const [head] = this.#queue;
    if (!('command' in head)) return this.#outputNext(head);
    for (const start = performance.now(); ;) {
      const { helpers } = this.instance;
      const result = this.#core.advance(helpers ? WAIT_MILLISECONDS : 0);
      this.#copies.sendFinishedParts();
      if (result >= 0) return this.#finish(head, result);
      this.#lacksParts = result === Progress.Waited && !helpers;
      if (result === Progress.Waited) return;
      const now = performance.now();
      if (now - this.#lastHeartbeat > HEARTBEAT_MILLISECONDS) {
        this.#lastHeartbeat = now;
        return { type: 'alive' };
      }
      if (now - start > SLICE_MILLISECONDS) return;
    }
  }

  #canOutput({ keys }: OutputCommand): boolean {
    return keys.every((key) => this.#frame(key).isFinished);
  }

  #outputNext(head: OutputCommand): Reply | undefined {
    this.#lacksParts = !this.#canOutput(head);
    if (!this.#lacksParts) return this.#output(this.#queue.shift() as OutputCommand);
  }

  #output({ commandId, keys, crop, grain, drawRequest }: OutputCommand): Reply {
    const fields = keys.map((key) => this.#frame(key));
    const copies = grain && fields.map((field, parity) => withGrain(field, { ...grain, poc: grain.poc + parity }));
    const samples = new PlaneLease(copies ?? fields, crop, !!drawRequest);
    for (const copy of copies ?? []) copy.letGo();
    return { type: 'samples', commandId, samples };
  }

  #finish({ command: { commandId, picture }, block, frame }: Job, fault: number): Reply {
    this.#queue.shift();
    this.#core.free(block);
    const hashMismatch = fault === Fault.None && picture.hash && !frame.matches(picture.hash);
    return { type: 'decoded', commandId, fault, hashMismatch, memoryBytes: this.#memory.buffer.byteLength };
  }
}
