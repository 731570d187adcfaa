// What a front end needs to show a model.
import { sourceOf } from "../input/build.js";
import { drawStructure } from "../output/drawing.js";
import type { ModelInput, ModelSource } from "../input/source.js";
import type { Topology } from "../molecule/topology.js";
import threeAtom from "../input/built-in/three-atom.yaml?raw";

/** The model file of the built-in `three-atom`, as a start for one's own. */
export const THREE_ATOM_TEXT: string = threeAtom;

export type Skeleton = Pick<Topology, "atoms" | "bonds">;

/** A molecule's atoms and bonds, in the order of a draw's positions. A model file has none. */
export async function skeletonOf(model: ModelInput): Promise<Skeleton | undefined> {
  const source = await sourceOf(model);
  if (source.kind === "description") return undefined;
  const { atoms, bonds } = await topologyOf(source);
  return { atoms, bonds };
}

/** A molecule's structural formula as SVG, with its atoms' numbers. A model file has none. */
export async function drawMolecule(model: ModelInput): Promise<string | undefined> {
  const source = await sourceOf(model);
  if (source.kind === "description") return undefined;
  const [{ BondGraph }, { constitutionOf }] = await Promise.all([
    import("../molecule/chemistry/bond-graph.js"),
    import("../molecule/facts.js"),
  ]);
  const topology = await topologyOf(source);
  const positions = source.kind === "molecule" ? source.coordinates : undefined;
  return drawStructure(constitutionOf(new BondGraph(topology), topology), positions);
}

async function topologyOf(source: Exclude<ModelSource, { kind: "description" }>): Promise<Topology> {
  return source.kind === "butane" ? (await import("../molecule/direct/butane.js")).BUTANE : source.topology;
}
