// The rigid motion that best lays one geometry on another, by Horn's quaternions.

const SQUARINGS = 24;
const AXES = [0, 1, 2];

/** `moving`, turned and shifted so that `atoms` lie nearest to their places in `fixed`. Both are x, y, z of each atom. */
export function superpose(moving: ArrayLike<number>, fixed: ArrayLike<number>, atoms: readonly number[]): number[] {
  const [from, to] = [moving, fixed].map((positions) =>
    AXES.map((axis) => atoms.reduce((sum, atom) => sum + positions[3 * atom + axis], 0) / atoms.length),
  );
  const [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = AXES.map((a) =>
    AXES.map((b) =>
      atoms.reduce((sum, atom) => sum + (moving[3 * atom + a] - from[a]) * (fixed[3 * atom + b] - to[b]), 0),
    ),
  );
  const [w, x, y, z] = topEigenvector([
    [xx + yy + zz, yz - zy, zx - xz, xy - yx],
    [yz - zy, xx - yy - zz, xy + yx, zx + xz],
    [zx - xz, xy + yx, yy - xx - zz, yz + zy],
    [xy - yx, zx + xz, yz + zy, zz - xx - yy],
  ]);
  const rotation = [
    [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
    [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
    [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)],
  ];
  return Array.from(moving, (_, at) =>
    rotation[at % 3].reduce(
      (sum, entry, axis) => sum + entry * (moving[at - (at % 3) + axis] - from[axis]),
      to[at % 3],
    ),
  );
}

/** Of a symmetric matrix. Shifted to be positive, its high powers have that vector in every row. */
function topEigenvector(matrix: number[][]): number[] {
  const shift = Math.hypot(...matrix.flat()) || 1;
  let power = matrix.map((row, i) => row.map((entry, j) => entry / shift + +(i === j)));
  for (let i = 0; i < SQUARINGS; i++) {
    const [old, scale] = [power, power.flat().reduce((sum, entry) => sum + entry * entry, 0)];
    power = old.map((a) => old.map((b) => a.reduce((sum, entry, k) => sum + entry * b[k], 0) / scale));
  }
  const longest = power.reduce((best, row) => (Math.hypot(...row) > Math.hypot(...best) ? row : best));
  return longest.map((entry) => entry / Math.hypot(...longest));
}

/** The atoms to superpose by: all but hydrogen, unless that leaves too few to fix a turn. */
export function frameworkOf(atoms: readonly { element: string }[]): number[] {
  const heavy = [...atoms.keys()].filter((atom) => !["H", "X"].includes(atoms[atom].element));
  return heavy.length >= 3 ? heavy : [...atoms.keys()];
}
