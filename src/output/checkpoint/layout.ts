// All that gives a ledger's numbers their meaning. A checkpoint stores it, so that another version can tell.
import { HISTOGRAM_GROUPS } from "../../kernel/kernel.js";
import * as field from "../../kernel/record.js";
import { problemOf } from "../../sampler/create.js";
import { BIRTH_STEPS, Books, COUNTS, FOLD_STEPS, type Ledger, POOLS, REFUSALS } from "../../sampler/ledger.js";
import type { Plan } from "../../sampler/plan.js";
import type { Problem } from "../../sampler/problem.js";
import type { SamplerState } from "../../sampler/sampler.js";

export interface Layout {
  /** The word at which each part of a chain's record begins, and the numbers of channels and words. */
  record: Record<string, number>;
  /** The words that the ledger's counts and faults add up. */
  counts: number[];
  refusals: number[];
  /** Each observable's name and channels. */
  observables: [string, number[]][];
  histogram: { groups: number; counters: number };
  pools: number;
  foldSteps: number;
  birthSteps: number;
}

/** A state, with its model built. */
export interface BuiltState extends SamplerState {
  problem: Problem;
}

const problems = new WeakMap<Plan, Promise<Problem>>();

/** Builds each plan's model once, however many checkpoints are written. */
export function problemFor(plan: Plan): Promise<Problem> {
  if (!problems.has(plan)) problems.set(plan, problemOf(plan));
  return problems.get(plan)!;
}

export function layoutOf(problem: Problem, plan: Plan): Layout {
  const kernel = problem.kernel(plan.proposal);
  return {
    record: {
      weight: field.WEIGHT,
      age: field.AGE,
      clock: field.CLOCK,
      rebuilt: field.REBUILT,
      z: field.Z,
      macroAccepted: field.MACRO_ACCEPTED,
      macroRefused: field.MACRO_REFUSED,
      microAccepted: field.MICRO_ACCEPTED,
      microRefused: field.MICRO_REFUSED,
      ...field.recordLayout(kernel),
    },
    counts: COUNTS,
    refusals: REFUSALS,
    observables: problem.observables.map((observable) => [
      observable.name,
      observable.kind === "linear" ? [observable.channel] : observable.channels,
    ]),
    histogram: { groups: HISTOGRAM_GROUPS, counters: kernel.statistics.counters },
    pools: POOLS,
    foldSteps: FOLD_STEPS,
    birthSteps: BIRTH_STEPS,
  };
}

export const PER_CHAIN = ["records", "means", "squares", "counts"] as const;
export type PerChain = Pick<Ledger, (typeof PER_CHAIN)[number]>;

/** Views of the arrays that have a row for each chain. */
export function rowsOf(ledger: PerChain & Pick<Ledger, "chains">, from: number, to: number): PerChain {
  const views = PER_CHAIN.map((name) => {
    const width = ledger[name].length / ledger.chains;
    return [name, ledger[name].subarray(from * width, to * width)];
  });
  return Object.fromEntries(views) as PerChain;
}

/** The books of some of the chains, without a copy. */
export function booksOf({ problem, plan, ledger }: BuiltState, from: number, to: number): Books {
  const slice = { ...ledger, ...rowsOf(ledger, from, to), firstChain: ledger.firstChain + from, chains: to - from };
  return new Books(slice, field.recordLayout(problem.kernel(plan.proposal)));
}
