import { splitAnnexB, splitLengthPrefixed } from '../../bitstream/nal-framing.js';
import { VvcError } from '../../errors.js';
import { checkLimit, LIMITS } from '../../limits.js';
import { soundingTime } from '../audio/frames.js';
import { ByteQueue } from '../byte-queue.js';
import { ByteReader, concat } from '../bytes.js';
import { orDamage, reportDamage } from '../damage.js';
import { ParameterSetCarrier } from '../parameter-set-carrier.js';
import { describeSubtitles } from '../subtitle-tracks.js';
import type { DemuxOptions, DemuxSink, SeekableDemuxer } from '../types.js';
import { UNTIMED } from '../video-track.js';
import { readBlock } from './block.js';
import { Element, Id, MAX_HEADER_SIZE, readElementHeader, vintLength } from './ebml.js';
import { readTracks, type MatroskaTracks } from './tracks.js';

const READ_WHOLE = new Set<number>([Id.Info, Id.Tracks, Id.Timestamp, Id.SimpleBlock, Id.BlockGroup]);
const CRC_ID = 0xbf;

/** Whether a cluster starts at `at`: its id, a size, and then its time or the checksum that may come before it. */
function isClusterStart(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] !== 0x1f || bytes[at + 1] !== 0x43 || bytes[at + 2] !== 0xb6 || bytes[at + 3] !== 0x75) return false;
  const firstChild = bytes[at + 4 + vintLength(bytes[at + 4])];
  return firstChild === Id.Timestamp || firstChild === CRC_ID;
}

/** Demuxes Matroska from first byte to last. Segments and clusters are stepped into, so their sizes may be unknown. */
export class MatroskaDemuxer implements SeekableDemuxer {
  private queue = new ByteQueue();
  private tracks?: MatroskaTracks;
  private carrier = new ParameterSetCarrier();
  private nanosecondsPerTick = 1e6;
  private clusterTime = 0;
  private clusterEnd = 0;
  /** Set after damage or a seek, until the next cluster. */
  private isSearching = false;
  /** What came of the clusters before any Tracks element, for input that cannot be read out of order. */
  private early: { id: number; element: Element; position: number }[] = [];

  /** `lateHeaders` are Info and Tracks elements that lie behind the clusters, by id. */
  constructor(
    private readonly sink: DemuxSink,
    private readonly options?: DemuxOptions,
    lateHeaders?: Map<number, Element>,
  ) {
    lateHeaders?.forEach((element, id) => this.use(id, element, 0));
  }

  push(chunk: Uint8Array): void {
    this.queue.push(chunk);
    while (this.readElement());
  }

  end(): void {
    if (!this.tracks) throw new VvcError('invalid-container', 'The Matroska file has no tracks: it may be cut short');
    const { length, position } = this.queue;
    const isInCluster = position < this.clusterEnd && (length > 0 || this.clusterEnd < Infinity);
    if (isInCluster && !this.isSearching) reportDamage(this.sink, 'The Matroska file is cut short');
  }

  fork(position: number, sink: DemuxSink): MatroskaDemuxer {
    const fork = new MatroskaDemuxer(sink, this.options);
    fork.queue = new ByteQueue(position);
    fork.nanosecondsPerTick = this.nanosecondsPerTick;
    fork.isSearching = true;
    if (this.tracks) fork.useTracks(this.tracks);
    return fork;
  }

