import { splitAnnexB } from '../../bitstream/nal-framing.js';
import { NalType, parseNalHeader } from '../../bitstream/nal-unit.js';
import { payloadOf } from './pes.js';

const DELIMITER_SIZE = 3;

/**
 * Whether the first bytes of a PES packet are VVC: they open with a delimiter or a parameter set. Read as VVC, the NAL
 * unit headers of H.264 and H.265 give other types or layers.
 */
export function opensVvcPes(bytes: Uint8Array): boolean {
  const payload = payloadOf(bytes);
  if (bytes[0] || bytes[1] || bytes[2] !== 1 || payload[0] || payload[1]) return false;
  const [first] = splitAnnexB(payload);
  const header = first && parseNalHeader(first);
  if (!header) return false;
  if (header.type === NalType.AUD) return first.length === DELIMITER_SIZE;
  return !header.layerId && !header.temporalId && header.type >= NalType.OPI && header.type <= NalType.SPS;
}
