import { meanAndVariance, total } from "./moments.js";

/** For each chain, the mean of its first `steps` samples, and their sum of squares about that mean. */
export interface ChainMoments {
  steps: number;
  means: Float64Array;
  squares: Float64Array;
}

/** The moments of the samples that came after `first`. */
export function secondPart(first: ChainMoments, whole: ChainMoments): ChainMoments {
  const steps = whole.steps - first.steps;
  const means = whole.means.map((mean, c) => mean + ((mean - first.means[c]) * first.steps) / steps);
  const between = (c: number): number => ((means[c] - first.means[c]) ** 2 * first.steps * steps) / whole.steps;
  return { steps, means, squares: whole.squares.map((sum, c) => Math.max(0, sum - first.squares[c] - between(c))) };
}

/** Split R-hat (Gelman and others, 2013), where the two parts may differ a little in length. */
export function splitRHat(first: ChainMoments, whole: ChainMoments): number {
  const second = secondPart(first, whole);
  const within = (total(first.squares) + total(second.squares)) / (whole.means.length * (whole.steps - 2));
  const between = meanAndVariance([...first.means, ...second.means]).variance;
  return Math.sqrt(1 - (1 / first.steps + 1 / second.steps) / 2 + between / within);
}

const SUPERCHAINS = 16;
export const FEWEST_NESTED_CHAINS = 4 * SUPERCHAINS;
/** The share of the variance that may still depend on the start. */
const TOLERANCE = 1e-3;

/**
 * Nested R-hat (Margossian and others, 2024), with chains that started near each other as one superchain. Unlike
 * split R-hat it tends to 1 once the start is forgotten, however short the chains are. `order` lists the chains by
 * their start. Chance alone passes the threshold as seldom as a normal passes `deviate`.
 */
export function nestedRHat(
  { steps, means, squares }: ChainMoments,
  order: number[],
  deviate: number,
): { value: number; threshold: number } {
  const size = Math.floor(order.length / SUPERCHAINS);
  const groups = Array.from({ length: SUPERCHAINS }, (_, g) => {
    const first = Math.round((g * (order.length - size)) / (SUPERCHAINS - 1));
    return meanAndVariance(order.slice(first, first + size).map((chain) => means[chain]));
  });
  const between = meanAndVariance(groups.map(({ mean }) => mean)).variance;
  const betweenChains = total(groups.map(({ variance }) => variance)) / SUPERCHAINS;
  const within = betweenChains + (steps > 1 ? total(squares) / (means.length * (steps - 1)) : 0);
  // Wilson and Hilferty's quantile of χ² over its degrees of freedom.
  const spread = 2 / (9 * (SUPERCHAINS - 1)) + 4 / (9 * SUPERCHAINS * (size - 1));
  const chance = ((1 + deviate * Math.sqrt(spread)) ** 3 * betweenChains) / size;
  return { value: Math.sqrt(1 + between / within), threshold: Math.sqrt(1 + (chance / within || 0) + TOLERANCE) };
}
