import { ReplaySubject, Subject } from 'rxjs';
import { ascii } from '../containers/bytes.js';
import { Mp4Demuxer } from '../containers/mp4/demuxer.js';
import { Timeline } from '../containers/timeline/timeline.js';
import type { Demuxed, VideoTrack } from '../containers/types.js';
import { VvcError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Warning } from '../warnings.js';
import { replaceVvc, vvcCodecOf } from './codecs.js';
import { spanToEvict } from './eviction.js';
import { inherited, override } from '../compat/override.js';
import { PlaceholderWriter, type Placeholder } from './placeholder.js';
import { SampleReader, type ReadSample } from './sample-reader.js';
import { SampleStore } from './sample-store.js';
import { spansOf } from './time-ranges.js';

/** Something wrong with the appended bytes. */
export interface SourceFault {
  type: 'damage' | 'error';
  error: VvcError;
}

const NOTHING = new Uint8Array(0);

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
  /** From the latest initialisation segment. */
  track?: VideoTrack;
  private readonly timeline = new Timeline((item) => this.receive(item), { isSegmented: true });
  private readonly demuxer = new Mp4Demuxer(this.timeline.push);
  private readonly writer: PlaceholderWriter;
  private reader?: SampleReader;
  /** Demuxed, and not yet in the store. */
  private samples: ReadSample[] = [];
  private lastAppended = Infinity;
  /** False while `changeType` has given the buffer to a codec of the browser's. */
  private takesVvc = true;
  private eventsToHide: string[] = [];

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
    const restore = override(buffer, {
      appendBuffer: (data: BufferSource) => this.append(data),
      remove: (start: number, end: number) => this.remove(start, end),
      changeType: (type: string) => this.changeType(type),
      abort: () => {
        inherited(buffer, 'abort').call(buffer);
        this.dropPartialInput();
      },
    });
    signal.addEventListener('abort', restore);
    for (const type of ['updatestart', 'update', 'updateend']) {
      buffer.addEventListener(type, (event) => this.onEvent(event), { capture: true, signal });
    }
  }

  private appendNatively(data: BufferSource | Uint8Array): void {
    inherited(this.buffer, 'appendBuffer').call(this.buffer, data as BufferSource);
  }

  private append(data: BufferSource): void {
    const { buffer, demuxer } = this;
    if (!this.takesVvc) return this.appendNatively(data);
    // The browser has the right exception for these.
    if (buffer.updating || this.mediaSource.readyState === 'closed') return this.appendNatively(NOTHING);
    if (!ArrayBuffer.isView(data) && typeof data?.byteLength !== 'number') return this.appendNatively(data);
    if (this.store.bytes + data.byteLength > LIMITS.sourceBufferBytes) {
      const message = `A SourceBuffer holds at most ${LIMITS.sourceBufferBytes} bytes of VVC: remove some, or append less`;
      throw new DOMException(message, 'QuotaExceededError');
    }

    this.demux(copyOf(data));
    try {
      this.appendNatively(this.writer.take(demuxer.midSegment));
    } catch (error) {
      // The player will offer the same bytes again.
      this.dropPartialInput(this.track !== undefined);
      throw error;
    }
    // In sequence mode the offset is only known once the browser has placed the placeholders.
    if (buffer.mode === 'segments') this.commit();
  }

  private demux(bytes: Uint8Array): void {
    try {
      if (this.demuxer.midSegment && opensSegment(bytes)) {
        this.demuxer.reset();
        this.faults$.next({ type: 'damage', error: new VvcError('invalid-container', 'A media segment is cut short') });
      }
      this.demuxer.push(bytes);
      if (!this.demuxer.midSegment) this.timeline.flush();
    } catch (error) {
      if (!(error instanceof VvcError)) throw error;
      this.demuxer.reset();
      this.timeline.reset();
      this.faults$.next({ type: 'error', error });
    }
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
      this.writer.setTracks(audio);
    } else if (item.kind === 'video' && this.reader) {
      const sample = this.reader.read(item.sample);
      this.samples.push(sample);
      this.writer.addPicture(sample);
    } else if (item.kind === 'audio') {
      this.writer.addSound(item.sample);
    } else if (item.kind === 'damage') {
      this.faults$.next({ type: 'damage', error: item.error });
    } else if (item.kind === 'warning') {
      this.warnings$.next(item.warning);
    }
  }

  private commit(): void {
    if (!this.samples.length) return;
    this.lastAppended = this.samples[0].presentationTime + this.buffer.timestampOffset;
    this.store.append(this.samples.splice(0), this.buffer);
  }

  private dropPartialInput(resendsInit = false): void {
    this.demuxer.reset();
    this.timeline.reset();
    this.writer.reset(resendsInit);
    this.samples = [];
  }

  private remove(start: number, end: number): void {
    inherited(this.buffer, 'remove').call(this.buffer, start, end);
    this.store.remove(start, end);
  }

  private changeType(type: string): void {
    const isVvc = vvcCodecOf(type) !== undefined;
    inherited(this.buffer, 'changeType').call(this.buffer, isVvc ? replaceVvc(type, this.placeholder.codec) : type);
    this.takesVvc = isVvc;
    this.dropPartialInput();
  }

  /** Eviction rides on the end of an append, and the player sees the two as one operation. */
  private onEvent(event: Event): void {
    if (event.type === this.eventsToHide[0]) {
      this.eventsToHide.shift();
      event.stopImmediatePropagation();
    } else if (event.type === 'update') {
      this.commit();
      if (!this.evict()) return;
      this.eventsToHide = ['updateend', 'updatestart'];
      event.stopImmediatePropagation();
    }
  }

  private evict(): boolean {
    const { buffer, lastAppended } = this;
    this.lastAppended = Infinity;
    if (lastAppended === Infinity || buffer.updating || this.mediaSource.readyState !== 'open') return false;
    const span = spanToEvict(spansOf(buffer.buffered), this.video.currentTime, lastAppended, this.store.bytes);
    if (span) this.remove(...span);
    return span !== undefined;
  }
}
