// Exact averages of the examples, for the tests and the benchmark.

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

/** P(z > 0) of examples/three-scales.yaml. The bath is normal, and each side group is one integral at each z. */
export function threeScalesRight() {
  const sum = (low, high, nodes, f) =>
    Array.from({ length: nodes }, (_, i) => f(low + ((i + 0.5) * (high - low)) / nodes)).reduce((a, b) => a + b);
  const side = (centre, extra = () => 0) =>
    sum(centre - 7, centre + 7, 300, (a) => Math.exp(2.5 * Math.cos(3 * a) - (a - centre) ** 2 / 2 - extra(a)));
  const density = (z) =>
    Math.exp(-6 * (z * z - 1) ** 2 - 0.4 * z) * side(z, (a) => 0.1 * Math.sin(a + z)) * side(-z) * side(z * z);
  return sum(0, 2, 200, density) / sum(-2, 2, 400, density);
}
