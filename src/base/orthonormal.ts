/** Adds `vector` to an orthonormal basis by Gram and Schmidt, and returns false if the basis spans it already. */
export function extendsSpan(basis: number[][], vector: number[]): boolean {
  const rest = basis.reduce((left, unit) => {
    const along = unit.reduce((total, entry, i) => total + entry * left[i], 0);
    return left.map((entry, i) => entry - along * unit[i]);
  }, vector);
  const length = Math.hypot(...rest);
  if (length <= 1e-9 * Math.hypot(...vector)) return false;
  basis.push(rest.map((entry) => entry / length));
  return true;
}
