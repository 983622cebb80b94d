import { onManagedEviction } from '../compat/managed-eviction.js';
import { inherited } from '../compat/override.js';
import { changeNativeType, takeOverMethods } from '../compat/source-buffer-methods.js';
import { UpdateSteps, type UpdateStep } from '../compat/source-buffer-update.js';
import type { Demuxed } from '../containers/types.js';
import { LIMITS } from '../limits.js';
import { spelledForBrowser } from '../sound/support.js';
import { adopted } from './append-samples.js';
import { mp4Type, replaceVvc, vvcCodecOf } from './codecs.js';
import { spanToEvict } from './eviction.js';
import type { AppendInput, Feeder } from './feeder.js';
import type { Appendable } from './placeholder-writer.js';
import type { PlaceholderCodec } from './placeholder.js';
import { spansOf, type TimeRange } from './time-ranges.js';

/** The caller may reuse its buffer as soon as `appendBuffer` returns. */
const copyOf = (data: BufferSource) =>
  (ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data)
  ).slice();

/**
 * Makes a real SourceBuffer take VVC. The samples go to a store, and the browser gets a placeholder for each, so
 * `buffered`, the events and the exceptions are the browser's own. This is the part that has to answer at once. The
 * rest is its `Feeder`, whose code is loaded later.
 */
export class VvcSourceBuffer {
  readonly update: UpdateSteps;
  /** The time of the first picture of the append that is under way. */
  lastAppended = Infinity;
  /** Appends wait until this is called. If it is given no feeder, they append nothing. */
  connect!: (feeder?: Feeder) => void;
  private readonly connecting = new Promise<void>((resolve) => {
    this.connect = (feeder) => ((this.feeder = feeder), resolve());
  });
  private feeder?: Feeder;
  private aborts = 0;
  /** False while `changeType` has given the buffer to a codec of the browser's. */
  private takesVvc = true;
  /**
   * The type that we last set on the browser's buffer. The player's is not used, as a manifest may be wrong about the
   * audio.
   */
  private nativeType?: string;

  /** Takes over `buffer`, which is already open for the placeholder's codec, until `signal` aborts. */
  constructor(
    readonly video: HTMLVideoElement,
    private readonly mediaSource: MediaSource,
    readonly buffer: SourceBuffer,
    readonly placeholderCodec: PlaceholderCodec,
    signal: AbortSignal,
  ) {
    this.update = new UpdateSteps(buffer, signal);
    const methods = {
      appendBuffer: (data: BufferSource) => this.append(data),
      remove: (start: number, end: number) => this.remove(start, end),
      changeType: (type: string) => this.changeType(type),
      abort: () => this.abort(),
    };
    adopted.set(buffer, this);
    takeOverMethods(buffer, methods, signal);
    onManagedEviction(buffer, (range) => this.feeder?.store.remove(range), signal);
  }

  /** See `appendSamples`. */
  appendSamples(items: readonly Demuxed[]): void {
    this.update.requireIdle();
    const nalUnits = items.flatMap((item) => (item.kind === 'video' ? item.sample.nalUnits : []));
    this.take(
      [...items],
      nalUnits.reduce((sum, { length }) => sum + length, 0),
    );
  }

  /** For the feeder's steps. */
  appendNatively({ bytes, audioCodec }: Appendable): void {
    const type = mp4Type(this.placeholderCodec, audioCodec && spelledForBrowser(audioCodec));
    if (bytes.length && type !== this.nativeType) {
      changeNativeType(this.buffer, type);
      this.nativeType = type;
    }
    this.update.append(bytes);
  }

  private get storedBytes(): number {
    return this.feeder?.store.bytes ?? 0;
  }

  private append(data: BufferSource): void {
    const { update } = this;
    update.requireIdle();
    const isBytes = ArrayBuffer.isView(data) || typeof data?.byteLength === 'number';
    if (this.takesVvc && isBytes) this.take(copyOf(data), data.byteLength);
    else update.run([() => update.append(data)]);
  }

  private take(input: AppendInput, length: number): void {
    const { update } = this;
    // Let the browser throw its own exception for this.
    if (this.mediaSource.readyState === 'closed') return update.append();
    const evicted = this.makeRoom(length);
    let reading: Promise<UpdateStep[]>;
    // An empty append makes the browser throw, reopen the MediaSource or fire `updatestart`, just as a real one would.
    const begin = () => (update.append(), void (reading = this.read(input)));
    const steps = [begin, () => reading, () => this.evictPlayed()];
    update.run(evicted ? [() => update.evict(evicted), ...steps] : steps);
  }

  private async read(input: AppendInput): Promise<UpdateStep[]> {
    const { aborts } = this;
    if (!this.feeder) await this.connecting;
    return this.feeder && aborts === this.aborts ? this.feeder.read(input) : [() => this.update.append()];
  }

  /** Frees what it must of the store, and gives the range that the browser is to remove too. Throws if that is not enough. */
  private makeRoom(length: number): TimeRange | undefined {
    const { buffer, video } = this;
    const isFull = () => this.storedBytes + length > LIMITS.sourceBufferBytes;
    if (!isFull()) return undefined;
    const range = spanToEvict(
      spansOf(buffer.buffered),
      video.currentTime,
      video.currentTime,
      this.storedBytes + length,
    );
    if (range) this.feeder?.store.remove(range);
    if (!isFull()) return range;
    if (range) this.update.call(() => this.update.evict(range, true));
    const message = `A SourceBuffer holds at most ${LIMITS.sourceBufferBytes} bytes of VVC: remove some, or append less`;
    throw new DOMException(message, 'QuotaExceededError');
  }

  private abort(): void {
    const { isUpdating } = this.update;
    this.update.abort();
    this.aborts++;
    this.feeder?.reset(isUpdating);
  }

  private remove(start: number, end: number): void {
    this.update.requireIdle();
    this.update.run([
      () => {
        inherited(this.buffer, 'remove').call(this.buffer, start, end);
        this.feeder?.store.remove([Number(start), Number(end)]);
      },
    ]);
  }

  private changeType(type: string): void {
    const isVvc = vvcCodecOf(type) !== undefined;
    const nativeType = isVvc ? replaceVvc(type, this.placeholderCodec) : type;
    this.update.requireIdle();
    this.update.call(() => inherited(this.buffer, 'changeType').call(this.buffer, nativeType));
    this.nativeType = nativeType;
    this.takesVvc = isVvc;
    if (!isVvc) this.feeder?.store.noteBreak();
    this.feeder?.reset(false);
  }

  /** Evicts played media, as the last step of an append. */
  private evictPlayed(): void {
    const { buffer, lastAppended } = this;
    this.lastAppended = Infinity;
    if (lastAppended === Infinity || this.mediaSource.readyState !== 'open') return;
    const range = spanToEvict(spansOf(buffer.buffered), this.video.currentTime, lastAppended, this.storedBytes);
    if (!range) return;
    this.update.evict(range);
    this.feeder?.store.remove(range);
  }
}
