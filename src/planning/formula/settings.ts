// Fills in a formula model's defaults. Only the chains may change later, to fill a GPU.
import { InputError } from "../../base/errors.js";
import type { Model } from "../../model/model.js";
import type { KernelOptions } from "../options.js";
import { commonSettings } from "../settings.js";
import type { Settings } from "../../kernel/plan.js";
import { defaultSize } from "../../kernel/formula/planned.js";
import { PROPOSAL_TYPES } from "../../kernel/formula/moves/proposals.js";

export function settingsOf(model: Model, options: KernelOptions): Settings {
  const { freeEnergy } = options;
  const byDefault = model.prefersLearning || !model.freeEnergy ? "learn" : "model";
  if (freeEnergy === "model" && !model.freeEnergy)
    throw new InputError('the model has none. Use "learn".', { key: "free-energy" });
  checkFit(model, options);
  return {
    ...commonSettings(model, options, defaultSize(model).chains),
    steeringSteps: options.steeringSteps,
    freeEnergy:
      typeof freeEnergy === "object" ? [freeEnergy].flat().map(({ name }) => name) : (freeEnergy ?? byDefault),
    reconstruction: options.reconstruction ?? (model.prefersLearning ? "learn" : "model"),
  };
}

/** Refuses the options that this kind of model has no use for. */
function checkFit(model: Model, options: KernelOptions): void {
  const { method, proposal = "auto", steeringSteps, reconstruction, reconstructionVariance = 1 } = options;
  const objection = proposal === "auto" ? undefined : PROPOSAL_TYPES[proposal].objection?.(model);
  if (objection) throw new InputError(objection, { key: "proposal" });
  if (steeringSteps !== undefined && (!model.indirect || method === "mala"))
    throw new InputError('only mM-MCMC on a model with "coordinates" steers. Leave it out.', { key: "steeringSteps" });
  const key = reconstruction === "learn" ? "reconstruction" : reconstructionVariance !== 1 && "reconstructionVariance";
  if (model.indirect && key)
    throw new InputError("coordinates are steered, and not drawn from a normal. Leave it out.", { key });
}
