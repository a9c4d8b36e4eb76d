/** Three rows of three. */
export type Matrix = number[][];

const AXES = [0, 1, 2];

export const apply = (matrix: Matrix, vector: ArrayLike<number>): number[] =>
  matrix.map((row) => row.reduce((sum, weight, axis) => sum + weight * (vector[axis] as number), 0));

export const transpose = (matrix: Matrix): Matrix => AXES.map((axis) => matrix.map((row) => row[axis] as number));

export const multiply = (left: Matrix, right: Matrix): Matrix => left.map((row) => apply(transpose(right), row));

export const diagonal = (values: number[]): Matrix =>
  values.map((value, row) => AXES.map((column) => (row === column ? value : 0)));

/** Holds values that are not finite where there is no inverse. */
export function invert(matrix: Matrix): Matrix {
  const at = (row: number, column: number): number => matrix[row % 3]?.[column % 3] as number;
  const cofactor = (row: number, column: number): number =>
    at(row + 1, column + 1) * at(row + 2, column + 2) - at(row + 1, column + 2) * at(row + 2, column + 1);
  const determinant = AXES.reduce((sum, column) => sum + at(0, column) * cofactor(0, column), 0);
  return AXES.map((row) => AXES.map((column) => cofactor(column, row) / determinant));
}
