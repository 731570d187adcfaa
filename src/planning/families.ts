// Which family of kernels samples a model.
import { checkedFormula, restoreFormula } from "./formula/plan.js";
import type { KernelOptions } from "./options.js";
import type { CheckedModel } from "./checked-model.js";
import type { Plan } from "../kernel/families.js";
import type { PlannedModel } from "../kernel/planned-model.js";
import type { ModelSource } from "../input/source.js";

export async function modelOf(source: ModelSource, options: KernelOptions): Promise<CheckedModel> {
  return checkedFormula(source, options);
}

/** From a stored plan, with nothing learnt or tuned again. */
export async function restorePlanned(plan: Plan): Promise<PlannedModel> {
  switch (plan.kind) {
    case undefined:
      return restoreFormula(plan);
  }
}
