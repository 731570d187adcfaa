// The files that stand for Ā: tables to add up, or what an earlier run learnt.
import { InputError } from "../../base/errors.js";
import { readFreeEnergyTable } from "../../input/free-energy/read-table.js";
import { isLearntFile, parseLearnt } from "../../input/learnt/learnt-file.js";
import type { InputFile } from "../../base/text.js";
import type { Measure } from "../../model/learnt.js";
import { checkBelongs } from "./learning/fingerprint.js";
import { hasDiscrete, type Model } from "../../model/model.js";
import type { KernelOptions } from "../options.js";
import type { UntunedPlan } from "../../kernel/formula/plan.js";

export function readGivenFiles(
  model: Model,
  measure: Measure,
  options: KernelOptions,
): Pick<UntunedPlan, "freeEnergy" | "reconstruction" | "notes"> {
  const files = [options.freeEnergy as InputFile | InputFile[]].flat();
  const kept = files.find(isLearntFile);
  if (kept) {
    if (files.length > 1)
      throw new InputError("what was learnt is a whole free energy. Give no table beside it.", { file: kept.name });
    const learnt = parseLearnt(kept);
    checkBelongs(learnt.model, model, measure, kept.name);
    return {
      freeEnergy: learnt.freeEnergy,
      reconstruction: options.reconstruction === "model" ? undefined : learnt.reconstruction,
      notes: [],
    };
  }

  if (hasDiscrete(model))
    throw new InputError(
      "a table cannot cover a model with discrete variables. Give an expression, or have it learnt.",
      { file: files[0].name },
    );
  const { slow, beta, kJPerMol } = model;
  const tables = files.map((file) =>
    readFreeEnergyTable(file, { slow, beta, kJPerMol, energyUnit: options.energyUnit }),
  );
  const covered = new Set(tables.flatMap(({ grid }) => grid.axes.map(({ variable }) => variable)));
  const flat = slow.filter(({ name }) => !covered.has(name)).map(({ name }) => name);
  return {
    freeEnergy: tables.map(({ grid }) => grid),
    notes: [
      ...tables.flatMap(({ notes }) => notes),
      ...(flat.length > 0 ? [`No table covers ${flat.join(", ")}, so Ā is flat there.`] : []),
    ],
  };
}
