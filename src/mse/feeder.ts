import { Subject } from 'rxjs';
import type { UpdateStep, UpdateSteps } from '../compat/source-buffer-update.js';
import type { Demuxed, VideoSample, VideoTrack } from '../containers/types.js';
import { VvcError } from '../errors.js';
import { SEGMENT_SKEW } from '../sound/gap-filler.js';
import type { SoundRun } from '../sound/runs.js';
import { SoundPath } from '../sound/sound-path.js';
import { playableAudio } from '../sound/support.js';
import { CaptionReader, type CaptionedPicture } from '../text/caption-reader.js';
import type { Warning } from '../warnings.js';
import { appendWhenRoom } from './append-when-room.js';
import { packed } from './packed.js';
import { PlaceholderWriter, type Appendable } from './placeholder-writer.js';
import type { PlaceholderCodec } from './placeholder.js';
import type { RemoteStore } from './remote-store.js';
import type { AppendContent } from './store-protocol.js';

/** Something wrong with what was appended. */
export interface SourceFault {
  type: 'damage' | 'error';
  error: VvcError;
}

/** MP4 bytes, or samples that are already demuxed and have had their timestamps repaired. */
export type AppendInput = Uint8Array<ArrayBuffer> | readonly Demuxed[];

/** What a feeder uses of its `VvcSourceBuffer`. */
interface FedBuffer {
  readonly buffer: SourceBuffer;
  readonly update: UpdateSteps;
  readonly placeholderCodec: PlaceholderCodec;
  lastAppended: number;
  appendNatively(appendable: Appendable): void;
}

/** No box has a size of 2, so this makes the browser run the append error algorithm. */
const GARBAGE = Uint8Array.of(0, 0, 0, 2, ...Array(28).fill(255));

/** Has the store read what is appended to a VVC SourceBuffer, and gives the browser the placeholders and the sound. */
export class Feeder {
  readonly faults$ = new Subject<SourceFault>();
  readonly warnings$ = new Subject<Warning>();
  /** The pictures that have been appended, with their caption data, in output order. */
  readonly captions$ = new Subject<CaptionedPicture[]>();
  /** From the latest initialisation segment. */
  track?: VideoTrack;
  private readonly captions = new CaptionReader();
  private readonly writer: PlaceholderWriter;
  private readonly sound: SoundPath;
  /** Pictures that have been read but not yet committed. */
  private pictures: VideoSample[] = [];
  /** The first initialisation segment decides this, and it never changes. */
  private hasSound?: boolean;
  private resets = 0;

  /** `baseUrl` is where the sound decoders are, if not beside the script. They end when `signal` aborts. */
  constructor(
    private readonly source: FedBuffer,
    readonly store: RemoteStore,
    baseUrl: string | URL | undefined,
    signal: AbortSignal,
  ) {
    this.writer = new PlaceholderWriter(source.placeholderCodec);
    this.sound = new SoundPath({ warn: (warning) => this.warnings$.next(warning), baseUrl: () => baseUrl, signal });
  }

  /** Gives the steps that finish an append. */
  async read(input: AppendInput): Promise<UpdateStep[]> {
    const { store, sound, resets } = this;
    const content = await (input instanceof Uint8Array
      ? store.read({ kind: 'bytes', bytes: input, playableAudio: playableAudio() })
      : store.read({ kind: 'samples', ...packed(input.filter((item) => !this.reportDamage(item))) }));
    // The store has read the append even if it was aborted, and keeps its tracks, so we must keep them too.
    const isAborted = resets !== this.resets;
    for (const item of content.items) if (!isAborted || item.kind === 'tracks') this.receive(item);
    for (const { type, code, message } of content.faults)
      this.faults$.next({ type, error: new VvcError(code, message) });
    if (isAborted) return [];
    if (content.isGarbage) return [() => this.source.update.append(GARBAGE)];
    if (!this.hasSound) sound.discard();
    const runs = this.hasSound ? await sound.take(content.midSegment ? Infinity : SEGMENT_SKEW) : [];
    return [() => this.write(content, runs)];
  }

  /** Forgets any part of a segment. Steps that were dropped may have held an initialisation segment. */
  reset(hasDroppedSteps: boolean): void {
    if (hasDroppedSteps && this.track) this.writer.needsInit = true;
    this.resets++;
    this.store.abort();
    this.writer.reset();
    this.sound.restart();
    this.pictures = [];
  }

  /** Reports damage on this thread, since an error object would not survive being posted to the worker. */
  private reportDamage(item: Demuxed): boolean {
    if (item.kind === 'damage') this.faults$.next({ type: 'damage', error: item.error });
    return item.kind === 'damage';
  }

  private receive(item: Demuxed): void {
    if (item.kind === 'tracks') {
      this.track = item.tracks.video;
      this.hasSound ??= item.tracks.audio !== undefined;
      this.writer.needsInit = true;
    } else if (item.kind === 'video') {
      this.pictures.push(item.sample);
      this.writer.addPicture(item.sample);
    } else if (item.kind === 'warning') {
      this.warnings$.next(item.warning);
    }
    this.sound.push(item);
  }

  private write({ midSegment }: AppendContent, runs: SoundRun[]): UpdateStep[] {
    const { source, sound, hasSound } = this;
    const whenRoom = (appendable: Appendable) => appendWhenRoom(() => source.appendNatively(appendable));
    const [first, ...others] = this.writer.take(midSegment, runs, hasSound ? sound.openingTrack : undefined);
    const appendFirst = () => {
      const retry = whenRoom(first)();
      // In sequence mode the offset is only known once the browser has placed the placeholders.
      if (source.buffer.mode === 'segments') this.commit();
      return retry;
    };
    return [appendFirst, () => this.commit(), ...others.map(whenRoom)];
  }

  private commit(): void {
    const { buffer } = this.source;
    const pictures = this.pictures.splice(0);
    if (!pictures.length) return;
    this.source.lastAppended = pictures[0].presentationTime + buffer.timestampOffset;
    this.store.commit(buffer);
    this.captions$.next(this.captions.read(pictures, buffer));
  }
}
