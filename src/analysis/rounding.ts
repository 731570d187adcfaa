// Whether the differences between a backend's numbers and float64's could have moved a result.
import type { Observable } from "../kernel/channels.js";
import type { Books } from "../kernel/ledger.js";
import type { Warning } from "../model/model.js";
import { listed } from "./phrases.js";
import { meanAndVariance } from "./statistics/moments.js";
import type { Summary } from "./summary.js";

/** Errors in the log weight below the first are never reported, and above the second always. In kT. */
const HARMLESS = 1e-3;
const HARMFUL = 0.05;
/** An error in fewer states than this may come from a state on the edge of a comparison. */
const FEWEST_STATES = 3;
/** The squares of smaller values are lost in float32. */
const SMALLEST_VALUE = 1e-15;

export interface Audit {
  /** The spread of the difference between the backend's log weights and float64's, in kT. */
  logWeightError: number | null;
  warnings: Warning[];
}

export interface Evidence {
  /** At each audited state. */
  weightErrors: number[];
  channels: Recomputed[];
  /** Flaws that were found in other ways. */
  seen: string[];
  remedy: string;
}

export function judgeRounding(
  { weightErrors, channels, seen: others, remedy }: Evidence,
  observables: Observable[],
  books: Books,
  summaries: Map<string, Summary>,
): Audit {
  const logWeightError = weightErrors.length > 1 ? Math.sqrt(meanAndVariance(weightErrors).variance) : null;
  const ess = Math.max(1, ...[...summaries.values()].map((summary) => summary.ess ?? 0));
  const seen = [...others];
  // An error δ in the log weights shifts a mean by at most sd(δ) × √ESS standard errors.
  if (logWeightError !== null && !(logWeightError < Math.min(HARMFUL, Math.max(HARMLESS, ess ** -0.5)))) {
    seen.push(`the log weights are off by ${logWeightError.toPrecision(2)} kT`);
  }
  for (const observable of observables) {
    const summary = summaries.get(observable.name)!;
    if (observable.kind !== "linear" || weightErrors.length < FEWEST_STATES || summary.undefinedSamples) continue;
    const flaw = flawOf(channels[observable.channel], observable.scale, summary, isFloat32(books));
    if (flaw) seen.push(`${observable.name} ${flaw}`);
  }
  const message = `Rounding may have moved the result: ${listed(seen)}. ${remedy}`;
  return {
    logWeightError: Number.isFinite(logWeightError) ? logWeightError : null,
    warnings: seen.length > 0 ? [{ code: "precision", message }] : [],
  };
}

/** One channel at the audited states. */
export interface Recomputed {
  exact: number[];
  errors: number[];
}

export const isFloat32 = ({ ledger }: Books): boolean => ledger.records instanceof Float32Array;

function flawOf({ exact, errors }: Recomputed, scale: number, summary: Summary, float32: boolean): string | undefined {
  const largest = Math.max(...exact.map(Math.abs));
  if (float32 && largest > 0 && largest < SMALLEST_VALUE) return "is too small for float32's sums";
  const signed = Float64Array.from(errors, (error) => (Number.isNaN(error) ? Infinity : error * scale)).sort();
  const sizes = signed.map(Math.abs).sort();
  const [bias, noise, worst] = [signed[signed.length >> 1], sizes[sizes.length >> 1], sizes.at(-FEWEST_STATES)!];
  const sd = Math.sqrt(summary.variance ?? Infinity);
  // The error of a constant has no spread to be measured against.
  const isRounding = summary.standardError === null && worst <= 1e-6 * largest * scale;
  const matters = Math.abs(bias) > (summary.standardError ?? Infinity) / 2 || noise > 0.01 * sd || worst > 0.05 * sd;
  return matters && !isRounding ? `is off by up to ${worst.toPrecision(2)}` : undefined;
}
