// A molecule's discrete states, which no torsion outside the rings shows: the twist of ring bonds, and amines' sides.
import type { Anatomy } from "../../molecule/chemistry/anatomy.js";
import { numbered } from "../../molecule/chemistry/bond-graph.js";

/** The state is whether the dihedral of `atoms` is positive. */
export interface DiscreteState {
  name: string;
  atoms: number[];
}

export function discreteStatesOf({ ringTorsions, amines }: Anatomy): DiscreteState[] {
  return [
    ...ringTorsions.map((atoms) => ({ name: `the twist of ring bond ${numbered(atoms.slice(1, 3))}`, atoms })),
    ...amines.map(({ atoms }) => ({ name: `the side of the amine at atom ${atoms[0] + 1}`, atoms })),
  ];
}
