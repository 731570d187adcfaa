// Coordinates from a second file decide the stereoisomer, whatever the SMILES or the drawing said.
import { RDKit } from "../../molecule/structure/rdkit.js";
import { stereoisomerAt } from "../../molecule/structure/stereo.js";
import { ELEMENTS, type Structure } from "../../molecule/structure/structure.js";
import type { Topology } from "../../molecule/topology.js";
import { withoutBuilt } from "./remarks.js";

/** The topology of a structure, with its remarks on stereochemistry made true for these coordinates. */
export async function restateStereo(topology: Topology, smiles: string, coordinates: number[]): Promise<Topology> {
  const rdkit = await RDKit.load();
  const structure: Structure = {
    atoms: topology.atoms.map(({ element, formalCharge = 0, mass }) => {
      return { element, charge: formalCharge, isotope: mass === ELEMENTS[element].mass ? undefined : mass };
    }),
    bonds: topology.bonds.map((atoms, bond) => ({ atoms, order: topology.bondOrders![bond] })),
    rings: [],
  };
  const found = stereoisomerAt(rdkit, structure, coordinates);
  const { notes, warnings } = withoutBuilt(topology);
  if (rdkit.agreesWith(found, smiles)) return { ...topology, notes, warnings };

  const actual = rdkit.smiles(found);
  const message = `The coordinates are of the stereoisomer ${actual}, which is taken in place of ${smiles}. Check that they belong together.`;
  return {
    ...topology,
    smiles: actual,
    notes: notes.map((note) => note.replace(smiles, () => actual)),
    warnings: [...warnings, { code: "other-stereoisomer", message }],
  };
}
