// The network has too little to go by in a molecule of up to three heavy atoms, so its authors tabled those.
import type { RDKit } from "../../structure/rdkit.js";
import { neighboursOf, type Structure } from "../../structure/structure.js";

type Row = [element: string, heavy: number, hydrogens: number, formal: number, charge: number, hydrogenCharge: number];

const MOST_HEAVY_ATOMS = 3;

let table: Map<string, Row[]> | undefined;

export async function tabledCharges(rdkit: RDKit, structure: Structure): Promise<number[] | undefined> {
  const { atoms, bonds } = structure;
  const heavy = [...atoms.keys()].filter((atom) => atoms[atom].element !== "H");
  if (heavy.length > MOST_HEAVY_ATOMS) return undefined;
  table ??= new Map(JSON.parse((await import("./data/small-molecules.json?raw")).default).molecules);
  const plain = {
    ...structure,
    atoms: atoms.map(({ element, charge }) => ({ element, charge })),
    bonds: bonds.map((bond) => ({ ...bond, side: undefined })),
  };
  const rows = new Set(table.get(rdkit.inchi(plain)));

  const neighbours = neighboursOf(structure);
  const charges = atoms.map(() => 0);
  for (const atom of heavy) {
    const hydrogens = neighbours[atom].filter((other) => !heavy.includes(other));
    const kind = [atoms[atom].element, neighbours[atom].length - hydrogens.length, hydrogens.length].join();
    const alike = [...rows].filter((row) => row.slice(0, 3).join() === kind);
    const row = alike.find(([, , , formal]) => formal === atoms[atom].charge) ?? alike.at(0);
    if (!row) return undefined;
    rows.delete(row);
    charges[atom] = row[4];
    for (const hydrogen of hydrogens) charges[hydrogen] = row[5];
  }
  return heavy.length > 0 ? charges : undefined;
}
