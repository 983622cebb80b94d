import m2ts from 'mux.js/lib/m2ts/m2ts.js';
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

/** Finds the packets in a stream. mux.js keeps them in sync; those of 192 or 204 bytes are cut to size for it. */
export class PacketSplitter {
  private queue = new ByteQueue();
  private chunk: Uint8Array = new Uint8Array();
  private readonly stream = new m2ts.TransportPacketStream();

  /** `stride` is the distance between packets. It is told from the first bytes if not given. */
  constructor(
    emit: (packet: Packet) => void,
    public stride?: number,
  ) {
    this.stream.on('data', (bytes) => {
      // The packet is a view of the latest chunk, or of a copy that ends with that chunk.
      const { buffer, byteOffset, length } = this.chunk;
      const chunkEnd = bytes.buffer === buffer ? byteOffset + length : bytes.buffer.byteLength;
      const position = this.queue.position - (chunkEnd - bytes.byteOffset - PACKET_SIZE);
      // The packet that ends the input comes in a buffer that mux.js uses again.
      const packet = parsePacket(bytes.buffer.byteLength === PACKET_SIZE ? bytes.slice() : bytes, position);
      if (packet) emit(packet);
    });
  }

  /** Says where in the input the first bytes to be pushed lie. */
  startAt(position: number): void {
    this.queue = new ByteQueue(position);
  }

  push(chunk: Uint8Array): void {
    this.queue.push(chunk);
    if (this.stride || this.queue.length >= DETECTION_BYTES) this.pass();
  }

  end(): void {
    this.pass();
    this.feed(this.queue.take(PACKET_SIZE));
    this.queue.skipTo(this.queue.end);
    this.stream.flush();
  }

  private feed(chunk: Uint8Array): void {
    this.stream.push((this.chunk = chunk));
  }

  private pass(): void {
    const { queue } = this;
    const stride = (this.stride ??= detectPacketStride(queue.peek(DETECTION_BYTES)) ?? PACKET_SIZE);
    if (stride === PACKET_SIZE) return this.feed(queue.take(queue.length));
    const isPacket = (bytes: Uint8Array, at: number) =>
      bytes[at] === TS_SYNC_BYTE && bytes[at + stride] === TS_SYNC_BYTE;
    while (queue.skipUntil(stride + 1, isPacket)) this.feed(queue.take(stride).subarray(0, PACKET_SIZE));
  }
}
