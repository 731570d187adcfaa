// The tail of a set of importance weights.
import { total } from "./moments.js";

/**
 * The shape k̂ of a generalised Pareto law through the largest weights, by the estimator of Zhang and Stephens (2009)
 * as Vehtari and others (2024) apply it. The weights have 1/k̂ moments. NaN if the largest are alike.
 */
export function paretoShape(weights: ArrayLike<number>): number {
  const sorted = Float64Array.from(weights).sort();
  const count = Math.ceil(Math.min(sorted.length / 5, 3 * Math.sqrt(sorted.length)));
  const excesses = sorted.slice(-count).map((weight) => weight - sorted[sorted.length - count - 1]);
  const shapeAt = (slope: number): number => total(excesses.map((excess) => Math.log1p(-slope * excess))) / count;

  const points = 30 + Math.floor(Math.sqrt(count));
  const quartile = excesses[Math.round(count / 4) - 1];
  const slopes = Array.from(
    { length: points },
    (_, j) => 1 / excesses[count - 1] + (1 - Math.sqrt(points / (j + 0.5))) / (3 * quartile),
  );
  const logLikelihoods = slopes.map((slope) => count * (Math.log(-slope / shapeAt(slope)) - shapeAt(slope) - 1));
  const highest = Math.max(...logLikelihoods);
  const likelihoods = logLikelihoods.map((value) => Math.exp(value - highest));
  return shapeAt(total(slopes.map((slope, j) => slope * likelihoods[j])) / total(likelihoods));
}
