// A Fourier series in φ written as even(cos φ) + sin φ · odd(cos φ), which needs neither φ nor its multiples.
import { add, constant, mul, type Node, type Operand } from "../../expression/node.js";
import type { Turn } from "../geometry/vectors.js";

/** The coefficients of two polynomials, lowest power first. */
export interface TorsionSeries {
  even: number[];
  odd: number[];
}

export function emptySeries(): TorsionSeries {
  return { even: [], odd: [] };
}

/** The Chebyshev polynomial of the first (1) or second (2) kind. */
function chebyshev(kind: 1 | 2, degree: number): number[] {
  let [current, next] = [[1], [0, kind]];
  for (let i = 0; i < degree; i++) {
    const older = current;
    [current, next] = [next, [0, ...next].map((c, power) => 2 * c - (older[power] ?? 0))];
  }
  return current;
}

/** Adds a cos(order φ) + b sin(order φ). */
export function addHarmonic({ even, odd }: TorsionSeries, order: number, a: number, b: number): void {
  chebyshev(1, order).forEach((c, power) => (even[power] = (even[power] ?? 0) + a * c));
  if (order > 0) chebyshev(2, order - 1).forEach((c, power) => (odd[power] = (odd[power] ?? 0) + b * c));
}

/** The highest harmonic, or −1 for a series that is zero. */
export function seriesDegree({ even, odd }: TorsionSeries): number {
  const lastOdd = odd.findLastIndex(Boolean);
  return Math.max(even.findLastIndex(Boolean), lastOdd < 0 ? -1 : lastOdd + 1);
}

export function seriesAt(even: readonly Operand[], odd: readonly Operand[], { cos, sin }: Turn): Node {
  const horner = (coefficients: readonly Operand[]): Node =>
    coefficients.reduceRight<Node>((higher, c) => add(mul(higher, cos), c), constant(0));
  return add(horner(even), mul(horner(odd), sin));
}
