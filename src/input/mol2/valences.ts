// A MOL2 file has no formal charges, and leaves the orders of delocalised bonds open. Both follow from the valences.
import { InputError } from "../../base/errors.js";
import { atomName, groupsOf, linksOf, type Structure } from "../../molecule/structure/structure.js";
import type { TriposBond } from "./tripos.js";

/** The formal charge at each sum of bond orders. */
const CHARGES: Record<string, Record<number, number | undefined>> = {
  C: { 4: 0 },
  N: { 2: -1, 3: 0, 4: 1 },
  O: { 1: -1, 2: 0, 3: 1 },
  S: { 1: -1, 2: 0, 3: 1, 4: 0, 6: 0 },
  P: { 3: 0, 4: 1, 5: 0 },
};
const MONOVALENT: Record<number, number | undefined> = { 1: 0 };
const MAX_STEPS = 1e6;

/**
 * The structure with the fewest and likeliest charges. An open bond becomes single or double. `mayLackHydrogens`
 * makes N⁻ cheap, as it then stands for NH.
 */
export function fillValences(elements: string[], bonds: TriposBond[], mayLackHydrogens: boolean): Structure {
  const links = linksOf({ atoms: elements, bonds });
  const orders = bonds.map(({ order, isOpen }) => (isOpen ? undefined : order));
  const valenceOf = (atom: number): number => links[atom].reduce((total, { bond }) => total + orders[bond]!, 0);
  const chargeOf = (atom: number): number | undefined => {
    const valence = valenceOf(atom);
    const isIsocyanide = elements[atom] === "C" && links[atom].length === 1 && valence === 3;
    return isIsocyanide ? -1 : (CHARGES[elements[atom]] ?? MONOVALENT)[valence];
  };
  const costOf = (atom: number): number => {
    const charge = chargeOf(atom);
    // Thiophene's valences would be filled as well by C=S=C.
    if (elements[atom] === "S" && links[atom].length === 2 && valenceOf(atom) === 4) return 2;
    if (!charge) return charge ?? Infinity;
    if (charge < 0) return elements[atom] === "N" && mayLackHydrogens ? 0.3 : 1;
    // A nitro group is N⁺(=O)O⁻ rather than N(O⁻)O⁻, but a tetrazolide is an anion and has no =N⁺=.
    return elements[atom] === "N" && links[atom].length > 2 ? 0.8 : 1.5;
  };

  const open = bonds.filter(({ isOpen }) => isOpen).map((bond) => bond.atoms);
  for (const group of groupsOf(elements.length, open)) {
    let best: { cost: number; orders?: typeof orders } = { cost: Infinity };
    let [steps, deepest] = [0, 0];
    const search = (done: number, cost: number): void => {
      if (cost >= best.cost - 1e-9 || ++steps > MAX_STEPS) return;
      if (done === group.length) return void (best = { cost, orders: [...orders] });
      deepest = Math.max(deepest, done);
      const next = links[group[done]].find(({ bond }) => orders[bond] === undefined);
      if (!next) return search(done + 1, cost + costOf(group[done]));
      for (const order of bonds[next.bond].order === 1 ? [1, 2] : [2, 1]) {
        orders[next.bond] = order;
        search(done, cost);
      }
      orders[next.bond] = undefined;
    };
    search(0, 0);
    if (!best.orders || steps > MAX_STEPS) {
      const atoms = elements.map((element) => ({ element, charge: 0 }));
      throw new InputError(
        `the bonds and hydrogens at ${atomName({ atoms }, group[deepest])} fit no valence. ` +
          "Check them, or give an SDF or a SMILES, which state the charges.",
      );
    }
    Object.assign(orders, best.orders);
  }
  return {
    atoms: elements.map((element, atom) => ({ element, charge: chargeOf(atom)! })),
    bonds: bonds.map(({ atoms }, bond) => ({ atoms, order: orders[bond]! })),
    rings: [],
  };
}
