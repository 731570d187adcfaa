// Fills in a formula model's defaults, which depend on the model and never on the machine.
import { InputError } from "../../base/errors.js";
import type { Model } from "../../model/model.js";
import type { KernelOptions } from "../options.js";
import { commonSettings } from "../settings.js";
import type { Settings } from "../../kernel/plan.js";
import { defaultSize } from "../../kernel/formula/planned.js";

export function settingsOf(model: Model, options: KernelOptions): Settings {
  const { freeEnergy } = options;
  const byDefault = model.prefersLearning || !model.freeEnergy ? "learn" : "model";
  if (freeEnergy === "model" && !model.freeEnergy)
    throw new InputError('the model has none. Use "learn".', { key: "free-energy" });
  return {
    ...commonSettings(model, options, defaultSize(model).chains),
    freeEnergy:
      typeof freeEnergy === "object" ? [freeEnergy].flat().map(({ name }) => name) : (freeEnergy ?? byDefault),
    reconstruction: options.reconstruction ?? (model.prefersLearning ? "learn" : "model"),
  };
}
