import { ReplaySubject, Subject } from 'rxjs';
import { onManagedEviction } from '../compat/managed-eviction.js';
import { inherited } from '../compat/override.js';
import { changeNativeType, takeOverMethods } from '../compat/source-buffer-methods.js';
import { UpdateSteps, type Step } from '../compat/source-buffer-update.js';
import { ascii } from '../containers/bytes.js';
import { textInPlaceOfMedia } from '../containers/detect-format.js';
import { couldStartBox } from '../containers/mp4/boxes.js';
import { Mp4Demuxer } from '../containers/mp4/demuxer.js';
import { Timeline } from '../containers/timeline/timeline.js';
import type { Demuxed, VideoTrack } from '../containers/types.js';
import { sizeOf } from '../containers/video-track.js';
import { VvcError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { SEGMENT_SKEW } from '../sound/gap-filler.js';
import type { SoundRun } from '../sound/runs.js';
import { SoundPath } from '../sound/sound-path.js';
import { canPlayAudio, spelledForBrowser } from '../sound/support.js';
import { CaptionReader, type CaptionedPicture } from '../text/caption-reader.js';
import type { Warning } from '../warnings.js';
import { adopted } from './append-samples.js';
import { appendWhenRoom } from './append-when-room.js';
import { mp4Type, replaceVvc, vvcCodecOf } from './codecs.js';
import { spanToEvict } from './eviction.js';
import { PlaceholderWriter, type Appendable, type Placeholder } from './placeholder.js';
import { SampleReader, type ReadSample } from './sample-reader.js';
import { SampleStore } from './sample-store.js';
import { spansOf, type Span } from './time-ranges.js';

/** Something wrong with the appended bytes. */
export interface SourceFault {
  type: 'damage' | 'error';
  error: VvcError;
}

/** No box has a size of 2, so this makes the browser run the append error algorithm. */
const GARBAGE = Uint8Array.of(0, 0, 0, 2, ...Array(28).fill(255));

const opensSegment = (bytes: Uint8Array) => /^(ftyp|styp|sidx|moof.{4}mfhd)/.test(ascii(bytes.subarray(4, 16)));

/** The caller may reuse its buffer as soon as `appendBuffer` returns. */
const copyOf = (data: BufferSource) =>
  (ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data)
  ).slice();

/**
 * Makes a real SourceBuffer take VVC. The samples go to a store, and the browser gets a placeholder for each, so
 * `buffered`, the events and the exceptions are the browser's own.
 */
export class VvcSourceBuffer {
  readonly store: SampleStore;
  readonly faults$ = new ReplaySubject<SourceFault>(1);
  readonly warnings$ = new Subject<Warning>();
  /** The pictures that have been appended, with their caption data, in output order. */
  readonly captions$ = new Subject<CaptionedPicture[]>();
  /** From the latest initialisation segment. */
  track?: VideoTrack;
  /** Where the sound decoders are, if not beside the script. */
  baseUrl?: string | URL;
  private readonly timeline = new Timeline((item) => this.receive(item), { isSegmented: true });
  private readonly demuxer = new Mp4Demuxer(this.timeline.push, { canPlayAudio });
  private readonly captions = new CaptionReader();
  private readonly writer: PlaceholderWriter;
  private readonly sound: SoundPath;
  private readonly update: UpdateSteps;
  private reader?: SampleReader;
  /** Demuxed, and not yet in the store. */
  private samples: ReadSample[] = [];
  private lastAppended = Infinity;
  /** False while `changeType` has given the buffer to a codec of the browser's. */
  private takesVvc = true;
  /** What we last opened the browser's buffer for. A manifest may be wrong about the sound, so the player's is not used. */
  private nativeType?: string;
  /** The first initialisation segment settles this for good. */
  private hasSound?: boolean;

