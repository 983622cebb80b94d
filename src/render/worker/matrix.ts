export type Vector = readonly number[];
/** Three rows of three. */
export type Matrix = readonly Vector[];

// prettier-ignore
export const IDENTITY: Matrix = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

export function multiply(left: Matrix, right: Matrix): Matrix {
  return left.map(([a, b, c]) => right[0].map((_, i) => a * right[0][i] + b * right[1][i] + c * right[2][i]));
}

export function invert(matrix: Matrix): Matrix {
  const at = (row: number, column: number) => matrix[row % 3][column % 3];
  const cofactor = (row: number, column: number) =>
    at(row + 1, column + 1) * at(row + 2, column + 2) - at(row + 1, column + 2) * at(row + 2, column + 1);
  const determinant = matrix[0].reduce((sum, value, column) => sum + value * cofactor(0, column), 0);
  return matrix.map((values, row) => values.map((_, column) => cofactor(column, row) / determinant));
}
