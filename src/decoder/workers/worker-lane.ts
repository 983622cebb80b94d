import { BufferPool } from '../core/buffer-pool.js';
import type { CoreFile } from '../core/movable-core.js';
import { type Command, type DecodeCommand, failureOf, type Lane, type Reply, type Samples } from '../protocol.js';
import type { FromWorker, ParameterSets, ToWorker } from './messages.js';
import { openWorker } from './open-worker.js';
import { Outbox } from './outbox.js';
import { hasFastPorts } from './port-speed.js';

/** A worker that is killed gives no event, so one that owes a reply and stays silent this long counts as dead. */
const PATIENCE_SECONDS = 6;

/** More output buffers than this are in use only if frames are not being closed. */
export const createOutputPool = () => new BufferPool(32);

/** Gives each of so many lanes its ports to the others. Where ports are slow, the dispatcher passes copies on. */
export function connectLanes(count: number): WorkerLaneSetup['peers'][] {
  const peers = Array.from({ length: count }, (): WorkerLaneSetup['peers'] => []);
  if (!hasFastPorts()) return peers;
  for (let a = 0; a < count; a++)
    for (let b = 0; b < a; b++) ({ port1: peers[a][b], port2: peers[b][a] } = new MessageChannel());
  return peers;
}

export interface WorkerLaneSetup {
  script: URL;
  file: Promise<CoreFile>;
  /** The engine gets `threads - 1` more workers as its helpers, which takes cross-origin isolation. */
  threads: number;
  slots: number;
  /** The same for all lanes, since buffers pass from some to others. */
  buffers: BufferPool;
  /** Its ports to the other lanes, by their index. */
  peers: (MessagePort | undefined)[];
}

const bufferOf = ({ image, planes }: Samples) =>
  (image instanceof Uint8Array ? image : planes[0]?.data)?.buffer as ArrayBuffer | undefined;

/** An engine in a worker. Its script loads while the core compiles, and commands wait for both. */
export class WorkerLane implements Lane {
  readonly slots: number;
  readonly #buffers: WorkerLaneSetup['buffers'];
  readonly #life = new AbortController();
  readonly #watchdog: ReturnType<typeof setInterval>;
  readonly #outbox = new Outbox<ToWorker>();
  readonly #helpers: Promise<Worker>[];
  #module?: WebAssembly.Module;
  #engine?: Worker;
  #sentSets?: ParameterSets;
  #owedReplies = 0;
  #silentSeconds = 0;
  /** Whether the last output came in a buffer, not as a `VideoFrame` or a bitmap. */
  #givesBuffers = false;

  constructor(
    setup: WorkerLaneSetup,
    private readonly reply: (reply: Reply) => void,
  ) {
    this.slots = setup.slots;
    this.#buffers = setup.buffers;
    // Count ticks rather than elapsed time, because a frozen page freezes its workers too.
    this.#watchdog = setInterval(() => {
      this.#silentSeconds = this.#engine && this.#owedReplies ? this.#silentSeconds + 1 : 0;
      if (this.#silentSeconds > PATIENCE_SECONDS) reply(failureOf(new Error('A worker stopped answering')));
    }, 1000);
    const fail = (error: unknown) => reply(failureOf(error));
    this.#start(setup).catch(fail);
    this.#helpers = Array.from({ length: setup.threads - 1 }, () => this.#open(setup.script));
    Promise.all(this.#helpers).catch(fail);
  }

  get isLoading(): boolean {
    return !this.#engine;
  }

  send(command: Command): void {
    if (command.type !== 'cancel' && 'commandId' in command) this.#owedReplies++;
    if (command.type === 'decode') this.#postPicture(command);
    else if (command.type === 'import') this.#outbox.post(command, command.part.content);
    else if (command.type === 'release') this.#outbox.postLater(command);
    else if (command.type === 'output' && this.#givesBuffers) this.#postWithSpare(command);
    else this.#outbox.post(command);
  }

  close(): void {
    clearInterval(this.#watchdog);
    this.#life.abort();
  }

  async #open(script: URL): Promise<Worker> {
    const worker = await openWorker(script, this.#life.signal);
    worker.onmessage = ({ data }: MessageEvent<FromWorker[]>) => data.forEach((message) => this.#receive(message));
    worker.onerror = (event) => {
      event.preventDefault();
      this.reply(failureOf(event));
    };
    return worker;
  }

  async #start({ script, file: loading, threads, peers }: WorkerLaneSetup): Promise<void> {
    const [file, worker] = await Promise.all([loading, this.#open(script)]);
    this.#module = file.module;
    this.#engine = worker;
    this.reply({ type: 'started' });
    const start: ToWorker[] = [{ type: 'start', file, helpers: threads - 1, peers }];
    worker.postMessage(
      start,
      peers.filter((peer) => !!peer),
    );
    this.#outbox.open(worker);
  }

  #invite(memory: WebAssembly.Memory): void {
    const messages: ToWorker[] = [{ type: 'help', module: this.#module!, memory }];
    for (const opening of this.#helpers)
      opening.then(
        (helper) => helper.postMessage(messages),
        () => {},
      );
  }

  #postPicture({ picture: { sps, pps, ...picture }, ...command }: DecodeCommand): void {
    if (sps !== this.#sentSets?.sps || pps !== this.#sentSets.pps) {
      this.#sentSets = { sps, pps };
      this.#outbox.post({ type: 'parameter-sets', sps, pps });
    }
    this.#outbox.post({ ...command, picture });
  }

  #postWithSpare(command: Command & { type: 'output' }): void {
    const spare = this.#buffers.take();
    this.#outbox.post({ ...command, spare }, spare);
  }

  #receive(message: FromWorker): void {
    this.#silentSeconds = 0;
    if ('commandId' in message) this.#owedReplies--;
    if (message.type === 'invite') return this.#invite(message.memory);
    if (message.type === 'sent') return;
    if (message.type !== 'samples') return this.reply(message);
    const { type, commandId, planes, videoFrame, image } = message;
    const close = () => {
      const buffer = bufferOf(samples);
      if (buffer) this.#buffers.recycle(buffer);
      else (videoFrame ?? (image as ImageBitmap)).close();
    };
    const samples: Samples = { planes, videoFrame, image, close };
    this.#givesBuffers = !!bufferOf(samples);
    this.reply({ type, commandId, samples });
  }
}
