import type { Orientation } from '../../sequence/types.js';
import { orientationOf } from '../orientation.js';
import type { Box } from './boxes.js';

/** The part of a transformation matrix that turns a point (x, y) into (a x + c y, b x + d y), with y downwards. */
type Matrix = [a: number, b: number, c: number, d: number];

/** `fieldsSize` counts the bytes before the matrix, other than the two dates and the duration. */
function matrixOf(header: Box, fieldsSize: number): Matrix {
  const { wide, reader } = header.full();
  const offset = 3 * wide + fieldsSize;
  if (reader.remaining < offset + 20) return [1, 0, 0, 1];
  const matrix: Matrix = [reader.skip(offset).int(4), reader.int(4), reader.skip(4).int(4), reader.int(4)];
  return matrix.some(Boolean) ? matrix : [1, 0, 0, 1];
}

/** What the matrices of a track and of its movie do to a picture, to the nearest quarter turn. */
export function readOrientation(tkhd: Box, mvhd: Box): Orientation | undefined {
  const [track, movie] = [matrixOf(tkhd, 24), matrixOf(mvhd, 20)];
  const inMovie = (x: number, y: number) => [movie[0] * x + movie[2] * y, movie[1] * x + movie[3] * y];
  const [a, b] = inMovie(track[0], track[1]);
  const [c, d] = inMovie(track[2], track[3]);
  const flip = a * d - b * c < 0;
  return orientationOf((Math.atan2(b, flip ? -a : a) * 180) / Math.PI, flip);
}
