import { FrameSplitter, type Framing } from '../audio/frame-splitter.js';
import { audioTrack, chooseAudio } from '../audio/track.js';
import type { TrackAnnouncer } from '../track-announcer.js';
import type { AudioChoice, AudioTrack, DemuxOptions } from '../types.js';
import { framingsOf, sniffAudio, type AudioStream } from './audio-streams.js';
import type { Packet } from './packets.js';
import { PesAssembler } from './pes.js';

/** What the packets of a stream have told of its sound. A configuration may come once, so later reads need it too. */
export class SoundMemory {
  /** What streams of private data have turned out to be, by PID: a codec, or undefined for no sound. */
  readonly sniffed = new Map<number, string | undefined>();
  private readonly framings = new Map<string, Framing[]>();

  framingsOf(stream: AudioStream): Framing[] {
    const key = JSON.stringify([stream.pid, stream.framing]);
    return this.framings.get(key) ?? this.framings.set(key, framingsOf(stream)).get(key)!;
  }
}

/** Chooses among the sound streams of a program, and turns the packets of that one into samples. */
export class AudioReader {
  private streams: AudioStream[] = [];
  private choices?: AudioChoice[];
  private chosen?: { pid: number; packets: PesAssembler; frames: FrameSplitter; track: AudioTrack; isRead: boolean };

  constructor(
    private readonly announcer: TrackAnnouncer,
    /** Turns a time stamp into seconds. */
    private readonly seconds: (stamp: number) => number,
    private readonly options: DemuxOptions,
    private readonly memory: SoundMemory,
  ) {}

  /** The position of the PES packet whose sound has not all come. Infinity if there is none. */
  get unfinishedAt(): number {
    const { packets, frames } = this.chosen ?? {};
    return packets && (packets.isInPacket || frames!.isInFrame) ? packets.origin.position : Infinity;
  }

  /** Starts on a program. `known` is the track of the stream that will be chosen, if another reader has found it. */
  use(streams: AudioStream[], known?: AudioTrack): void {
    this.streams = streams;
    this.chosen = undefined;
    this.choose(known);
  }

  push(packet: Packet): void {
    const { pid } = packet;
    const unknown = packet.startsUnit && this.streams.find((stream) => stream.pid === pid && this.isUnknown(stream));
    if (unknown) {
      this.memory.sniffed.set(pid, sniffAudio(packet.payload) ?? (unknown.isBare ? 'an unknown format' : undefined));
      this.choose();
    }
    if (pid === this.chosen?.pid) this.chosen.packets.push(packet);
  }

  end(): void {
    this.chosen?.packets.end();
  }

  private isUnknown({ pid, codec }: AudioStream): boolean {
    return !codec && !this.memory.sniffed.has(pid);
  }

  private choose(known?: AudioTrack): void {
    const listed = this.streams.flatMap((stream) => {
      const { pid: id, language, isMain: isDefault, codec = this.memory.sniffed.get(id) } = stream;
      return codec ? { id, label: '', language, isDefault, description: audioTrack(codec), stream } : [];
    });
    const { audio, audioChoices } = chooseAudio(listed, this.options);
    this.choices = audioChoices;
    if (audio && audio.id !== this.chosen?.pid) this.open(audio.stream, known ?? audio.description, !!known);
    this.announce();
  }

  private open(stream: AudioStream, expected: AudioTrack, isRead: boolean): void {
    const frames = new FrameSplitter(
      this.memory.framingsOf(stream),
      (track) => {
        Object.assign(chosen, { track, isRead: true });
        this.announce();
      },
      (sample) => this.announcer.push({ kind: 'audio', sample }),
    );
    const packets = new PesAssembler(
      ({ payload, stamps }) => frames.push(payload, stamps && this.seconds(stamps.pts)),
      // Lost sound leaves a gap, and does no harm to the picture.
      () => frames.interrupt(),
      true,
    );
    const chosen = (this.chosen = { pid: stream.pid, packets, frames, track: expected, isRead });
  }

  private announce(): void {
    // A stream of data may be listed and send nothing for minutes.
    const awaitsUnknown = !this.options.isLive && this.streams.some((stream) => this.isUnknown(stream));
    const isSettled = this.chosen?.isRead !== false && !awaitsUnknown;
    this.announcer.setAudio({ audio: this.chosen?.track, audioChoices: this.choices }, isSettled);
  }
}
