import { concat } from '../bytes.js';
import { readAudioStream, readDescriptors, type AudioStream } from './audio-streams.js';
import type { Packet } from './packets.js';
import { opensVvcPes } from './private-video.js';

const PAT_PID = 0;
const PMT_TABLE_ID = 2;
const VVC_STREAM_TYPE = 0x33;
const PRIVATE_DATA_STREAM_TYPE = 0x06;
const METADATA_STREAM_TYPE = 0x15;
const OTHER_VIDEO_CODECS: Record<number, string | undefined> = {
  0x01: 'MPEG-1 video',
  0x02: 'MPEG-2 video',
  0x10: 'MPEG-4 video',
  0x1b: 'H.264',
  0x24: 'H.265',
  0xdb: 'H.264',
};
const SECTION_HEADER_SIZE = 8;
const CRC_SIZE = 4;

/** The streams of a program that we read. */
export interface Program {
  pmtPid: number;
  videoPid?: number;
  audioStreams: AudioStream[];
  /** The streams of metadata in PES packets, which may be ID3. */
  metadataPids: number[];
  otherVideoCodec?: string;
  /** The streams of private data, which may turn out to be VVC. */
  privatePids: number[];
}

const pidAt = (bytes: Uint8Array, at: number) => ((bytes[at] & 0x1f) << 8) | bytes[at + 1];
const lengthAt = (bytes: Uint8Array, at: number) => ((bytes[at] & 15) << 8) | bytes[at + 1];

/** The CRC of MPEG-2 systems, which is 0 over a whole section that is intact. */
export function sectionCrc(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  return crc;
}

function parseProgramMap(pmtPid: number, body: Uint8Array): Program {
  const program: Program = { pmtPid, audioStreams: [], metadataPids: [], privatePids: [] };
  const descriptorsAt = (at: number) => readDescriptors(body.subarray(at + 2, at + 2 + lengthAt(body, at)));
  for (let at = 4 + lengthAt(body, 2); at + 5 <= body.length; at += 5 + lengthAt(body, at + 3)) {
    if (body[at] === VVC_STREAM_TYPE) program.videoPid ??= pidAt(body, at + 1);
    const audio = readAudioStream(body[at], pidAt(body, at + 1), descriptorsAt(at + 3), descriptorsAt(2));
    if (audio) program.audioStreams.push(audio);
    if (body[at] === PRIVATE_DATA_STREAM_TYPE) program.privatePids.push(pidAt(body, at + 1));
    if (body[at] === METADATA_STREAM_TYPE) program.metadataPids.push(pidAt(body, at + 1));
    program.otherVideoCodec ??= OTHER_VIDEO_CODECS[body[at]];
  }
  return program;
}

/** Follows the PAT and PMTs to the first program with VVC or, when no program has any, to one without. */
export class ProgramFinder {
  /** The programs in the PAT, by the PID of their PMT. Undefined until that PMT is read. */
  private programs = new Map<number, Program | undefined>();
  private readonly partialSections = new Map<number, Uint8Array>();
  /** The PIDs whose content is VVC, whatever their PMT calls it. */
  private readonly vvcPids = new Set<number>();
  /** The program to settle for if none of its private data is VVC. */
  private undecided?: Program;

  constructor(public program?: Program) {}

  /** Takes every packet. `program` becomes a new object only when its streams change. */
  push({ pid, startsUnit, payload }: Packet): void {
    if (startsUnit && !this.vvcPids.has(pid) && opensVvcPes(payload)) {
      this.vvcPids.add(pid);
      for (const program of this.programs.values()) if (program?.privatePids.includes(pid)) this.choose(program);
    }
    if (pid !== PAT_PID && !this.programs.has(pid)) return;
    const partial = this.partialSections.get(pid);
    this.partialSections.delete(pid);
    if (partial) this.readSections(pid, concat([partial, startsUnit ? payload.subarray(1, 1 + payload[0]) : payload]));
    if (startsUnit) this.readSections(pid, payload.subarray(1 + payload[0]));
  }

  /** Gives up waiting for private data to show what it is. */
  stopWaiting(): void {
    this.program ??= this.undecided;
  }

  private readSections(pid: number, bytes: Uint8Array): void {
    const STUFFING = 0xff;
    while (bytes.length && bytes[0] !== STUFFING) {
      const size = 3 + lengthAt(bytes, 1);
      if (bytes.length < size) return void this.partialSections.set(pid, bytes);
      const section = bytes.subarray(0, size);
      bytes = bytes.subarray(size);
      const isCurrent = section[5] & 1;
      if (!isCurrent || sectionCrc(section)) continue;
      const body = section.subarray(SECTION_HEADER_SIZE, -CRC_SIZE);
      if (pid === PAT_PID) this.readAssociations(body);
      else if (section[0] === PMT_TABLE_ID) this.choose(parseProgramMap(pid, body));
    }
  }

  private readAssociations(body: Uint8Array): void {
    const known = this.programs;
    this.programs = new Map();
    for (let at = 0; at + 4 <= body.length; at += 4) {
      const pid = pidAt(body, at + 2);
      // Program 0 is the network information.
      if (body[at] || body[at + 1]) this.programs.set(pid, known.get(pid));
    }
  }

  private choose(listed: Program): void {
    const videoPid = listed.videoPid ?? listed.privatePids.find((pid) => this.vvcPids.has(pid));
    const read = { ...listed, videoPid, otherVideoCodec: videoPid === undefined ? listed.otherVideoCodec : undefined };
    const isRepeat = this.programs.get(read.pmtPid) !== undefined;
    const all = [...this.programs.set(read.pmtPid, read).values()];
    const withVvc = all.filter((program) => program?.videoPid !== undefined);
    // A PAT may list programs that were cut from the file: once a PMT repeats, the others have had their turn.
    const fallback = isRepeat || all.every(Boolean) ? all.find(Boolean) : undefined;
    const best = withVvc.find((program) => program?.pmtPid === this.program?.pmtPid) ?? withVvc[0] ?? fallback;
    const mayHideVvc =
      !withVvc.length && all.some((program) => program?.privatePids.length && !program.otherVideoCodec);
    if (mayHideVvc) this.undecided = best;
    else if (best && JSON.stringify(best) !== JSON.stringify(this.program)) this.program = best;
  }
}
