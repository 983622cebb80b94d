import { checkLimit, LIMITS } from '../../limits.js';
import { concat } from '../bytes.js';
import type { Packet } from './packets.js';

const LENGTH_END = 6;
const FIXED_HEADER_SIZE = 9;

/** A PES packet. Its time stamps are in 90 kHz ticks, as sent. */
export interface Pes extends Pick<Packet, 'position' | 'isDiscontinuous'> {
  payload: Uint8Array;
  stamps?: { pts: number; dts: number };
}

function stampAt(bytes: Uint8Array, at: number): number {
  const low = (bytes[at + 1] << 22) | ((bytes[at + 2] >> 1) << 15) | (bytes[at + 3] << 7) | (bytes[at + 4] >> 1);
  return ((bytes[at] >> 1) & 7) * 2 ** 30 + low;
}

/** What follows the header in the first bytes of a PES packet. */
export const payloadOf = (bytes: Uint8Array): Uint8Array => bytes.subarray(FIXED_HEADER_SIZE + bytes[8]);

/** Gathers the transport packets of one PID into PES packets. */
export class PesAssembler {
  private parts: Uint8Array[] = [];
  private size = 0;
  /** Of the latest PES packet. */
  origin = { position: 0, isDiscontinuous: false };
  private lastCounter = -1;
  private lastPayload?: Uint8Array;

  constructor(
    private readonly emit: (pes: Pes) => void,
    private readonly onLoss: () => void,
    /** Whether a packet ends at its PES_packet_length, and not only when the next starts. Muxers get it wrong for video. */
    private readonly trustsLength = false,
  ) {}

  get isInPacket(): boolean {
    return this.parts.length > 0;
  }

  push({ startsUnit, continuityCounter, payload, position, isDiscontinuous }: Packet): void {
    const step = (continuityCounter - this.lastCounter) & 15;
    this.lastCounter = continuityCounter;
    const previous = this.lastPayload;
    this.lastPayload = payload;
    if (step === 0 && previous?.length === payload.length && previous.every((byte, i) => byte === payload[i])) return;

    // The counter jumps where segments or files are joined, so it shows a loss only inside a PES packet.
    if (startsUnit) {
      this.end();
      this.origin = { position, isDiscontinuous };
    } else if (!this.parts.length) {
      return;
    } else if (step !== 1) {
      this.parts = [];
      return this.onLoss();
    }
    this.size = (startsUnit ? 0 : this.size) + payload.length;
    checkLimit('The size of a PES packet', this.size, LIMITS.boxBytes);
    this.parts.push(payload);
    const length = (this.parts[0][4] << 8) | this.parts[0][5];
    if (this.trustsLength && length && this.size === LENGTH_END + length) this.end();
  }

  end(): void {
    if (!this.parts.length) return;
    const bytes = concat(this.parts);
    this.parts = [];
    const payloadStart = FIXED_HEADER_SIZE + bytes[8];
    if (bytes[0] || bytes[1] || bytes[2] !== 1 || !(payloadStart <= bytes.length)) return this.onLoss();
    const pts = stampAt(bytes, FIXED_HEADER_SIZE);
    const dts = bytes[7] & 0x40 ? stampAt(bytes, FIXED_HEADER_SIZE + 5) : pts;
    this.emit({
      ...this.origin,
      payload: bytes.subarray(payloadStart),
      stamps: bytes[7] & 0x80 ? { pts, dts } : undefined,
    });
  }
}
