// One way to write each group that can be drawn in several, as the charge network was trained on it.
import type { RDKit } from "../../structure/rdkit.js";
import type { Structure } from "../../structure/structure.js";
import { aromaticBonds } from "./aromaticity.js";

interface Rewrite {
  smarts: string;
  /** The new charges of the pattern's first atoms, which are in a row, and the new orders of the bonds along it. */
  charges: (number | "same")[];
  orders: number[];
}

const ANION = "[N,P,O,S;-1]";
const CATION = "[N,P,O,S;+1]";
const BASE = "[N,O;+0!H0]";
const ONIUM = "[N!$(*[O-]),O;+1H0]";

/** In the toolkit's order. Its other rules are applied by RDKit on reading, or follow from resonance. */
const REWRITES: Rewrite[] = [
  { smarts: "[O,S]=[N,P;X3]=[O,S]", charges: [-1, 1, "same"], orders: [1, 2] },
  { smarts: "[O-]-[S+2]-[O-]", charges: [0, 0, 0], orders: [2, 2] },
  { smarts: "O=[S+0X3](-[!O])-[!O]", charges: [-1, 1], orders: [1] },
  { smarts: "[O,S;-1]-[P+D4]-[O,S;-1]", charges: [0, 0], orders: [2] },
  { smarts: "[NX3!H0]-[C,S&!$([S+]-[O-]);X3+1]-[NX3]", charges: [1, 0], orders: [2] },
  { smarts: "[NX3!H0]-[PX4+1]-[NX3]", charges: [1, 0], orders: [2] },
  { smarts: `${ANION}-[A+0]=${CATION}`, charges: [0, "same", 0], orders: [2, 1] },
  { smarts: `${ANION}-[A+0]=A-A=${CATION}`, charges: [0, "same", "same", "same", 0], orders: [2, 1, 2, 1] },
  { smarts: `${BASE}-A=${ONIUM}`, charges: [1, "same", 0], orders: [2, 1] },
  { smarts: `${BASE}-A=A-A=${ONIUM}`, charges: [1, "same", "same", "same", 0], orders: [2, 1, 2, 1] },
  { smarts: "[N,P;-1]=[C+v3]", charges: [0, 0], orders: [3] },
];

export function normalForm(rdkit: RDKit, drawn: Structure): Structure {
  const aromatic = aromaticBonds(drawn);
  const structure = structuredClone(drawn);
  for (const { smarts, charges, orders } of REWRITES) {
    const find = (): number[] | undefined => rdkit.matching(structure, aromatic, (match) => match(smarts)[0]);
    // Each rewrite uses up a charge or a double bond, so there are fewer of them than atoms.
    for (let row = find(), left = drawn.atoms.length; row && left > 0; row = find(), left--) {
      for (const [i, charge] of charges.entries()) if (charge !== "same") structure.atoms[row[i]].charge = charge;
      for (const [i, order] of orders.entries()) {
        const ends = row.slice(i, i + 2);
        const bond = structure.bonds.findIndex(({ atoms }) => ends.every((atom) => atoms.includes(atom)));
        structure.bonds[bond] = { atoms: structure.bonds[bond].atoms, order };
      }
    }
  }
  return structure;
}
