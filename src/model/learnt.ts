// What can be learnt of a reconstruction, as plain data.

export type Measure = "cartesian" | "internal";

/** One factor of a basis function: a harmonic of a periodic variable, or a Chebyshev polynomial of another. */
export interface Factor {
  variable: number;
  kind: "cos" | "sin" | "chebyshev";
  order: number;
  /** The period, or the span that is mapped to [−1, 1]. */
  low: number;
  high: number;
}

/**
 * A normal with full covariance, whose mean depends on z. It gives the "noise": each fast variable's distance from
 * the model's own mean, in the model's own standard deviations.
 */
export interface LearntReconstruction {
  /** Each basis function is a product of factors. */
  basis: Factor[][];
  /** noise[i] = Σ coefficient × basis[j] + Σ coefficient × noise[j < i] + sd × normal */
  rows: { basis: [j: number, coefficient: number][]; earlier: [j: number, coefficient: number][]; sd: number }[];
}