  /** Takes over `buffer`, which is already open for the placeholder's codec, until `signal` aborts. */
  constructor(
    readonly video: HTMLVideoElement,
    private readonly mediaSource: MediaSource,
    private readonly buffer: SourceBuffer,
    private readonly placeholder: Placeholder,
    signal: AbortSignal,
  ) {
    this.store = new SampleStore(() => video.currentTime);
    this.writer = new PlaceholderWriter(placeholder);
    this.sound = new SoundPath({
      warn: (warning) => this.warnings$.next(warning),
      baseUrl: () => this.baseUrl,
      signal,
    });
    this.update = new UpdateSteps(buffer, signal);
    const methods = {
      appendBuffer: (data: BufferSource) => this.append(data),
      remove: (start: number, end: number) => this.remove(start, end),
      changeType: (type: string) => this.changeType(type),
      abort: () => this.abort(),
    };
    adopted.set(buffer, this);
    takeOverMethods(buffer, methods, signal);
    onManagedEviction(buffer, (span) => this.store.remove(...span), signal);
  }

  private append(data: BufferSource): void {
    const { update } = this;
    update.requireIdle();
    const isBytes = ArrayBuffer.isView(data) || typeof data?.byteLength === 'number';
    if (!this.takesVvc || !isBytes) return update.run([() => update.append(data)]);
    // The browser has the right exception for this.
    if (this.mediaSource.readyState === 'closed') return update.append();

    this.take(data.byteLength, () => this.demux(copyOf(data)));
  }

  /** See `appendSamples`. */
  appendSamples(items: readonly Demuxed[]): void {
    this.update.requireIdle();
    if (this.mediaSource.readyState === 'closed') return this.update.append();
    const length = items.reduce((sum, item) => sum + (item.kind === 'video' ? sizeOf(item.sample) : 0), 0);
    this.take(length, () => (items.forEach((item) => this.receive(item)), true));
  }

  private take(length: number, read: () => boolean): void {
    const { update } = this;
    const evicted = this.makeRoom(length);
    const isReadable = read();
    const steps = isReadable ? [...this.appendSteps(), () => this.evictPlayed()] : [() => update.append(GARBAGE)];
    try {
      update.run(evicted ? [() => update.evict(...evicted), ...steps] : steps);
    } catch (error) {
      // The player will offer the same bytes again.
      this.dropPartialInput();
      this.writer.needsInit = this.track !== undefined;
      throw error;
    }
  }

  /** Frees what it must of the store, and gives the span that the browser is to remove too. Throws if that is not enough. */
  private makeRoom(length: number): Span | undefined {
    const { store, buffer, video } = this;
    const isFull = () => store.bytes + length > LIMITS.sourceBufferBytes;
    if (!isFull()) return undefined;
    const span = spanToEvict(spansOf(buffer.buffered), video.currentTime, video.currentTime, store.bytes + length);
    if (span) store.remove(...span);
    if (!isFull()) return span;
    if (span) this.update.call(() => this.update.evictUnseen(...span));
    const message = `A SourceBuffer holds at most ${LIMITS.sourceBufferBytes} bytes of VVC: remove some, or append less`;
    throw new DOMException(message, 'QuotaExceededError');
  }

  /** Says whether the bytes are MP4 at all. */
  private demux(bytes: Uint8Array): boolean {
    const { demuxer } = this;
    const isGarbage = demuxer.atBoxStart && !couldStartBox(bytes);
    try {
      if (isGarbage)
        throw textInPlaceOfMedia(bytes) ?? new VvcError('invalid-container', 'The bytes are not MP4 boxes');
      if (demuxer.midSegment && opensSegment(bytes)) {
        demuxer.reset();
        this.faults$.next({ type: 'damage', error: new VvcError('invalid-container', 'A media segment is cut short') });
      }
      demuxer.push(bytes);
      if (!demuxer.midSegment) this.timeline.flush();
    } catch (error) {
      if (!(error instanceof VvcError)) throw error;
      demuxer.reset();
      this.timeline.reset();
      // In mid-stream the browser's own decoding error stands for garbage, since players recover from that one.
      const isDamage = isGarbage && this.track && !textInPlaceOfMedia(bytes);
      this.faults$.next({ type: isDamage ? 'damage' : 'error', error });
    }
    return !isGarbage;
  }

