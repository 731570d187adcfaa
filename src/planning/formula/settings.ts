// Fills in the defaults, which depend on the model and never on the machine.
import { InputError, suggest } from "../../base/errors.js";
import { compileExpression } from "../../expression/lower.js";
import type { Model } from "../../model/model.js";
import { freshSeed, type KernelOptions } from "../options.js";
import type { Settings } from "../../kernel/plan.js";
import { defaultSize } from "../../kernel/formula/planned.js";

export function settingsOf(model: Model, options: KernelOptions): Settings {
  const { set = {}, temperature, torsions, method = "mm", dt, observe = {}, freeEnergy } = options;
  const byDefault = model.prefersLearning || !model.freeEnergy ? "learn" : "model";
  if (freeEnergy === "model" && !model.freeEnergy)
    throw new InputError('the model has none. Use "learn".', { key: "free-energy" });
  return {
    chains: options.chains ?? defaultSize(model).chains,
    seed: String(options.seed ?? freshSeed()),
    set,
    temperature,
    torsions,
    method,
    dt,
    observe,
    proposal: options.proposal ?? "auto",
    macroSteps: options.macroSteps ?? 1,
    freeEnergy:
      typeof freeEnergy === "object" ? [freeEnergy].flat().map(({ name }) => name) : (freeEnergy ?? byDefault),
    reconstruction: options.reconstruction ?? (model.prefersLearning ? "learn" : "model"),
    reconstructionVariance: options.reconstructionVariance ?? 1,
    measure: options.measure ?? "cartesian",
    start: startOf(model, options),
  };
}

function startOf({ slow, fast, scope }: Model, { start = {}, method }: KernelOptions): Record<string, number> {
  const variables = method === "mala" ? [...slow, ...fast] : slow;
  const entries = Object.entries(start).map(([name, expression]) => {
    const place = { key: `start.${name}` };
    const variable = variables.find((other) => other.name === name);
    if (!variable) {
      const isFast = fast.some((other) => other.name === name);
      const remedy = isFast
        ? "mM-MCMC draws the fast ones afresh."
        : suggest(
            name,
            variables.map((other) => other.name),
          );
      throw new InputError(`"${name}" is not a slow variable. ${remedy}`, place);
    }
    const { value } = compileExpression(expression, scope, place);
    if (!Number.isFinite(value)) throw new InputError("it must be a finite constant.", place);
    if (value < variable.min || value > variable.max) {
      throw new InputError(
        `${value} is outside the range from ${variable.min} to ${variable.max}. Start inside it.`,
        place,
      );
    }
    return [name, value] as const;
  });
  return Object.fromEntries(entries);
}
