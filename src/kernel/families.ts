// The families of kernels. They share a record's head, its sums and its histograms, and nothing else.
import { formulaChoices, type FormulaPlan } from "./formula/plan.js";
import type { FormulaKernel } from "./formula/kernel.js";
import type { MoleculeKernel } from "./molecule/kernel.js";
import type { MoleculePlan } from "./molecule/plan.js";

export type Kernel = FormulaKernel | MoleculeKernel;

export type Plan = FormulaPlan | MoleculePlan;

/** What planning chose, in which the shards of one run must agree. */
export function choicesOf(plan: Plan): object {
  switch (plan.kind) {
    case undefined:
      return formulaChoices(plan);
    case "molecule":
      return { tuning: plan.tuning, warmup: plan.warmup, features: plan.features };
  }
}
