// profile_tier_level(), and the profiles and levels of Annex A.

import { VvcError } from '../errors.js';
import { type BitReader, repeat } from './bit-reader.js';
import type { ProfileTierLevel } from './syntax/shared.js';

const CONSTRAINT_FLAG_BITS = 71;

// general_profile_idc is a bit field: a bit depth, plus one bit for each variant.
const DEPTH = 3;
const INTRA = 8;
const MULTILAYER = 16;
const CHROMA_444 = 32;
const STILL = 64;

/** Reads profile_tier_level(). Given `inherited`, only the level is present and the rest is taken from there. */
export function readProfileTierLevel(
  reader: BitReader,
  maxSublayersMinus1: number,
  inherited?: ProfileTierLevel,
): ProfileTierLevel {
  const general_profile_idc = inherited?.general_profile_idc ?? reader.u(7);
  const general_tier_flag = inherited?.general_tier_flag ?? reader.flag();
  const general_level_idc = reader.u(8);
  const start = reader.position / 8;
  reader.skip(2);
  if (!inherited) {
    if (reader.flag()) {
      reader.skip(CONSTRAINT_FLAG_BITS);
      reader.skip(reader.u(8));
    }
    reader.align();
  }
  const constraintBytes = inherited?.constraintBytes ?? [...reader.bytes.subarray(start, reader.position / 8)];
  const sublayerLevels = repeat(maxSublayersMinus1, () => reader.flag()).filter(Boolean).length;
  reader.align();
  reader.skip(8 * sublayerLevels);
  const general_sub_profile_idc = inherited?.general_sub_profile_idc ?? repeat(reader.u(8), () => reader.u(32));
  return { general_profile_idc, general_tier_flag, general_level_idc, constraintBytes, general_sub_profile_idc };
}

/** The name of a profile, such as "Main 10 4:4:4". */
export function profileName(idc: number): string {
  if (!(idc & DEPTH) || idc & 4) return 'unknown';
  const word = (bit: number, text: string) => (idc & bit ? text : '');
  const main = `Main ${[10, 12, 16][(idc & DEPTH) - 1]}`;
  return (
    word(MULTILAYER, 'Multilayer ') +
    main +
    word(CHROMA_444, ' 4:4:4') +
    word(INTRA, ' Intra') +
    word(STILL, ' Still Picture')
  );
}

/** Whether general_profile_idc names Main 10, Main 12 or a variant of either. */
export const isSupportedProfile = (idc: number): boolean =>
  (idc & ~(MULTILAYER | CHROMA_444 | STILL)) === 1 || [2, 2 | INTRA, 2 | STILL].includes(idc & ~CHROMA_444);

/** Refuses any other profile by name. Zero claims no profile, so such a stream is judged by its tools. */
export function checkProfile(idc: number): void {
  if (!idc || isSupportedProfile(idc)) return;
  throw new VvcError(
    'unsupported-profile',
    `The ${profileName(idc)} profile (general_profile_idc ${idc}) is not supported; use one of the Main 10 or Main 12 profiles`,
  );
}

/** MaxLumaPs, each with the highest general_level_idc that has it. */
const LEVEL_SIZES = [
  [16, 36_864],
  [32, 122_880],
  [35, 245_760],
  [48, 552_960],
  [51, 983_040],
  [67, 2_228_224],
  [86, 8_912_896],
  [102, 35_651_584],
  [105, 80_216_064],
];

/** The most luma samples that a level allows in a picture, or 0 if it sets no limit. */
export const maxLumaPs = (general_level_idc = Infinity): number =>
  LEVEL_SIZES.find(([highest]) => general_level_idc <= highest)?.[1] ?? 0;
