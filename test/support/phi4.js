/** ⟨φ⟩ and ⟨φ²⟩ of examples/phi4-field.yaml, by the 16th power of its transfer matrix on a grid. */
export function phi4Moments({ coupling = 8, depth = 0.75, field = 0.02 } = {}) {
  const grid = Array.from({ length: 81 }, (_, i) => (i - 40) * 0.075);
  const site = (f) => depth * (f * f - 1) ** 2 - field * f;
  let matrix = grid.map((f) => grid.map((g) => Math.exp(-(coupling * (f - g) ** 2 + site(f) + site(g)) / 2)));
  for (let sites = 1; sites < 16; sites *= 2)
    matrix = matrix.map((row) => grid.map((_, j) => row.reduce((total, entry, k) => total + entry * matrix[k][j], 0)));
  const trace = (power) => grid.reduce((total, f, i) => total + f ** power * matrix[i][i], 0);
  return { mean: trace(1) / trace(0), square: trace(2) / trace(0) };
}
