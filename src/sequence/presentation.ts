import type { SeiMessages } from '../bitstream/syntax/sei.js';
import type { Sps } from '../bitstream/syntax/sps.js';
import { grainModelOf } from './film-grain.js';
import type { OutputStep } from './steps.js';
import type { Orientation, Presentation } from './types.js';

const UNSPECIFIED = 2;

/** By display_orientation_transform_type, whose rotations H.274 counts anticlockwise. */
const ORIENTATIONS: Orientation[] = [
  { rotation: 0, flip: false },
  { rotation: 0, flip: true },
  { rotation: 180, flip: false },
  { rotation: 180, flip: true },
  { rotation: 270, flip: true },
  { rotation: 270, flip: false },
  { rotation: 90, flip: true },
  { rotation: 90, flip: false },
];

/** How to show a picture, from the VUI of its SPS and the SEI messages in force, which win. */
export function presentationOf({ vui }: Sps, sei: SeiMessages): Presentation {
  const transform = sei.orientation?.display_orientation_transform_type;
  const peakLuminance = sei.max_content_light_level || sei.masteringLuminance;
  return {
    colour: {
      primaries: vui?.vui_colour_primaries ?? UNSPECIFIED,
      transfer: sei.preferred_transfer_characteristics ?? vui?.vui_transfer_characteristics ?? UNSPECIFIED,
      matrix: vui?.vui_matrix_coeffs ?? UNSPECIFIED,
      fullRange: !!vui?.vui_full_range_flag,
      chromaLocation: vui?.vui_chroma_sample_loc_type ?? 0,
    },
    sampleAspectRatio: sei.aspect?.ratio ?? vui?.sampleAspectRatio ?? [1, 1],
    ...(transform !== undefined && { orientation: ORIENTATIONS[transform] }),
    ...(peakLuminance && { peakLuminance }),
  };
}

/** What an output step says of how to show its picture. */
export type Appearance = Pick<OutputStep<unknown>, 'presentation' | 'grain'>;

/** The presentation of a picture, with its film grain if that is `wanted`. */
export function appearanceOf(sps: Sps, sei: SeiMessages, poc: number, wanted?: boolean): Appearance {
  const presentation = presentationOf(sps, sei);
  const characteristics = sei.filmGrain?.characteristics;
  if (!characteristics?.components.some((intervals) => intervals.length)) return { presentation };
  const model = wanted ? grainModelOf(characteristics, sps) : undefined;
  presentation.filmGrain = model ? 'added' : wanted ? 'unsupported' : 'left-out';
  return { presentation, grain: model && { model, poc } };
}

/** The messages that say for themselves whether they outlast their picture. */
const WITH_PERSISTENCE_FLAG = ['aspect', 'orientation', 'filmGrain'] as const;
const LASTING = [
  ...WITH_PERSISTENCE_FLAG,
  'preferred_transfer_characteristics',
  'max_content_light_level',
  'masteringLuminance',
] as const;
/** How many pictures' messages are remembered: more than can be decoded between a picture and its output. */
const REMEMBERED = 64;

/** Keeps the SEI messages that outlast their picture, for one layer. They persist in output order. */
export class SeiPersistence {
  private sps?: Sps;
  /** The messages of recent pictures that had any, by order count. The first entry sums up all before it. */
  private sent: { poc: number; sei: SeiMessages }[] = [];

  /**
   * Takes the next picture in decoding order, and gives a function for the messages in force at it, to call when it is
   * output: pictures that precede it may be decoded later. Messages end at an IDR picture or a new SPS, but survive a
   * seek to a CRA picture. Those of a picture that starts a sequence cover its leading pictures.
   */
  next(sps: Sps, sei: SeiMessages, poc: number, start?: 'idr' | 'recovery'): () => SeiMessages {
    const isFresh = start === 'idr' || sps !== this.sps;
    this.sps = sps;
    if (isFresh || start) this.sent = [{ poc: -Infinity, sei: { ...lastingOf(isFresh ? [] : this.sent), ...sei } }];
    const { sent } = this;
    const place = () => sent.findLastIndex((other) => other.poc < poc) + 1;
    if (LASTING.some((name) => sei[name] !== undefined)) sent.splice(place(), 0, { poc, sei });
    if (sent.length > REMEMBERED) sent.unshift({ poc: -Infinity, sei: lastingOf(sent.splice(0, 2)) });
    return () => ({ ...lastingOf(sent.slice(0, place())), ...sei });
  }
}

/** What is left in force after some pictures, in output order. */
function lastingOf(pictures: { sei: SeiMessages }[]): SeiMessages {
  const lasting: SeiMessages = Object.assign({}, ...pictures.map(({ sei }) => sei));
  for (const name of WITH_PERSISTENCE_FLAG) if (!lasting[name]?.persists) delete lasting[name];
  return lasting;
}
