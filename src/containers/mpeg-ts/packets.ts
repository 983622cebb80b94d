import { ByteQueue } from '../byte-queue.js';
import { DETECTION_BYTES, detectPacketStride, TS_SYNC_BYTE } from '../detect-format.js';

const PACKET_SIZE = 188;

/** A transport packet that has a payload. */
export interface Packet {
  pid: number;
  /** payload_unit_start_indicator. */
  startsUnit: boolean;
  continuityCounter: number;
  isScrambled: boolean;
  /** discontinuity_indicator. */
  isDiscontinuous: boolean;
  /** Where it ends in the input. */
  position: number;
  payload: Uint8Array;
}

function parsePacket(bytes: Uint8Array, position: number): Packet | undefined {
  const hasError = bytes[1] & 0x80;
  const hasPayload = bytes[3] & 0x10;
  const hasAdaptationField = bytes[3] & 0x20;
  if (hasError || !hasPayload) return undefined;
  return {
    pid: ((bytes[1] & 0x1f) << 8) | bytes[2],
    startsUnit: !!(bytes[1] & 0x40),
    continuityCounter: bytes[3] & 15,
    isScrambled: bytes[3] >= 0x80,
    isDiscontinuous: !!hasAdaptationField && bytes[4] > 0 && bytes[5] >= 0x80,
    position,
    payload: bytes.subarray(hasAdaptationField ? 5 + bytes[4] : 4),
  };
}

/** Finds the packets in a stream, by the sync bytes that open each and the next. */
export class PacketSplitter {
  private queue = new ByteQueue();
  /** Whether a packet ended where the queue starts. */
  private isInSync = false;

  /** `stride` is the distance between packets. It is told from the first bytes if not given. */
  constructor(
    private readonly emit: (packet: Packet) => void,
    public stride?: number,
  ) {}

  /** Says where in the input the first bytes to be pushed lie. */
  startAt(position: number): void {
    this.queue = new ByteQueue(position);
  }

  push(chunk: Uint8Array): void {
    this.queue.push(chunk);
    if (this.stride || this.queue.length >= DETECTION_BYTES) this.pass(false);
  }

  end(): void {
    this.pass(true);
    this.queue.skipTo(this.queue.end);
  }

  private pass(isEnd: boolean): void {
    const { queue } = this;
    const { position } = queue;
    const bytes = queue.peek(queue.length);
    const stride = (this.stride ??= detectPacketStride(bytes) ?? PACKET_SIZE);
    let at = 0;
    while (at + PACKET_SIZE <= bytes.length) {
      const isLast = at + stride >= bytes.length;
      // In a live stream the next sync byte may not come until the next picture, so it is only awaited when in doubt.
      if (isLast && !isEnd && !this.isInSync) break;
      this.isInSync = bytes[at] === TS_SYNC_BYTE && (isLast || bytes[at + stride] === TS_SYNC_BYTE);
      const packet = this.isInSync && parsePacket(bytes.subarray(at, at + PACKET_SIZE), position + at + PACKET_SIZE);
      if (packet) this.emit(packet);
      at += this.isInSync ? stride : 1;
    }
    queue.skipTo(position + at);
  }
}
