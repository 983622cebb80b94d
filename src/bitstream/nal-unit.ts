// nal_unit() and nal_unit_header().

/** The values of nal_unit_type. */
export const NalType = {
  TRAIL: 0,
  STSA: 1,
  RADL: 2,
  RASL: 3,
  IDR_W_RADL: 7,
  IDR_N_LP: 8,
  CRA: 9,
  GDR: 10,
  OPI: 12,
  DCI: 13,
  VPS: 14,
  SPS: 15,
  PPS: 16,
  PREFIX_APS: 17,
  SUFFIX_APS: 18,
  PH: 19,
  AUD: 20,
  EOS: 21,
  EOB: 22,
  PREFIX_SEI: 23,
  SUFFIX_SEI: 24,
  FD: 25,
} as const;

/** The two bytes that open every NAL unit. */
export interface NalHeader {
  /** nal_unit_type. */
  type: number;
  /** nuh_layer_id. */
  layerId: number;
  /** TemporalId. */
  temporalId: number;
}

const MAX_LAYER_ID = 55;

/** Reads the header of a NAL unit. Gives nothing for one that decoders discard: too short, or with reserved values. */
export function parseNalHeader(nalUnit: Uint8Array): NalHeader | undefined {
  const temporalId = (nalUnit[1] & 7) - 1;
  // The forbidden bit and the reserved bit sit above nuh_layer_id, so one comparison covers all three.
  if (temporalId < 0 || nalUnit[0] > MAX_LAYER_ID) return undefined;
  return { type: nalUnit[1] >> 3, layerId: nalUnit[0], temporalId };
}

/** Whether a NAL unit of this type holds a slice. The reserved VCL types do not. */
export const isSlice = (type: number): boolean =>
  type <= NalType.RASL || (type >= NalType.IDR_W_RADL && type <= NalType.GDR);

/** Whether the type is IDR_W_RADL or IDR_N_LP. */
export const isIdr = (type: number): boolean => type === NalType.IDR_W_RADL || type === NalType.IDR_N_LP;

/** Whether the type is that of an IDR, CRA or GDR picture. */
export const isRandomAccess = (type: number): boolean => type >= NalType.IDR_W_RADL && type <= NalType.GDR;

/** Whether a picture of this type comes before its IRAP picture in output order. */
export const isLeading = (type: number): boolean => type === NalType.RASL || type === NalType.RADL;

/**
 * Copies the payload of a NAL unit without its header and its emulation prevention bytes.
 * `removed` receives the position in the payload of each byte that was left out.
 */
export function extractRbsp(nalUnit: Uint8Array, removed: number[] = []): Uint8Array {
  const rbsp = new Uint8Array(Math.max(nalUnit.length - 2, 0));
  let from = 2;
  let length = 0;
  for (let at = nalUnit.indexOf(3, 4); at >= 0; at = nalUnit.indexOf(3, at + 1)) {
    if (nalUnit[at - 1] || nalUnit[at - 2]) continue;
    rbsp.set(nalUnit.subarray(from, at), length);
    length += at - from;
    from = at + 1;
    removed.push(at - 2);
  }
  rbsp.set(nalUnit.subarray(from), length);
  // A view of a small array makes V8 move it off the heap, which costs more than all the rest.
  return from === 2 ? rbsp : rbsp.subarray(0, length + nalUnit.length - from);
}

/** Whether a NAL unit has the header of an SPS, which is always in the lowest sub-layer. */
export function isSps(nalUnit: Uint8Array): boolean {
  const header = parseNalHeader(nalUnit);
  return header?.type === NalType.SPS && !header.temporalId;
}
