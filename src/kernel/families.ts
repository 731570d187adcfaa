// The families of kernels. They share a record's head, its sums and its histograms, and nothing else.
import { formulaChoices, type FormulaPlan } from "./formula/plan.js";
import type { FormulaKernel } from "./formula/kernel.js";

export type Kernel = FormulaKernel;

export type Plan = FormulaPlan;

/** What planning chose, in which the shards of one run must agree. */
export function choicesOf(plan: Plan): object {
  switch (plan.kind) {
    case undefined:
      return formulaChoices(plan);
  }
}
