import { parseDecoderConfiguration, type DecoderConfiguration } from '../../bitstream/decoder-configuration.js';
import { splitLengthPrefixed } from '../../bitstream/nal-framing.js';
import { soundingTime } from '../audio/frames.js';
import { chooseAudio, isSameTrack, type ListedAudio } from '../audio/track.js';
import { ByteQueue } from '../byte-queue.js';
import { ByteReader } from '../bytes.js';
import { orDamage, reportDamage } from '../damage.js';
import { ParameterSetCarrier } from '../parameter-set-carrier.js';
import { TrackAnnouncer } from '../track-announcer.js';
import type { DemuxOptions, DemuxSink, SeekableDemuxer, Tracks } from '../types.js';
import { vvcConfigurationIn } from '../video-track.js';
import { audioTrackOf, readAudioPackets } from './audio.js';
import {
  ENTRY_POINT_SIZE,
  IS_ENHANCED,
  isEntryPoint,
  isFileHeader,
  isTagHeader,
  PacketType,
  readPackets,
  TAG_HEADER_SIZE,
  TagType,
  VVC_FOURCC,
  type Packet,
} from './tags.js';

/** The PreviousTagSize after the file header and after each tag. Muxers get it wrong, so it is not read. */
const TRAILER_SIZE = 4;
const HAS_AUDIO = 4;
const COMMAND_FRAME = 5;
/** By CodecID. */
const OLDER_CODECS: Record<number, string | undefined> = { 7: 'H.264', 12: 'H.265', 14: VVC_FOURCC };
/** Those from here on have a packet type and a composition time, as H.264 has. */
const FIRST_PACKETED_CODEC = 7;
/** Live servers flag audio in the file header whether there is any or not, so wait only this many pictures for it. */
const MAX_PICTURES_BEFORE_SOUND = 30;

/** Demuxes FLV: its first VVC track, and one of its sound tracks. */
export class FlvDemuxer implements SeekableDemuxer {
  private queue = new ByteQueue();
  private readonly announcer: TrackAnnouncer;
  private video?: DecoderConfiguration & { trackId: number };
  /** What the file calls VVC. Servers that came before Enhanced FLV each chose a number for it. */
  private vvcName = VVC_FOURCC;
  private carrier = new ParameterSetCarrier();
  private sounds: ListedAudio[] = [];
  private sound?: ListedAudio;
  private picturesToWait = MAX_PICTURES_BEFORE_SOUND;
  /** Set at first, and after damage or a seek. */
  private isSearching = true;

  constructor(
    private readonly sink: DemuxSink,
    private readonly options?: DemuxOptions,
    known?: Tracks,
  ) {
    this.announcer = new TrackAnnouncer(sink);
    this.announcer.expect({ video: true, audio: true }, known);
  }

  push(chunk: Uint8Array): void {
    this.queue.push(chunk);
    while (this.readTag());
  }

  end(): void {
    this.announcer.release();
    if (this.queue.length > 0 && !this.isSearching) reportDamage(this.sink, 'The FLV file is cut short');
  }

  fork(position: number, sink: DemuxSink): FlvDemuxer {
    const fork = new FlvDemuxer(sink, this.options, this.announcer.tracks);
    fork.queue = new ByteQueue(position);
    fork.vvcName = this.vvcName;
    fork.sounds = [...this.sounds];
    fork.picturesToWait = this.picturesToWait;
    fork.useVideo(this.video);
    return fork;
  }

  /** Consumes one tag, or a file header. Says whether enough bytes had arrived. */
  private readTag(): boolean {
    const { queue, announcer } = this;
    const isAtEntry = () => queue.length >= TAG_HEADER_SIZE && isEntryPoint(queue.peek(ENTRY_POINT_SIZE), 0);
    if (this.isSearching && !isAtEntry() && !queue.skipUntil(ENTRY_POINT_SIZE, isEntryPoint)) return false;
    this.isSearching = false;
    if (queue.length < TAG_HEADER_SIZE) return false;
    const { position } = queue;
    const bytes = queue.peek(TAG_HEADER_SIZE);
    const header = new ByteReader(bytes, 'An FLV tag');
    if (isFileHeader(bytes)) {
      if (!(bytes[4] & HAS_AUDIO)) this.picturesToWait = 0;
      queue.skipTo(position + header.skip(5).uint(4) + TRAILER_SIZE);
      return true;
    }
    if (!isTagHeader(bytes)) {
      reportDamage(announcer.push, 'An FLV tag is corrupt or encrypted');
      return (this.isSearching = true);
    }

    const [type, size] = [header.uint(1), header.uint(3)];
    const time = (header.uint(3) | (header.uint(1) << 24)) / 1000;
    if (queue.length < TAG_HEADER_SIZE + size) return false;
    const body = new ByteReader(queue.take(TAG_HEADER_SIZE + size).subarray(TAG_HEADER_SIZE), 'An FLV tag');
    queue.skipTo(queue.position + TRAILER_SIZE);
    orDamage(announcer.push, () => {
      if (size && type === TagType.AUDIO) this.readAudio(body, time);
      if (size && type === TagType.VIDEO) this.readVideo(body, time, position);
    });
    return true;
  }

