import { VvcError } from '../../errors.js';
import { AccessUnitSplitter } from '../annex-b/access-unit-splitter.js';
import { reportDamage } from '../damage.js';
import { TrackAnnouncer } from '../track-announcer.js';
import type { DemuxOptions, DemuxSink, SeekableDemuxer, Tracks, VideoSample } from '../types.js';
import { encryptedVideo } from '../encrypted-video.js';
import { UNTIMED } from '../video-track.js';
import { AudioReader, SoundMemory } from './audio-reader.js';
import { id3Reader } from './id3-reader.js';
import { PacketSplitter, type Packet } from './packets.js';
import { payloadOf, PesAssembler, type Pes } from './pes.js';
import { ProgramFinder, type Program } from './program.js';

const CLOCK_RATE = 90_000;
const CLOCK_PERIOD = 2 ** 33;
/** Packets kept from before the first PMT, which broadcasts repeat twice a second: about 4 MB. */
const MAX_EARLY_PACKETS = 20_000;
/** Fewer scrambled packets in a row than this are bit errors. */
const SCRAMBLED_RUN = 16;
const MAX_UNUSED_STAMPS = 1024;

/** Demuxes a transport stream: VVC, and one of its sound streams. */
export class TsDemuxer implements SeekableDemuxer {
  private readonly packets = new PacketSplitter((packet) => this.route(packet));
  private finder = new ProgramFinder();
  private readonly announcer: TrackAnnouncer;
  private readonly video = new PesAssembler(
    (pes) => this.addVideo(pes),
    () => reportDamage(this.announcer.push, 'Packets of the video stream are lost or corrupt'),
  );
  private readonly accessUnits = new AccessUnitSplitter((nalUnits, position) => this.addAccessUnit(nalUnits, position));
  private readonly audio: AudioReader;
  private metadata = new Map<number, PesAssembler>();
  private program?: Program;
  private readonly early: Packet[] = [];
  private scrambledRun = 0;
  /** The times of PES packets, each for the first access unit that starts at or after its payload. */
  private readonly stamps: { start: number; times: Partial<VideoSample> }[] = [];
  /** The latest time stamp with its wraps added, and the first one. */
  private clock?: number;
  private firstClock?: number;

  constructor(
    sink: DemuxSink,
    private readonly options: DemuxOptions = {},
    private readonly soundMemory = new SoundMemory(),
  ) {
    const { nearTime } = options;
    this.announcer = new TrackAnnouncer(sink, options.isLive);
    this.audio = new AudioReader(this.announcer, (stamp) => this.seconds(stamp), options, soundMemory);
    if (nearTime !== undefined) this.clock = nearTime * CLOCK_RATE;
  }

  push(chunk: Uint8Array): void {
    this.packets.push(chunk);
  }

  end(): void {
    this.packets.end();
    this.finder.stopWaiting();
    this.followProgram();
    if (!this.program) throw new VvcError('invalid-container', 'The transport stream has no program table');
    this.flushStreams();
  }

  /** Where the packet ends that opens the sound that is not whole yet. Infinity if there is none. */
  get unfinishedSoundAt(): number {
    return this.audio.unfinishedAt;
  }

  fork(position: number, sink: DemuxSink): TsDemuxer {
    const fork = this.withSameTables(sink, this.options, this.announcer.tracks);
    fork.packets.startAt(position);
    fork.clock = this.firstClock;
    return fork;
  }

  /** A new demuxer for another piece of the stream. It finds out for itself what is not `known` of the tracks. */
  withSameTables(sink: DemuxSink, options: DemuxOptions, known?: Tracks): TsDemuxer {
    const next = new TsDemuxer(sink, options, this.soundMemory);
    next.packets.stride = this.packets.stride;
    next.finder = this.finder.fork();
    if (this.program) next.useProgram(this.program, known);
    return next;
  }

  private flushStreams(keepsVideo = false): void {
    if (!keepsVideo) {
      this.video.end();
      this.accessUnits.end();
    }
    this.audio.end();
    for (const packets of this.metadata.values()) packets.end();
    this.announcer.release();
  }

  private useProgram(program: Program, known: Tracks = { otherVideoCodec: program.otherVideoCodec }): void {
    // A PMT that only adds or drops sound may come in the middle of a picture.
    const { video } = this.announcer.tracks;
    const keepsVideo = program.videoPid === this.program?.videoPid && !!video?.width;
    if (keepsVideo && this.options.isLive) known = { video };
    this.flushStreams(keepsVideo);
    this.program = program;
    this.announcer.expect({ video: program.videoPid !== undefined, audio: true }, known);
    const streams = program.otherVideoCodec ? [] : program.audioStreams.filter(({ pid }) => pid !== program.videoPid);
    this.audio.use(streams, known.audio);
    const seconds = (stamp: number) => this.seconds(stamp);
    this.metadata = new Map(program.metadataPids.map((pid) => [pid, id3Reader(this.announcer.push, seconds)]));
  }

  private route(packet: Packet): void {
    this.finder.push(packet);
    if (!this.program && this.early.length >= MAX_EARLY_PACKETS) this.finder.stopWaiting();
    this.followProgram();
    if (this.program) this.deliver(packet, this.program);
    else if (this.early.push(packet) > MAX_EARLY_PACKETS) this.early.length = 0;
  }

  private followProgram(): void {
    const { program } = this.finder;
    if (!program || program === this.program) return;
    this.useProgram(program);
    for (const early of this.early.splice(0)) this.deliver(early, program);
  }

  private deliver(packet: Packet, { videoPid }: Program): void {
    if (packet.pid === videoPid) {
      this.scrambledRun = packet.isScrambled ? this.scrambledRun + 1 : 0;
      if (this.scrambledRun >= SCRAMBLED_RUN) throw encryptedVideo();
      if (packet.isScrambled) return;
      this.video.push(packet);
      if (packet.startsUnit) this.accessUnits.foresee(payloadOf(packet.payload));
    } else if (!packet.isScrambled) {
      this.audio.push(packet);
      this.metadata.get(packet.pid)?.push(packet);
    }
  }

  /** Adds to a 33-bit time stamp the number of wraps that brings it nearest to the one before. */
  private seconds(stamp: number): number {
    this.clock = stamp + Math.round(((this.clock ?? stamp) - stamp) / CLOCK_PERIOD) * CLOCK_PERIOD;
    this.firstClock ??= this.clock;
    return this.clock / CLOCK_RATE;
  }

  private addVideo({ payload, stamps, ...origin }: Pes): void {
    if (stamps) {
      const times = { ...origin, decodeTime: this.seconds(stamps.dts), presentationTime: this.seconds(stamps.pts) };
      if (this.stamps.push({ start: this.accessUnits.position, times }) > MAX_UNUSED_STAMPS) this.stamps.shift();
    }
    this.accessUnits.push(payload);
  }

  private addAccessUnit(nalUnits: Uint8Array[], start: number): void {
    const { stamps } = this;
    const stamp = stamps.splice(0, stamps.findLastIndex((candidate) => candidate.start <= start) + 1).at(-1);
    this.announcer.push({ kind: 'video', sample: { nalUnits, ...UNTIMED, ...stamp?.times } });
  }
}