  private receive(item: Demuxed): void {
    if (item.kind === 'tracks') {
      const { video, audio, otherVideoCodec = 'no video' } = item.tracks;
      if (!video) {
        const message = `A SourceBuffer for VVC was given ${otherVideoCodec}: check the codecs that the manifest names`;
        throw new VvcError('invalid-container', message);
      }
      this.track = video;
      this.reader = new SampleReader(video);
      this.hasSound ??= audio !== undefined;
      this.writer.needsInit = true;
    } else if (item.kind === 'video' && this.reader) {
      const sample = this.reader.read(item.sample);
      this.samples.push(sample);
      this.writer.addPicture(sample);
    } else if (item.kind === 'damage') {
      this.faults$.next({ type: 'damage', error: item.error });
    } else if (item.kind === 'warning') {
      this.warnings$.next(item.warning);
    }
    this.sound.push(item);
  }

  /** The steps that give the browser what has been demuxed. */
  private appendSteps(): Step[] {
    const { sound, update, hasSound } = this;
    const { midSegment } = this.demuxer;
    if (!hasSound) sound.discard();
    const taken = hasSound ? sound.take(midSegment ? Infinity : SEGMENT_SKEW) : [];
    const whenRoom = (appendable: Appendable) => appendWhenRoom(() => this.appendNatively(appendable));
    const write = (runs: SoundRun[], mayThrow: boolean): Step[] => {
      const [first, ...others] = this.writer.take(midSegment, runs, hasSound ? sound.openingTrack : undefined);
      const appendFirst = () => {
        const retry = mayThrow ? this.appendNatively(first) : whenRoom(first)();
        // In sequence mode the offset is only known once the browser has placed the placeholders.
        if (this.buffer.mode === 'segments') this.commit();
        return retry;
      };
      return [appendFirst, () => this.commit(), ...others.map(whenRoom)];
    };
    // The empty append has the browser throw, reopen the MediaSource and fire `updatestart`, as for any other.
    const begin = () => update.append();
    if (Array.isArray(taken)) return [() => write(taken, true)];
    return [begin, () => taken.then((runs) => [() => write(runs, false)])];
  }

  private appendNatively({ bytes, audioCodec }: Appendable): void {
    const type = mp4Type(this.placeholder.codec, audioCodec && spelledForBrowser(audioCodec));
    if (bytes.length && type !== this.nativeType) {
      changeNativeType(this.buffer, type);
      this.nativeType = type;
    }
    this.update.append(bytes);
  }

  private commit(): void {
    if (!this.samples.length) return;
    this.lastAppended = this.samples[0].presentationTime + this.buffer.timestampOffset;
    const samples = this.samples.splice(0);
    this.store.append(samples, this.buffer);
    this.captions$.next(this.captions.read(samples, this.buffer));
  }

  private dropPartialInput(): void {
    this.demuxer.reset();
    this.timeline.reset();
    this.writer.reset();
    this.sound.restart();
    this.samples = [];
  }

  private abort(): void {
    // The steps that are dropped may have held an initialisation segment.
    if (this.update.isUpdating && this.track) this.writer.needsInit = true;
    this.update.abort();
    this.dropPartialInput();
  }

  private remove(start: number, end: number): void {
    this.update.requireIdle();
    this.update.run([
      () => {
        inherited(this.buffer, 'remove').call(this.buffer, start, end);
        this.store.remove(start, end);
      },
    ]);
  }

  private changeType(type: string): void {
    const isVvc = vvcCodecOf(type) !== undefined;
    const nativeType = isVvc ? replaceVvc(type, this.placeholder.codec) : type;
    this.update.requireIdle();
    this.update.call(() => inherited(this.buffer, 'changeType').call(this.buffer, nativeType));
    this.nativeType = nativeType;
    this.takesVvc = isVvc;
    if (!isVvc) this.store.noteBreak();
    this.dropPartialInput();
  }

  /** Eviction rides on the end of an append. */
  private evictPlayed(): void {
    const { buffer, lastAppended } = this;
    this.lastAppended = Infinity;
    if (lastAppended === Infinity || this.mediaSource.readyState !== 'open') return;
    const span = spanToEvict(spansOf(buffer.buffered), this.video.currentTime, lastAppended, this.store.bytes);
    if (!span) return;
    this.update.evict(...span);
    this.store.remove(...span);
  }
}