  private readVideo(body: ByteReader, decodeTime: number, position: number): void {
    const flags = body.uint(1);
    if (((flags >> 4) & 7) === COMMAND_FRAME) return;
    const packets = flags & IS_ENHANCED ? readPackets(body, TagType.VIDEO, flags & 15) : [olderPacket(body, flags)];
    for (const { type, trackId, codec, data } of packets) {
      const hasFrames = type === PacketType.FRAMES || type === PacketType.FRAMES_X;
      if (!this.video && type === PacketType.SEQUENCE_START && vvcConfigurationIn(data)) this.vvcName = codec;
      if (codec !== this.vvcName) {
        if (hasFrames && !this.video) this.sink({ kind: 'tracks', tracks: { otherVideoCodec: codec } });
        continue;
      }
      // A stream that is joined after its sequence start may have parameter sets among its pictures.
      const { lengthSize, trackId: chosenId } = (this.video ??= { trackId, lengthSize: 4, nalUnits: [] });
      if (trackId !== chosenId) continue;
      if (type === PacketType.SEQUENCE_START && data.length) {
        this.useVideo({ trackId, ...parseDecoderConfiguration(data.slice()) });
      } else if (hasFrames) {
        const reader = new ByteReader(data, 'An FLV tag');
        const presentationTime = decodeTime + (type === PacketType.FRAMES ? reader.int(3) / 1000 : 0);
        const own = splitLengthPrefixed(reader.take(), lengthSize);
        if (!own.length) continue;
        if (this.sounds.length || this.picturesToWait-- <= 0) this.settleSound();
        const sample = { nalUnits: this.carrier.complete(own), presentationTime, decodeTime, duration: NaN, position };
        this.announcer.push({ kind: 'video', sample });
      }
    }
  }

  private useVideo(video: FlvDemuxer['video']): void {
    this.video = video;
    this.carrier = new ParameterSetCarrier(video?.nalUnits);
  }

  private readAudio(body: ByteReader, presentationTime: number): void {
    const flags = body.uint(1);
    for (const packet of readAudioPackets(body, flags)) {
      const { type, trackId: id, data } = packet;
      const index = this.sounds.findIndex((sound) => sound.id === id);
      const description = audioTrackOf(packet, flags, this.sounds[index]?.description);
      if (description && !isSameTrack(description, this.sounds[index]?.description)) {
        const listed = { id, label: '', language: '', isDefault: id === 0, description };
        this.sounds[index < 0 ? this.sounds.length : index] = listed;
      }
      if (type !== PacketType.FRAMES || !data.length) continue;
      this.settleSound();
      if (id !== this.sound?.id) continue;
      const duration = soundingTime(this.sound.description, data);
      this.announcer.push({ kind: 'audio', sample: { data, presentationTime, duration } });
    }
  }

  /** The sequence starts of all tracks come before the first frame of any. */
  private settleSound(): void {
    const { audio, audioChoices } = chooseAudio(this.sounds, this.options);
    this.sound = audio;
    this.announcer.setAudio({ audio: audio?.description, audioChoices }, true);
  }
}

/** A video tag from before Enhanced RTMP. */
function olderPacket(body: ByteReader, flags: number): Packet {
  const id = flags & 15;
  const type = id >= FIRST_PACKETED_CODEC ? body.uint(1) : PacketType.FRAMES;
  if (type === PacketType.SEQUENCE_START) body.skip(Math.min(body.remaining, 3));
  const codec = OLDER_CODECS[id] ?? (id >= FIRST_PACKETED_CODEC ? `codec ${id}` : 'a codec of Flash');
  // Its other types, such as the end of a sequence, hold no pictures.
  return { type: type > PacketType.FRAMES ? NaN : type, trackId: 0, codec, data: body.take() };
}
