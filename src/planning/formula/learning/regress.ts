import { LuDecomposition, Matrix } from "ml-matrix";

/** Shrinks the coefficients that the samples do not determine, relative to one sample's worth of evidence. */
const RIDGE = 0.5;

/** Weighted least squares: one row for each predictor, and one column for each response. */
export function regress(samples: { predictors: Float64Array; response: Float64Array }[], weights: number[]): Matrix {
  // By columns, so that each entry of the normal equations is one pass over contiguous memory.
  const columns = (part: "predictors" | "response"): Float64Array[] => {
    const result = Array.from(samples[0][part], () => new Float64Array(samples.length));
    samples.forEach((sample, s) => {
      const [row, scale] = [sample[part], Math.sqrt(weights[s])];
      for (let j = 0; j < row.length; j++) result[j][s] = scale * row[j];
    });
    return result;
  };
  const [predictors, responses] = [columns("predictors"), columns("response")];
  const gram = Matrix.eye(predictors.length).mul(RIDGE);
  predictors.forEach((column, i) => {
    for (let j = 0; j <= i; j++) {
      const entry = gram.get(i, j) + dot(column, predictors[j]);
      gram.set(i, j, entry).set(j, i, entry);
    }
  });
  return new LuDecomposition(gram).solve(
    new Matrix(predictors.map((column) => responses.map((response) => dot(column, response)))),
  );
}

function dot(a: Float64Array, b: Float64Array): number {
  // Two running sums, so that each addition does not wait for the last.
  let [even, odd] = [0, a.length % 2 ? a[a.length - 1] * b[a.length - 1] : 0];
  for (let i = 1; i < a.length; i += 2) {
    even += a[i - 1] * b[i - 1];
    odd += a[i] * b[i];
  }
  return even + odd;
}
