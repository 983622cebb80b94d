import { concat } from '../bytes.js';

/** Bytes, given as an array or as a list of their values. */
export type BoxPart = Uint8Array | readonly number[];

/** Big-endian fields. Negative values come out in two's complement. */
export const u16 = (...values: number[]): number[] => values.flatMap((value) => [(value >> 8) & 255, value & 255]);
export function u32(...values: number[]): number[] {
  const bytes: number[] = [];
  for (const value of values) bytes.push(value >>> 24, (value >> 16) & 255, (value >> 8) & 255, value & 255);
  return bytes;
}
export const u64 = (value: number): number[] => u32(Math.floor(value / 2 ** 32), value);
export const fourCc = (text: string): number[] => [...text].map((character) => character.charCodeAt(0));
export const zeros = (length: number): Uint8Array => new Uint8Array(length);

/** The size and type that open a box with a payload of `length` bytes. */
export const boxHeader = (type: string, length: number): Uint8Array =>
  Uint8Array.of(...u32(8 + length), ...fourCc(type));

export function box(type: string, ...parts: BoxPart[]): Uint8Array {
  const payload = concat(parts.map((part) => (part instanceof Uint8Array ? part : Uint8Array.from(part))));
  return concat([boxHeader(type, payload.length), payload]);
}

export const fullBox = (type: string, version: number, flags: number, ...parts: BoxPart[]): Uint8Array =>
  box(type, u32((version << 24) | flags), ...parts);
