// Confidence intervals for rates, and for ratios of variances and of times.
import { meanAndVariance, total } from "../statistics/moments.js";

export const CONFIDENCE = 0.95;
export const NORMAL_QUANTILE = 1.959964;

/** A figure and its 95% confidence interval. What is undefined is null, and `reason` says why. */
export interface Interval {
  value: number | null;
  low: number | null;
  high: number | null;
  reason?: string;
}

/** The logarithm of a positive figure, the variance of that logarithm, and the degrees of freedom behind it. */
export type LogEstimate = { log: number; variance: number; degrees: number } | { reason: string };

/** The inverse of `deviateOfT`. It is within 0.3% from 9 degrees of freedom, and too wide below. */
function quantileOfT(degrees: number): number {
  return Math.sqrt(degrees * Math.expm1(NORMAL_QUANTILE ** 2 / (degrees - 0.5)));
}

export function undefinedInterval(reason: string): Interval {
  return { value: null, low: null, high: null, reason };
}

export function intervalOf(estimate: LogEstimate): Interval {
  if ("reason" in estimate) return undefinedInterval(estimate.reason);
  const { log, variance, degrees } = estimate;
  const reach = quantileOfT(Math.max(1, degrees)) * Math.sqrt(variance);
  return { value: Math.exp(log), low: Math.exp(log - reach), high: Math.exp(log + reach) };
}

/** For a rate whose error comes from the spread between `chains` chains. */
export function rateInterval(value: number | null, error: number | null, chains: number): Interval {
  if (value === null) return undefinedInterval("No proposal reached this test.");
  if (error === null) return { value, low: null, high: null, reason: "An interval needs two chains or more." };
  const reach = quantileOfT(chains - 1) * error;
  return { value, low: Math.max(0, value - reach), high: Math.min(1, value + reach) };
}

/** The variance of independent values. Its error allows for their kurtosis (Bonett, 2006), as wells make it unusual. */
export function logVariance(values: Float64Array): LogEstimate {
  const { length } = values;
  const { variance } = meanAndVariance(values);
  if (Number.isNaN(variance)) return { reason: "The chains are too few or too short to estimate it." };
  if (variance === 0) return { reason: "Every chain gave the same estimate." };
  // About the plain mean, a skewed sample understates its kurtosis just when it understates its variance.
  const trimmed = length > 5 ? Math.floor(length / (2 * Math.sqrt(length - 4))) : 0;
  const centre = meanAndVariance(values.toSorted().subarray(trimmed, length - trimmed)).mean;
  const kurtosis = (length * total(values.map((x) => ((x - centre) ** 2 / variance) ** 2))) / (length - 1) ** 2;
  const uncertainty = (kurtosis - (length - 3) / length) / (length - 1);
  return { log: Math.log(variance), variance: uncertainty, degrees: Math.min(length - 1, 2 / uncertainty) };
}

/** The geometric mean of paired ratios. A slow spell of the machine falls on both of a pair, and cancels. */
export function logTimeRatio(above: number[], below: number[]): LogEstimate {
  const logs = above.map((seconds, block) => Math.log(seconds / below[block])).filter(Number.isFinite);
  if (logs.length < 2) return { reason: "The run is too short to time. Take more steps." };
  const { mean, variance } = meanAndVariance(logs);
  return { log: mean, variance: variance / logs.length, degrees: logs.length - 1 };
}

/** The product of independent figures, with Welch and Satterthwaite's degrees of freedom. */
export function product(a: LogEstimate, b: LogEstimate): LogEstimate {
  if ("reason" in a) return a;
  if ("reason" in b) return b;
  const variance = a.variance + b.variance;
  const degrees = variance ** 2 / (a.variance ** 2 / a.degrees + b.variance ** 2 / b.degrees);
  return { log: a.log + b.log, variance, degrees: degrees || 1 };
}

export function quotient(a: LogEstimate, b: LogEstimate): LogEstimate {
  return product(a, "reason" in b ? b : { ...b, log: -b.log });
}
