// The paper's efficiency criterion, from one timed run of each method.
import type { Warning } from "../../model/model.js";
import { listed } from "../phrases.js";
import type { Result } from "../result.js";
import { figure } from "../../base/figures.js";
import {
  CONFIDENCE,
  type Interval,
  intervalOf,
  type LogEstimate,
  logTimeRatio,
  logVariance,
  product,
  quotient,
  rateInterval,
} from "./intervals.js";
import type { ChainStatistics } from "../chain-statistics.js";

export interface TimedRun {
  result: Result;
  statistics: ChainStatistics;
  /** Of each block but the first, which also holds the warm-up and the driver's own compilation. */
  blockSeconds: number[];
}

/** For one estimator, such as a chain's mean of an observable. Above 1, mM-MCMC is the better. */
export interface EstimatorGain {
  /** Its variance between MALA's chains, over that between those of mM-MCMC. */
  varianceGain: Interval;
  /** The variance gain times the run-time gain. */
  totalGain: Interval;
}

export interface Gain {
  format: "mm-mcmc/gain";
  formatVersion: 1;
  /** The level of every interval. */
  confidence: number;
  acceptance: { macro: Interval; micro: Interval; mala: Interval };
  /** MALA's time for a step, over that of mM-MCMC. */
  runTimeGain: Interval;
  observables: Record<string, { mean: EstimatorGain; variance: EstimatorGain }>;
  runs: { mm: Result; mala: Result };
  notes: string[];
  warnings: Warning[];
}

type Estimator = "mean" | "variance";

const MIXING_CODES = ["not-mixed", "drift", "missed-basin", "stuck-chains"];
/** Passed when a chain is shorter than about ten times K_corr. */
const R_HAT_LIMIT = 1.1;
const LOCKSTEP =
  "The chains ran in lockstep, so a macroscopic rejection saved no reconstruction. For a cheap model that loses the paper's run-time gain.";

export function compare(mm: TimedRun, mala: TimedRun): Gain {
  const runTime = logTimeRatio(mala.blockSeconds, mm.blockSeconds);
  const gainOf = (name: string, estimator: Estimator): EstimatorGain => {
    const variance = quotient(spreadOf(mala, name, estimator), spreadOf(mm, name, estimator));
    return { varianceGain: intervalOf(variance), totalGain: intervalOf(product(variance, runTime)) };
  };
  const { schedule, device, notes, observables } = mm.result;
  return {
    format: "mm-mcmc/gain",
    formatVersion: 1,
    confidence: CONFIDENCE,
    acceptance: { macro: rateOf(mm, "macro"), micro: rateOf(mm, "micro"), mala: rateOf(mala, "micro") },
    runTimeGain: intervalOf(runTime),
    observables: Object.fromEntries(
      Object.keys(observables).map((name) => [
        name,
        { mean: gainOf(name, "mean"), variance: gainOf(name, "variance") },
      ]),
    ),
    runs: { mm: mm.result, mala: mala.result },
    notes: [...notes, ...(device.backend === "webgpu" && schedule === "fused" ? [LOCKSTEP] : [])],
    warnings: warningsOf(mm.result, mala.result),
  };
}

export function rateOf(
  { result: { acceptance, chains } }: Pick<TimedRun, "result">,
  level: "macro" | "micro",
): Interval {
  return rateInterval(acceptance[level], acceptance[`${level}Error`], chains);
}

/** The variance between the chains' own estimates. */
export function spreadOf({ result, statistics }: TimedRun, name: string, estimator: Estimator): LogEstimate {
  const { varianceOfChainMean, mean, circular, reason } = result.observables[name];
  let estimates = statistics.observables.get(name)![estimator];
  if (circular && estimator === "mean" && mean !== null) {
    const { min, max } = result.profiles.flatMap(({ axes }) => axes).find(({ variable }) => variable === name)!;
    estimates = estimates.map((x) => x - (max - min) * Math.round((x - mean) / (max - min)));
  }
  const spread = varianceOfChainMean === null ? { reason: reason! } : logVariance(estimates);
  return "reason" in spread ? { reason: `${methodOf(result)}: ${spread.reason}` } : spread;
}

const methodOf = ({ settings }: Result): string => (settings.method === "mala" ? "MALA" : "mM-MCMC");

function warningsOf(mm: Result, mala: Result): Warning[] {
  const isShared = ({ message }: Warning, { warnings }: Result): boolean =>
    warnings.some((other) => other.message === message);
  const from = (result: Result, { code, message }: Warning): Warning => ({
    code,
    message: `${methodOf(result)}: ${message}`,
  });
  const malaOnly = mala.warnings.filter((warning) => !MIXING_CODES.includes(warning.code) && !isShared(warning, mm));
  return [
    ...mm.warnings.map((warning) => (isShared(warning, mala) ? warning : from(mm, warning))),
    ...malaOnly.map((warning) => from(mala, warning)),
    ...malaNotMixed(mala),
  ];
}

/** Stricter than a run's own check: many short chains can give a true mean, but not the variance of a long one. */
export function malaNotMixed({ observables, warnings, steps }: Result): Warning[] {
  const slow = Object.entries(observables).flatMap(([name, { rHat }]) =>
    rHat !== null && rHat > R_HAT_LIMIT ? [`R-hat ${figure(rHat)} for ${name}`] : [],
  );
  const codes = warnings.map(({ code }) => code).filter((code) => MIXING_CODES.includes(code));
  if (slow.length + codes.length === 0) return [];
  const seen = [listed(slow), codes.join(", ")].filter(Boolean).join("; ");
  const meaning = "Their variance then flatters MALA, and the gain of a long run is likely to be larger.";
  const message = `MALA's chains have not mixed in ${steps} steps (${seen}). ${meaning} Take more steps.`;
  return [{ code: "mala-not-mixed", message }];
}
