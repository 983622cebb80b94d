import { ascii, concat } from '../bytes.js';
import type { DemuxSink } from '../types.js';
import { PesAssembler } from './pes.js';

const HEADER_SIZE = 10;
/** A tag may claim 256 MB, which is not worth waiting for. */
const MAX_TAG_BYTES = 1 << 20;

/** The size in a tag's header has seven bits in each byte. */
const sizeOf = (tag: Uint8Array) => HEADER_SIZE + tag.subarray(6, 10).reduce((size, byte) => size * 128 + byte, 0);

/** Turns the packets of a metadata stream into ID3 tags. A long tag goes on in PES packets that have no time. */
export function id3Reader(sink: DemuxSink, seconds: (stamp: number) => number): PesAssembler {
  let tag: { data: Uint8Array; presentationTime: number } | undefined;
  return new PesAssembler(
    ({ payload, stamps }) => {
      const opensTag = stamps && ascii(payload.subarray(0, 3)) === 'ID3' && sizeOf(payload) <= MAX_TAG_BYTES;
      if (opensTag) tag = { data: payload, presentationTime: seconds(stamps.pts) };
      else if (tag) tag.data = concat([tag.data, payload]);
      if (!tag || tag.data.length < sizeOf(tag.data)) return;
      sink({ kind: 'text', sample: { ...tag, duration: NaN } });
      tag = undefined;
    },
    () => (tag = undefined),
    true,
  );
}
