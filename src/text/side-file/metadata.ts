import { getId3Frames } from '@svta/cml-id3';
import type { TextSample } from '../../containers/types.js';

/** The schemes under which an emsg box holds an ID3 tag: that of AOM, and Apple's earlier one. */
const ID3_SCHEMES = /\/emsg[-/]ID3/i;

/** What a sample of timed metadata gives its cues. */
export interface Metadata {
  /** Of their track. */
  label: 'id3' | 'emsg';
  type: string;
  /** One for each cue. */
  values: object[];
}

function framesOf(tag: Uint8Array): object[] {
  try {
    return getId3Frames(tag);
  } catch {
    // The parser throws a RangeError where a string has no end.
    return [];
  }
}

export function metadataOf({ data, event }: TextSample): Metadata {
  const type = event?.schemeIdUri ?? 'org.id3';
  if (!event || ID3_SCHEMES.test(type)) return { label: 'id3', type, values: framesOf(data.slice()) };
  return { label: 'emsg', type, values: [{ ...event, data: data.slice().buffer }] };
}