  /** Consumes one element, or the header of one that is stepped into. Says whether enough bytes had arrived. */
  private readElement(): boolean {
    const { queue } = this;
    if (this.isSearching && !queue.skipUntil(MAX_HEADER_SIZE + 1, isClusterStart)) return false;
    this.isSearching = false;

    const bytes = queue.peek(MAX_HEADER_SIZE);
    const idLength = vintLength(bytes[0]);
    if (bytes.length < MAX_HEADER_SIZE && !(idLength + vintLength(bytes[idLength]) <= bytes.length)) return false;
    const reader = new ByteReader(bytes, 'A Matroska element');
    const header = orDamage(this.sink, () => readElementHeader(reader));
    if (!header) return this.search();
    const { id, size } = header;
    const start = queue.position + reader.at;

    if (id === Id.Segment || id === Id.Cluster) {
      this.clusterEnd = id === Id.Cluster ? start + size : 0;
      queue.skipTo(start);
      return true;
    }
    if (size === Infinity || (queue.position < this.clusterEnd && start + size > this.clusterEnd)) {
      reportDamage(this.sink, 'A Matroska element has an impossible size');
      return this.search();
    }
    if (READ_WHOLE.has(id)) {
      checkLimit('The size of a Matroska element', size, LIMITS.boxBytes);
      if (queue.end < start + size) return false;
      queue.skipTo(start);
      this.use(id, new Element(queue.take(size)), start + size);
    }
    queue.skipTo(start + size);
    return true;
  }

  private search(): boolean {
    this.queue.skipTo(this.queue.position + 1);
    return (this.isSearching = true);
  }

  private use(id: number, element: Element, position: number): void {
    if (id === Id.Info) this.nanosecondsPerTick = element.find(Id.TimestampScale)?.uint() || 1e6;
    else if (id === Id.Tracks) this.useTracks(readTracks(element, this.options));
    else if (!this.tracks) this.hold(id, element, position);
    else if (id === Id.Timestamp) this.clusterTime = element.uint();
    else if (id === Id.SimpleBlock) orDamage(this.sink, () => this.useBlock(element, position));
    else orDamage(this.sink, () => this.useBlock(element.find(Id.Block), position, element));
  }

  private hold(id: number, element: Element, position: number): void {
    const length = position - (this.early[0]?.position ?? position);
    checkLimit('The media before the tracks of a file that is read in order', length, LIMITS.bufferedBytes);
    this.early.push({ id, element, position });
  }

  private useTracks(tracks: MatroskaTracks): void {
    this.tracks = tracks;
    const { video, audio, ...others } = tracks;
    this.carrier = new ParameterSetCarrier(video?.nalUnits);
    const subtitles = describeSubtitles(tracks.subtitles);
    this.sink({
      kind: 'tracks',
      tracks: { ...others, video: video?.description, audio: audio?.description, subtitles },
    });
    for (const { id, element, position } of this.early.splice(0)) this.use(id, element, position);
  }

  private useBlock(element: Element | undefined, position: number, group?: Element): void {
    if (!element || !this.tracks) return;
    const { video, audio, subtitles } = this.tracks;
    const { trackNumber, offset, frames } = readBlock(element);
    const track = [video, audio, ...subtitles].find((candidate) => candidate?.number === trackNumber);
    let time = ((this.clusterTime + offset) * this.nanosecondsPerTick) / 1e9;
    for (const frame of frames) {
      const data = track?.strippedHeader ? concat([track.strippedHeader, frame]) : frame;
      if (video && track === video) {
        this.addVideo(
          video.lengthSize ? splitLengthPrefixed(data, video.lengthSize) : splitAnnexB(data),
          time,
          position,
        );
        // Only the first frame of a lace has a time.
        time = NaN;
      } else if (audio && track === audio && data.length) {
        const duration = soundingTime(audio.description, data);
        this.sink({ kind: 'audio', sample: { data, presentationTime: time - audio.description.leadIn, duration } });
        time += duration;
      } else if (track && track !== audio) {
        const duration = ((group?.find(Id.BlockDuration)?.uint() ?? NaN) * this.nanosecondsPerTick) / 1e9;
        this.sink({ kind: 'text', sample: { data, presentationTime: time, duration, trackId: trackNumber } });
      }
    }
  }

  private addVideo(own: Uint8Array[], presentationTime: number, position: number): void {
    if (!own.length) return;
    const times = { ...UNTIMED, presentationTime, position };
    this.sink({ kind: 'video', sample: { nalUnits: this.carrier.complete(own), ...times } });
  }
}
