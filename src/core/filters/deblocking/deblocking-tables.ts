import { Table } from '../../memory/table';

/** β′ by Q, for 8-bit samples. */
// prettier-ignore
export const BETA_PRIME = changetype<Table<u8>>(memory.data<u8>([
   0,  0,  0,  0,  0,  0,  0,  0,  0,  0,  0,  0,  0,  0,  0,  0,
   6,  7,  8,  9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 20, 22, 24,
  26, 28, 30, 32, 34, 36, 38, 40, 42, 44, 46, 48, 50, 52, 54, 56,
  58, 60, 62, 64, 66, 68, 70, 72, 74, 76, 78, 80, 82, 84, 86, 88,
]));

/** tC′ by Q, for 10-bit samples. */
// prettier-ignore
export const TC_PRIME = changetype<Table<u16>>(memory.data<u16>([
    0,   0,   0,   0,   0,   0,   0,   0,   0,   0,   0,   0,   0,   0,   0,   0,   0,   0,
    3,   4,   4,   4,   4,   5,   5,   5,   5,   7,   7,   8,   9,  10,  10,  11,  13,  14,
   15,  17,  19,  21,  24,  25,  29,  33,  36,  41,  45,  51,  57,  64,  71,  80,  89, 100,
  112, 125, 141, 157, 177, 198, 222, 250, 280, 314, 352, 395,
]));

/** The long filter's f[i] as fractions of 1 << 15, each in eight lanes, for sides of length 3, 5 and 7. Each side has room for 7. */
export const LONG_FILTER_WEIGHTS = changetype<Table<i16>>(memory.data(3 * 7 * 16, 16));

// prettier-ignore
const F = changetype<Table<u8>>(memory.data<u8>([
  53, 32, 11,  0,  0,  0,  0,
  58, 45, 32, 19,  6,  0,  0,
  59, 50, 41, 32, 23, 14,  5,
]));
for (let i = 0; i < 3 * 7 * 8; i++) LONG_FILTER_WEIGHTS[i] = (<i16>F[i >> 3]) << 9;
