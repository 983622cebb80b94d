// film_grain_characteristics(), of ITU-T H.274.

import { type BitReader, repeat } from './bit-reader.js';
import type { FilmGrainCharacteristics, IntensityInterval } from './syntax/sei.js';

/** Reads a film grain characteristics SEI message. Gives nothing for one that cancels those before it. */
export function readFilmGrainCharacteristics(reader: BitReader): FilmGrainCharacteristics | undefined {
  if (reader.flag()) return undefined;
  const fg_model_id = reader.u(2);
  const fg_separate_colour_description_present_flag = reader.flag();
  if (fg_separate_colour_description_present_flag) reader.skip(3 + 3 + 1 + 3 * 8);
  const fg_blending_mode_id = reader.u(2);
  const fg_log2_scale_factor = reader.u(4);
  const components = repeat(3, () => reader.flag()).map((isPresent) => (isPresent ? readIntervals(reader) : []));
  return {
    fg_model_id,
    fg_separate_colour_description_present_flag,
    fg_blending_mode_id,
    fg_log2_scale_factor,
    components,
  };
}

function readIntervals(reader: BitReader): IntensityInterval[] {
  const count = reader.u(8) + 1;
  const valueCount = reader.u(3) + 1;
  return repeat(count, () => ({
    lowerBound: reader.u(8),
    upperBound: reader.u(8),
    fg_comp_model_value: repeat(valueCount, () => reader.se('fg_comp_model_value', -Infinity, Infinity)),
  }));
}
