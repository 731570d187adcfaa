// CMAP: the periodic bicubic spline through a grid of energies, which is what GROMACS and OpenMM evaluate.

/** `size` × `size` cells from (−π, −π), with the second angle fastest. */
export interface CorrectionMap {
  size: number;
  /** In each cell the coefficient of tⁱ uʲ is number 4i + j of 16, where t and u go from 0 to 1. */
  patches: Float64Array;
}

const SWEEPS = 40;

/** For each interval, the four coefficients of the periodic cubic spline through `values`. */
function cubicsThrough(values: readonly number[]): number[][] {
  const around = (list: readonly number[], i: number): number => list.at(i % values.length)!;
  // The slopes solve s₋ + 4s + s₊ = 3(y₊ − y₋). Each sweep cuts their error to a third.
  const slopes = values.map(() => 0);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let i = 0; i < values.length; i++) {
      const rise = around(values, i + 1) - around(values, i - 1);
      slopes[i] = (3 * rise - around(slopes, i - 1) - around(slopes, i + 1)) / 4;
    }
  }
  return values.map((value, i) => {
    const [rise, first, last] = [around(values, i + 1) - value, slopes[i], around(slopes, i + 1)];
    return [value, first, 3 * rise - 2 * first - last, first + last - 2 * rise];
  });
}

export function correctionMapOf(energies: readonly number[]): CorrectionMap {
  const size = Math.round(Math.sqrt(energies.length));
  const rows = Array.from({ length: size }, (_, row) => cubicsThrough(energies.slice(row * size, (row + 1) * size)));
  const patches = new Float64Array(16 * size * size);
  for (let column = 0; column < size; column++) {
    for (let j = 0; j < 4; j++) {
      cubicsThrough(rows.map((row) => row[column][j])).forEach((cubic, row) => {
        cubic.forEach((coefficient, i) => (patches[16 * (row * size + column) + 4 * i + j] = coefficient));
      });
    }
  }
  return { size, patches };
}
