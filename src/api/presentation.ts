// What a front end needs to show a model.
import { sourceOf } from "../input/build.js";
import type { ModelInput } from "../input/source.js";
import type { Topology } from "../molecule/topology.js";
import threeAtom from "../input/built-in/three-atom.yaml?raw";

/** The model file of the built-in `three-atom`, as a start for one's own. */
export const THREE_ATOM_TEXT: string = threeAtom;

export type Skeleton = Pick<Topology, "atoms" | "bonds">;

/** A molecule's atoms and bonds, in the order of a draw's positions. A model file has none. */
export async function skeletonOf(model: ModelInput): Promise<Skeleton | undefined> {
  const source = await sourceOf(model);
  if (source.kind === "description") return undefined;
  const { atoms, bonds } =
    source.kind === "butane" ? (await import("../molecule/direct/butane.js")).BUTANE : source.topology;
  return { atoms, bonds };
}
