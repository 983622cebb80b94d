// From a film grain characteristics SEI message to what the core needs to synthesise the grain.

import type { FilmGrainCharacteristics, IntensityInterval } from '../bitstream/syntax/sei.js';
import type { Sps } from '../bitstream/syntax/sps.js';

/** Grain by the frequency-filtering model, added to the picture. It survives structured cloning. */
export interface GrainModel {
  log2ScaleFactor: number;
  /**
   * For each component that has grain, by intensity in 8 bits: the scale << 8, the horizontal cut-off frequency less 2
   * << 4, and the vertical one less 2.
   */
  components: (Int32Array | undefined)[];
}

const MIN_CUT_OFF = 2;
const MAX_CUT_OFF = 14;
const DEFAULT_CUT_OFF = 8;

/** The model that a message describes for pictures in a format, unless it asks for more than is implemented. */
export function grainModelOf(sei: FilmGrainCharacteristics, sps: Sps): GrainModel | undefined {
  const { fg_log2_scale_factor: log2ScaleFactor } = sei;
  const isPlain = !sei.fg_model_id && !sei.fg_blending_mode_id && !sei.fg_separate_colour_description_present_flag;
  const used = sei.components.slice(0, sps.sps_chroma_format_idc ? 3 : 1);
  const isInRange = ({ fg_comp_model_value: [scale, ...cutOffs] }: IntensityInterval) =>
    log2ScaleFactor >= 2 &&
    log2ScaleFactor <= 7 &&
    scale >= 0 &&
    scale <= 255 << (sps.BitDepth - 8) &&
    cutOffs.length <= 2 &&
    cutOffs.every((cutOff) => cutOff >= MIN_CUT_OFF && cutOff <= MAX_CUT_OFF);
  if (!isPlain || !used.flat().every(isInRange)) return undefined;
  const components = used.map((intervals, cIdx) =>
    intervals.length ? tabulate(intervals, cIdx ? sps.SubWidthC : 1, cIdx ? sps.SubHeightC : 1) : undefined,
  );
  return { log2ScaleFactor, components };
}

/** The message describes grain in 4:4:4. Subsampling doubles its frequencies and weakens it. */
function tabulate(intervals: IntensityInterval[], subWidth: number, subHeight: number): Int32Array {
  const table = new Int32Array(256);
  const gain = Math.floor(256 / Math.sqrt(subWidth * subHeight));
  const indexOf = (cutOff: number) => Math.min(cutOff, MAX_CUT_OFF) - MIN_CUT_OFF;
  for (const { lowerBound, upperBound, fg_comp_model_value } of intervals) {
    const [scale, horizontal = DEFAULT_CUT_OFF, vertical = horizontal] = fg_comp_model_value;
    const entry = ((scale * gain) & ~255) | (indexOf(horizontal * subWidth) << 4) | indexOf(vertical * subHeight);
    table.fill(entry, lowerBound, upperBound + 1);
  }
  return table;
}
