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
import { BufferPool } from './buffer-pool.js';
import { allocated, type CoreExports, instantiate } from './exports.js';
import { PlaneLease, StoredFrame } from './frame-store.js';
import { withGrain } from './grain.js';
import { pictureJobBytes, referenceIds, writePicture } from './picture-job.js';
import { StructWriter } from './structs.js';

/** The longest that the engine keeps its thread from other messages, give or take one task. */
const SLICE_MILLISECONDS = 2;
/** With no task ready it is back sooner, as a message may bring more. */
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
  readonly buffers = new BufferPool();
  readonly core: CoreExports;
  readonly #frames = new Map<number, StoredFrame>();
  readonly #queue: (Job | OutputCommand)[] = [];
  #serial = 0;
  #lastHeartbeat = 0;
  #isScheduled = false;
  #isClosed = false;

  /** `defer` runs a function after the events that are waiting on this thread. */
  constructor(
    module: WebAssembly.Module,
    private readonly memory: WebAssembly.Memory,
    private readonly reply: (reply: Reply) => void,
    private readonly defer: (work: () => void) => void,
  ) {
    this.core = instantiate(module, memory);
  }

  send(command: Command): void {
    this.#guard(() => this.#accept(command));
    this.#schedule();
  }

  /** Stops work and sends the helper threads home. Planes that are out on lease stay readable. */
  close(): void {
    this.#isClosed = true;
    this.core.close();
  }

  /** Runs a step that may trap, and gives its reply outside the guard, where a listener's exception is not ours. */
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
        if (command.drawRequest) return this.#output(command);
        this.#queue.push(command);
        break;
      case 'cancel':
        for (const job of this.#queue) {
          if ('command' in job && job.command.commandId === command.commandId) this.core.cancel(job.address);
        }
        break;
      case 'export':
        return {
          type: 'exported',
          commandId: command.commandId,
          content: this.buffers.copyOf([this.#frame(command.key).content]),
        };
      case 'import':
        this.#import(this.#createFrame(command.key, command.format), command.content);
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
    const frame = new StoredFrame(this.core, this.memory, format);
    this.#frames.set(key, frame);
    return frame;
  }

  #import(frame: StoredFrame, content?: ArrayBuffer): void {
    if (!content) return this.core.generateFrame(frame.address);
    frame.content.set(new Uint8Array(content, 0, frame.content.length));
    this.core.finishFrame(frame.address);
  }

  #submit(command: DecodeCommand): Job {
    const { picture, keyBase } = command;
    const frame = this.#createFrame(keyBase + picture.id, formatOf(picture));
    const ids = referenceIds(picture);
    const referenceFrames = ids.map((id) => this.#frame(keyBase + id).address);
    const bytes = pictureJobBytes(picture);
    const block = allocated(this.core.tryAllocate(bytes));
    const writer = new StructWriter(this.memory.buffer, block, bytes);
    const frames = { frame: frame.address, referenceIds: ids, referenceFrames };
    const address = this.core.submit(writePicture(writer, picture, frames, ++this.#serial));
    return { command, address, block, frame };
  }

  #schedule(): void {
    if (this.#isScheduled || this.#isClosed || !this.#queue.length) return;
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
    const head = this.#queue[0];
    if (!('command' in head)) {
      this.#queue.shift();
      return this.#output(head);
    }
    for (const start = performance.now(); ;) {
      const result = this.core.advance(WAIT_MILLISECONDS);
      if (result >= 0) return this.#finish(head, result);
      if (result === Progress.Waited) return;
      const now = performance.now();
      if (now - this.#lastHeartbeat > HEARTBEAT_MILLISECONDS) {
        this.#lastHeartbeat = now;
        return { type: 'alive' };
      }
      if (now - start > SLICE_MILLISECONDS) return;
    }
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
    this.core.free(block);
    const hashMismatch = fault === Fault.None && picture.hash && !frame.matches(picture.hash);
    return { type: 'decoded', commandId, fault, hashMismatch, memoryBytes: this.memory.buffer.byteLength };
  }
}
