// Bennett's acceptance ratio along a path of states, with an error bar from independent chains.
import { meanAndVariance } from "./moments.js";

/** For each chain, the reduced energy βU of the later state less that of the earlier one, at each of its samples. */
export type Gaps = readonly ArrayLike<number>[];

/** Two neighbouring states, with the samples of each. All chains of a state have equally many. */
export interface Leg {
  earlier: Gaps;
  later: Gaps;
}

export interface PathEstimate {
  /** For each leg, the rise in βF. */
  rises: number[];
  /** For each leg: 1 for equal distributions, and 0 for disjoint ones. */
  overlaps: number[];
  /** For each state, what its chains add to the variance of the total rise. */
  variances: number[];
}

const TOLERANCE = 1e-9;
const MOST_ITERATIONS = 100;

/** The logarithm of each chain's mean of the Fermi function of sign × (gap − rise). */
function logAcceptances(chains: Gaps, sign: number, rise: number): number[] {
  return chains.map((gaps) => {
    // Where the states do not overlap, the terms would all underflow unless the largest is taken out.
    let least = Infinity;
    for (let i = 0; i < gaps.length; i++) least = Math.min(least, sign * (gaps[i] - rise));
    const shift = Math.max(0, least);
    const floor = Math.exp(-shift);
    let sum = 0;
    for (let i = 0; i < gaps.length; i++) sum += 1 / (floor + Math.exp(sign * (gaps[i] - rise) - shift));
    return Math.log(sum / gaps.length) - shift;
  });
}

function logMean(logs: number[]): number {
  const largest = logs.reduce((a, b) => Math.max(a, b));
  return largest + Math.log(logs.reduce((sum, log) => sum + Math.exp(log - largest), 0) / logs.length);
}

/** `shares` are each chain's acceptance over its state's, for the earlier state and for the later one. */
function solveLeg({ earlier, later }: Leg): { rise: number; overlap: number; shares: number[][] } {
  let rise = (earlier[0][0] + later[0][0]) / 2;
  for (let iteration = 1; ; iteration++) {
    const logs = [logAcceptances(earlier, 1, rise), logAcceptances(later, -1, rise)];
    const [forward, backward] = logs.map(logMean);
    if (Math.abs(backward - forward) < TOLERANCE || iteration === MOST_ITERATIONS) {
      const shares = logs.map((side) => side.map((log) => Math.exp(log - forward)));
      return { rise, overlap: Math.min(1, 2 * Math.exp(forward)), shares };
    }
    // The imbalance falls with the rise at a slope near 1 and never above 2, so any divisor above 1 converges.
    rise += (backward - forward) / 1.25;
  }
}

export function bennettPath(legs: readonly Leg[]): PathEstimate {
  const solved = legs.map(solveLeg);
  // To first order a chain moves a rise by its share. A state in the middle serves two legs with the same chains.
  const variances = Array.from({ length: legs.length + 1 }, (_, state) => {
    const [arriving, leaving] = [solved[state - 1]?.shares[1], solved[state]?.shares[0]];
    const influences = (arriving ?? leaving).map((_, chain) => (arriving?.[chain] ?? 0) - (leaving?.[chain] ?? 0));
    return meanAndVariance(influences).variance / influences.length;
  });
  return { rises: solved.map(({ rise }) => rise), overlaps: solved.map(({ overlap }) => overlap), variances };
}
