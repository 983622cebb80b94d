// Shaka Player, at least from 4.12 to 5.2, looks for the type of a VVC NAL unit where H.265 has it: in the byte that is
// nuh_layer_id in H.266. So it only finds captions in an SEI NAL unit whose layer reads as that type. Nothing else goes
// by the layer of such a unit.
import { SHAKA_LAYER } from '../shaka-layer.js';

const PREFIX_SEI = 23;
const SUFFIX_SEI = 24;
const LENGTH_SIZE = 4;
/** How many bytes of other messages may come before the captions in their NAL unit. */
const MAX_DEPTH = 1024;

/** Makes Shaka read the SEI NAL unit of an MP4 segment in which a message lies at `position`. */
export function revealSeiToShaka(segment: Uint8Array, position: number): void {
  for (let at = position - 4; at >= Math.max(position - MAX_DEPTH, LENGTH_SIZE); at--) {
    const type = segment[at + 1] >> 3;
    const isSei = (type === PREFIX_SEI || type === SUFFIX_SEI) && !segment[at];
    const holdsIt = !segment[at - 4] && !segment[at - 3] && at + (segment[at - 2] << 8) + segment[at - 1] > position;
    if (isSei && holdsIt) return void (segment[at] = SHAKA_LAYER);
  }
}
