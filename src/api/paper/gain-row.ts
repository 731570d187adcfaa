// A timed run as a row of the paper's tables.
import { compare, spreadOf, type TimedRun } from "../../analysis/gain/compare.js";
import { type Interval, intervalOf, product, undefinedInterval } from "../../analysis/gain/intervals.js";
import type { Row } from "./exhibits.js";

/** The gains are those of the mean of `observable`. */
export function gainRow(setting: string, mm: TimedRun, mala: TimedRun, observable: string): Row {
  const { acceptance, runTimeGain, observables, warnings } = compare(mm, mala);
  const { macro, micro } = acceptance;
  return { setting, ours: { macro, micro, runTimeGain, ...observables[observable].mean }, warnings };
}

export function kCorrOf(run: TimedRun, observable: string): Interval {
  const { steps, observables } = run.result;
  const { kCorr, variance, reason } = observables[observable];
  if (kCorr === null) return undefinedInterval(reason!);
  // The variance of one sample is known far better than that of the chains' means.
  const scale = { log: Math.log(steps / variance!), variance: 0, degrees: Infinity };
  return intervalOf(product(spreadOf(run, observable, "mean"), scale));
}

/** The paper's Var[F̂]. */
export function meanSpread(run: TimedRun, observable: string): Interval {
  return intervalOf(spreadOf(run, observable, "mean"));
}
