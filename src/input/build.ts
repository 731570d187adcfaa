// From what the user names or gives to a `Model`. Built-ins take the same road as users' models.
import { InputError, suggest } from "../base/errors.js";
import { compileExpression, EMPTY_SCOPE } from "../expression/lower.js";
import { parseModel } from "./model-file/model-file.js";
import { validate } from "../base/validate.js";
import { descriptionSchema, type Expression } from "../model/description.js";
import { modelFromDescription } from "../model/from-description.js";
import type { Model } from "../model/model.js";
import { looksLikeSmiles } from "./smiles/recognise.js";
import type { ModelInput, ModelSource, MoleculeSource } from "./source.js";
import threeAtom from "./built-in/three-atom.yaml?raw";

/** kJ/(mol K) */
const GAS_CONSTANT = 0.00831446261815324;
const DEFAULT_TEMPERATURE = 300;

const BUILT_INS = new Map<string, () => Promise<ModelSource>>([
  ["three-atom", async () => parseModel({ name: "three-atom", content: threeAtom })],
  ["butane", async () => ({ kind: "butane" })],
  ["alanine-dipeptide", async () => (await import("./built-in/alanine-dipeptide.js")).alanineDipeptide()],
]);

export const BUILT_IN_MODELS: readonly string[] = [...BUILT_INS.keys()];

export async function sourceOf(input: ModelInput): Promise<ModelSource> {
  if (typeof input === "string") {
    const builtIn = BUILT_INS.get(input);
    if (builtIn) return builtIn();
    if (looksLikeSmiles(input)) {
      return (await import("./structure/records.js")).readRecord({ format: "smiles", name: "", text: input.trim() });
    }
    throw new InputError(
      `there is no built-in model "${input}", nor is that a SMILES. ${suggest(input, BUILT_IN_MODELS)}`,
    );
  }
  if (typeof input === "object" && input !== null && "kind" in input) return input;
  return { kind: "description", description: validate(descriptionSchema, input, "the model"), places: [] };
}

/** `purpose` completes "only a molecule has …". */
export async function moleculeOf(input: ModelInput, purpose: string): Promise<MoleculeSource> {
  const source = await sourceOf(input);
  if (source.kind === "molecule") return source;
  throw new InputError(`only a molecule with a force field has ${purpose}. Give a SMILES, a structure or a topology.`);
}

export interface ModelOptions {
  set: Record<string, Expression>;
  temperature?: number;
  torsions?: string[];
}

export async function buildModel(source: ModelSource, { set, temperature, torsions }: ModelOptions): Promise<Model> {
  if (torsions && source.kind !== "molecule") {
    throw new InputError("only a topology has torsions to choose from.", { key: "torsions" });
  }
  const hasBeta = Object.hasOwn(set, "beta");
  if (hasBeta && temperature !== undefined)
    throw new InputError("give a temperature or beta, not both.", { key: "temperature" });
  if (source.kind === "description") {
    const model = modelFromDescription(source.description, set);
    if (temperature === undefined) return model;
    if (!model.kJPerMol) {
      throw new InputError('the model has no unit of energy. Set beta instead, or give it an "energyUnit".', {
        key: "temperature",
      });
    }
    return modelFromDescription(source.description, { ...set, beta: model.kJPerMol / (GAS_CONSTANT * temperature) });
  }

  const unknown = Object.keys(set).find((name) => name !== "beta");
  if (unknown !== undefined)
    throw new InputError(`a molecule has no parameter "${unknown}", only "beta".`, { key: "set" });
  const beta = hasBeta ? compileExpression(set.beta, EMPTY_SCOPE, { key: "set.beta" }).value : undefined;
  if (beta !== undefined && !(beta > 0 && beta < Infinity)) {
    throw new InputError(`it is ${beta}, and must be positive and finite.`, { key: "set.beta" });
  }
  if (source.kind === "butane") {
    return (await import("../molecule/direct/butane.js")).buildButane({ beta: temperature ? 1 / temperature : beta });
  }
  const { buildMolecule } = await import("../molecule/direct/build-molecule.js");
  const { topology, coordinates } = source;
  const model = buildMolecule(topology, {
    beta: beta ?? 1 / (GAS_CONSTANT * (temperature ?? DEFAULT_TEMPERATURE)),
    coordinates,
    torsions,
  });
  if (!hasBeta && temperature === undefined)
    model.notes.push(`The temperature is ${DEFAULT_TEMPERATURE} K, as none was given.`);
  return model;
}
