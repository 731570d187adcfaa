// Estimates from independent chains or groups of chains.

export interface Estimate {
  mean: number;
  /** Null with fewer than two independent parts. */
  standardError: number | null;
}

/** The mean, and the variance with n − 1 below the line. */
export function meanAndVariance(values: ArrayLike<number>): { mean: number; variance: number } {
  const { length } = values;
  // Centring on the first value makes equal values give exactly 0.
  let [shift, squares] = [0, 0];
  for (let i = 0; i < length; i++) shift += values[i] - values[0];
  const mean = values[0] + shift / length;
  for (let i = 0; i < length; i++) squares += (values[i] - mean) ** 2;
  return { mean, variance: squares / (length - 1) };
}

export function total(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

/** Σ parts / Σ wholes over independent groups, with its error by the delta method. */
export function ratio(parts: ArrayLike<number>, wholes: ArrayLike<number>): Estimate & { groups: number } {
  const whole = total(wholes);
  const mean = total(parts) / whole;
  let [groups, squares] = [0, 0];
  for (let i = 0; i < parts.length; i++) {
    groups += +(wholes[i] > 0);
    squares += (parts[i] - mean * wholes[i]) ** 2;
  }
  return { mean, standardError: groups > 1 ? Math.sqrt((squares * groups) / (groups - 1)) / whole : null, groups };
}

/** The normal deviate that is as unlikely as Student's t (Wallace, 1959). */
export function deviateOfT(t: number, degrees: number): number {
  return Math.sqrt((degrees - 0.5) * Math.log1p((t * t) / degrees));
}

/** The normal deviate that one of `tests` two-sided tests passes by chance in fewer than 1 of 1,000 runs. */
export function criticalDeviate(tests: number): number {
  return Math.sqrt(2 * Math.log(1000 * tests) - Math.log(Math.PI * Math.log(1000 * tests)));
}
