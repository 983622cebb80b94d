import { isKeptNear } from './eviction.js';
import type { Placement } from './sample-store.js';
import type { AppendContent, StoreReply, StoreRequest, StoreSize } from './store-protocol.js';
import type { TimeRange } from './time-ranges.js';

const NO_CONTENT: AppendContent = { kind: 'read', items: [], faults: [], midSegment: false };

/**
 * The page's side of a sample store in the player worker. It tracks the store's size, since quota checks are
 * synchronous.
 */
export class RemoteStore {
  readonly #readers: ((content: AppendContent) => void)[] = [];
  #groups: StoreSize['groups'] = [];
  #uncommittedBytes = 0;
  #sizesOwed = 0;
  #isClosed = false;

  constructor(
    private readonly send: (request: StoreRequest) => void,
    private readonly playhead: () => number,
  ) {}

  get bytes(): number {
    return this.#groups.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  read(request: Extract<StoreRequest, { bytes: unknown }>): Promise<AppendContent> {
    if (this.#isClosed) return Promise.resolve(NO_CONTENT);
    this.#uncommittedBytes += request.bytes.length;
    return new Promise((resolve) => (this.#readers.push(resolve), this.send(request)));
  }

  commit({ timestampOffset, appendWindowStart, appendWindowEnd }: Placement): void {
    const placement = { timestampOffset, appendWindowStart, appendWindowEnd };
    this.#groups.push({ start: -Infinity, end: Infinity, bytes: this.#uncommittedBytes });
    this.#uncommittedBytes = 0;
    this.#sizesOwed++;
    this.send({ kind: 'commit', placement, time: this.playhead() });
  }

  remove(range: TimeRange): void {
    const time = this.playhead();
    const isInside = ({ start, end }: StoreSize['groups'][number]) => start >= range[0] && end <= range[1];
    this.#groups = this.#groups.filter((group) => !isInside(group) || isKeptNear(time, group));
    this.#sizesOwed++;
    this.send({ kind: 'remove', range, time });
  }

  abort(): void {
    this.#uncommittedBytes = 0;
    this.send({ kind: 'abort' });
  }

  /** See `SampleStore.noteBreak`. */
  noteBreak(): void {
    this.send({ kind: 'break' });
  }

  receive(reply: StoreReply): void {
    if (reply.kind === 'read') this.#readers.shift()?.(reply);
    else if (--this.#sizesOwed === 0) this.#groups = reply.groups;
  }

  /** Call this when no more replies will come. Appends then resolve as empty. */
  close(): void {
    this.#isClosed = true;
    for (const resolve of this.#readers.splice(0)) resolve(NO_CONTENT);
  }
}
