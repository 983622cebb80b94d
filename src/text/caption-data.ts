// Captions in SEI messages, as ATSC A/53 and A/72 carry them.
import { NalType } from '../bitstream/nal-unit.js';
import { splitSei } from '../bitstream/sei.js';
import { SHAKA_LAYER } from '../shaka-layer.js';

const USER_DATA_REGISTERED = 4;
/** The United States, ATSC, "GA94", and the type code of cc_data. Other data under that name has other codes. */
const CC_DATA_PREFIX = [0xb5, 0x00, 0x31, 0x47, 0x41, 0x39, 0x34, 0x03];
const PROCESS_CC_DATA = 0x40;
const CC_VALID = 4;
/** Stands for the services from 7 on, whose numbers take another byte. */
const EXTENDED_SERVICE = 7;

/** Two bytes of captions. Types 0 and 1 are the fields of CEA-608; 3 starts a packet of CEA-708, and 2 continues it. */
export type CcPair = readonly [type: number, first: number, second: number];

export const isCea708 = ([type]: CcPair): boolean => type > 1;

/** The channel that a pair turns to, if it is a command of CEA-608 or opens a packet of CEA-708. */
export function channelOf([type, first, second]: CcPair): string | undefined {
  if (type < 2 && (first & 0x70) === 0x10) return `CC${1 + 2 * type + ((first >> 3) & 1)}`;
  const service = second >> 5;
  return type === 3 && service > 0 && service < EXTENDED_SERVICE ? `SERVICE${service}` : undefined;
}

const hasPrefixAt = (bytes: Uint8Array, at: number) => CC_DATA_PREFIX.every((byte, i) => bytes[at + i] === byte);

/** Where the messages with cc_data start in some bytes, whatever their container. */
export function* findCcData(bytes: Uint8Array): Generator<number> {
  const [first] = CC_DATA_PREFIX;
  for (let at = bytes.indexOf(first); at >= 0; at = bytes.indexOf(first, at + 1)) if (hasPrefixAt(bytes, at)) yield at;
}

/** The pairs in the payload of one message, without padding. None unless it is cc_data. */
export function readCcData(payload: Uint8Array): CcPair[] {
  const pairs: CcPair[] = [];
  const flags = payload[CC_DATA_PREFIX.length];
  if (!hasPrefixAt(payload, 0) || !(flags & PROCESS_CC_DATA)) return pairs;
  for (let left = flags & 31, at = CC_DATA_PREFIX.length + 2; left-- && at + 3 <= payload.length; at += 3) {
    const pair = [payload[at] & 3, payload[at + 1], payload[at + 2]] as const;
    if (payload[at] & CC_VALID && (isCea708(pair) || (pair[1] | pair[2]) & 127)) pairs.push(pair);
  }
  return pairs;
}

/** The pairs of an access unit, but for those that Shaka has read already. */
export function captionsOf(nalUnits: readonly Uint8Array[]): CcPair[] {
  const isSei = ([layer, header]: Uint8Array) =>
    layer !== SHAKA_LAYER && (header >> 3 === NalType.PREFIX_SEI || header >> 3 === NalType.SUFFIX_SEI);
  return nalUnits
    .filter(isSei)
    .flatMap((nalUnit) => [...splitSei(nalUnit)])
    .flatMap(([type, payload]) => (type === USER_DATA_REGISTERED ? readCcData(payload) : []));
}
