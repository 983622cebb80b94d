// Writers for captions, ID3 tags and events. They need no test runner, so the fuzzer has them too.
import { concat } from '../../src/containers/bytes.js';
import { fourCc, fullBox, u32, u64 } from '../../src/containers/mp4/box-writer.js';
import type { CcPair } from '../../src/text/caption-data.js';

export const utf8 = (text: string) => new TextEncoder().encode(text);

/** The commands of CEA-608 for CC1. */
export const CC1 = {
  load: [0, 0x14, 0x20],
  rollUp2: [0, 0x14, 0x25],
  erase: [0, 0x14, 0x2c],
  newRow: [0, 0x14, 0x2d],
  show: [0, 0x14, 0x2f],
  lastRow: [0, 0x14, 0x70],
  italics: [0, 0x11, 0x2e],
} as const;

const inPairs = (bytes: number[]) =>
  Array.from({ length: Math.ceil(bytes.length / 2) }, (_, i) => [bytes[2 * i], bytes[2 * i + 1] ?? 0] as const);

export const cea608Text = (text: string): CcPair[] => inPairs(fourCc(text)).map((pair) => [0, ...pair]);
export const popOn = (text: string): CcPair[] => [CC1.load, CC1.lastRow, ...cea608Text(text), CC1.show];

/** A packet of CEA-708 with one block for a service. */
export function cea708Packet(service: number, block: number[]): CcPair[] {
  const size = Math.ceil((block.length + 2) / 2);
  return inPairs([size, (service << 5) | block.length, ...block]).map((pair, i) => [i ? 2 : 3, ...pair]);
}

/** Defines window 0 as a visible one of two rows, and writes into it. */
export const cea708Text = (text: string, service = 1) =>
  cea708Packet(service, [0x98, 0x38, 0, 0, 1, 31, 0x09, ...fourCc(text)]);
export const cea708Erase = (service = 1) => cea708Packet(service, [0x8c, 0xff]);

/** A registered SEI message under ATSC's name. Type 3 is cc_data. */
export function atscMessage(type: number, data: number[]): number[] {
  const payload = [0xb5, 0, 0x31, ...fourCc('GA94'), type, ...data];
  return [4, payload.length, ...payload];
}

export const ccMessage = (pairs: readonly CcPair[]) =>
  atscMessage(3, [0x40 | pairs.length, 0xff, ...pairs.flatMap(([type, ...bytes]) => [0xfc | type, ...bytes]), 0xff]);

/** A prefix SEI NAL unit, with emulation prevention. */
export function seiUnit(...messages: number[][]): Uint8Array {
  const bytes = [0, (23 << 3) | 1];
  for (const byte of [...messages.flat(), 0x80]) {
    if (byte <= 3 && !bytes.at(-1) && !bytes.at(-2)) bytes.push(3);
    bytes.push(byte);
  }
  return Uint8Array.from(bytes);
}

const syncSafe = (size: number) => [21, 14, 7, 0].map((shift) => (size >> shift) & 127);

/** An ID3v2.4 tag with a title. */
export function id3Tag(title: string): Uint8Array {
  const text = [3, ...utf8(title)];
  const frame = [...fourCc('TIT2'), ...syncSafe(text.length), 0, 0, ...text];
  return Uint8Array.from([...fourCc('ID3'), 4, 0, 0, ...syncSafe(frame.length), ...frame]);
}

export const ID3_SCHEME = 'https://aomedia.org/emsg/ID3';

/** An emsg box that lasts a second. The time is in milliseconds, and in version 0 it counts from its segment's start. */
export function emsg(version: 0 | 1, scheme: string, time: number, data: Uint8Array): Uint8Array {
  const names = concat([utf8(`${scheme}\0`), utf8('1\0')]);
  return version
    ? fullBox('emsg', 1, 0, u32(1000), u64(time), u32(1000, 7), names, data)
    : fullBox('emsg', 0, 0, names, u32(1000, time, 1000, 7), data);
}
