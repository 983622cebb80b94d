import { concat } from '../bytes.js';
import { readAudioStream, readDescriptors, type AudioStream } from './audio-streams.js';
import type { Packet } from './packets.js';
import { opensVvcPes } from './private-video.js';

const PAT_PID = 0;
const PMT_TABLE_ID = 2;
const VVC_STREAM_TYPE = 0x33;
/** The stream_id values of sound, the first of which private data has too. */
const isSoundId = (id: number) => id === 0xbd || (id >= 0xc0 && id < 0xe0);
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
  /** Its program_number; 0 for one that no table lists. */
  number: number;
  videoPid?: number;
  audioStreams: AudioStream[];
  /** The streams of metadata in PES packets, which may be ID3. */
  metadataPids: number[];
  otherVideoCodec?: string;
  /** The streams that are not known to be sound or metadata. Whatever their type, they may turn out to be VVC. */
  unprovenPids: number[];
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

function parseProgramMap(number: number, body: Uint8Array, onStream: (pid: number, type: number) => void): Program {
  const program: Program = { number, audioStreams: [], metadataPids: [], unprovenPids: [] };
  const descriptorsAt = (at: number) => readDescriptors(body.subarray(at + 2, at + 2 + lengthAt(body, at)));
  for (let at = 4 + lengthAt(body, 2); at + 5 <= body.length; at += 5 + lengthAt(body, at + 3)) {
    onStream(pidAt(body, at + 1), body[at]);
    if (body[at] === VVC_STREAM_TYPE) program.videoPid ??= pidAt(body, at + 1);
    const audio = readAudioStream(body[at], pidAt(body, at + 1), descriptorsAt(at + 3), descriptorsAt(2));
    if (audio) program.audioStreams.push(audio);
    if (body[at] === METADATA_STREAM_TYPE) program.metadataPids.push(pidAt(body, at + 1));
    else if (!audio?.codec) program.unprovenPids.push(pidAt(body, at + 1));
    program.otherVideoCodec ??= OTHER_VIDEO_CODECS[body[at]];
  }
  return program;
}

/** Follows the PAT and PMTs to the first program with VVC or, when no program has any, to one without. */
export class ProgramFinder {
  program?: Program;
  /** The programs in the PAT, by number, with the PID of their PMT and what that has said. Several may share a PID. */
  private listed = new Map<number, { pmtPid: number; program?: Program }>();
  private tablePids = new Set([PAT_PID]);
  private readonly partialSections = new Map<number, Uint8Array>();
  /** What the PES packets of each PID have turned out to hold, whatever their PMT calls it. */
  private contents = new Map<number, 'vvc' | 'sound' | 'other'>();
  /** As the PMTs have given them, by PID. */
  private streamTypes = new Map<number, number>();
  /** The program to settle for if none of its streams is VVC. */
  private undecided?: Program;

  /** A finder for other bytes of the same stream, which has this program until tables there say otherwise. */
  fork(): ProgramFinder {
    const fork = new ProgramFinder();
    [fork.program, fork.contents, fork.streamTypes] = [this.program, new Map(this.contents), new Map(this.streamTypes)];
    return fork;
  }

  /** Takes every packet. `program` becomes a new object only when its streams change. */
  push({ pid, startsUnit, payload }: Packet): void {
    if (!this.tablePids.has(pid)) return void (startsUnit && this.examine(pid, payload));
    const partial = this.partialSections.get(pid);
    this.partialSections.delete(pid);
    if (partial) this.readSections(pid, concat([partial, startsUnit ? payload.subarray(1, 1 + payload[0]) : payload]));
    if (startsUnit) this.readSections(pid, payload.subarray(1 + payload[0]));
  }

  /** Gives up waiting for tables, and for streams to show what they are. */
  stopWaiting(): void {
    this.program ??= this.undecided ?? this.programByContent();
  }

  private examine(pid: number, pes: Uint8Array): void {
    const known = this.contents.get(pid);
    if (known === 'vvc' || pes[0] || pes[1] || pes[2] !== 1) return;
    const content = opensVvcPes(pes) ? 'vvc' : isSoundId(pes[3]) ? 'sound' : 'other';
    this.contents.set(pid, content);
    if (content === known) return;
    for (const { program } of this.listed.values())
      if (program?.unprovenPids.includes(pid)) this.choose(program, false);
  }

  /** For a stretch of a stream that has no tables. */
  private programByContent(): Program | undefined {
    const pidsWith = (wanted: string) =>
      [...this.contents].flatMap(([pid, content]) => (content === wanted ? pid : []));
    const [videoPid] = pidsWith('vvc');
    const audioStreams = pidsWith('sound').map((pid) => ({ pid, isBare: false, language: '', isMain: true }));
    return videoPid === undefined
      ? undefined
      : { number: 0, videoPid, audioStreams, metadataPids: [], unprovenPids: [] };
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
      else if (section[0] === PMT_TABLE_ID) this.readProgramMap(pid, (section[3] << 8) | section[4], body);
    }
  }

  private readAssociations(body: Uint8Array): void {
    const known = this.listed;
    this.listed = new Map();
    for (let at = 0; at + 4 <= body.length; at += 4) {
      const [number, pmtPid] = [(body[at] << 8) | body[at + 1], pidAt(body, at + 2)];
      // Program 0 is the network information.
      if (number) this.listed.set(number, known.get(number)?.pmtPid === pmtPid ? known.get(number)! : { pmtPid });
    }
    this.tablePids = new Set([PAT_PID, ...[...this.listed.values()].map(({ pmtPid }) => pmtPid)]);
  }

  /** Where a PID has the PMT of one program only, that need not have the right number. */
  private readProgramMap(pid: number, statedNumber: number, body: Uint8Array): void {
    const numbers = [...this.listed].flatMap(([number, { pmtPid }]) => (pmtPid === pid ? number : []));
    const number = numbers.length === 1 ? numbers[0] : numbers.find((each) => each === statedNumber);
    if (number) this.choose(parseProgramMap(number, body, this.noteType), !!this.listed.get(number)!.program);
  }

  /** An advert in another codec may take over the PID of the programme. */
  private readonly noteType = (pid: number, type: number): void => {
    if ((this.streamTypes.get(pid) ?? type) !== type) this.contents.delete(pid);
    this.streamTypes.set(pid, type);
  };

  private choose(listed: Program, isRepeat: boolean): void {
    const videoPid = listed.videoPid ?? listed.unprovenPids.find((pid) => this.contents.get(pid) === 'vvc');
    const otherVideoCodec = videoPid === undefined ? listed.otherVideoCodec : undefined;
    this.listed.get(listed.number)!.program = { ...listed, videoPid, otherVideoCodec };
    const all = [...this.listed.values()].map(({ program }) => program);
    const withVvc = all.filter((program) => program?.videoPid !== undefined);
    // A PAT may list programs that were cut from the file. Once a PMT repeats, any that has not appeared is not coming.
    const fallback = isRepeat || all.every(Boolean) ? all.find(Boolean) : undefined;
    const best = withVvc.find((program) => program?.number === this.program?.number) ?? withVvc[0] ?? fallback;
    if (!withVvc.length && all.some((program) => program && this.mayHideVvc(program))) this.undecided = best;
    else if (best && JSON.stringify(best) !== JSON.stringify(this.program)) this.program = best;
  }

  /** Video that is listed as another codec is believed from its first packet. Private data may open anywhere. */
  private mayHideVvc({ unprovenPids, otherVideoCodec }: Program): boolean {
    return otherVideoCodec ? !unprovenPids.some((pid) => this.contents.get(pid) === 'other') : unprovenPids.length > 0;
  }
}
