// Writes molecules as other programs would, and reads them with RDKit alone.
import { readFileSync } from "node:fs";
import startRdkit from "@rdkit/rdkit";

export function namedSmiles(name) {
  const lines = readFileSync(`test/fixtures/sage/${name}.smi`, "utf8").trim().split("\n");
  return lines.map((line) => ({ smiles: line.split(" ")[0], name: line.slice(line.indexOf(" ") + 1) }));
}

const padded = (values, width) => values.map((value) => String(value).padStart(width)).join("");

export function molfileOf({ topology: { name, atoms, bonds, bondOrders }, coordinates }) {
  const place = (atom) => coordinates.slice(3 * atom, 3 * atom + 3).map((x) => (10 * x).toFixed(4));
  return [
    name,
    `${" ".repeat(20)}3D`,
    "",
    `${padded([atoms.length, bonds.length], 3)}  0  0  0  0  0  0  0  0999 V2000`,
    ...atoms.map(({ element }, atom) => `${padded(place(atom), 10)} ${element.padEnd(3)} 0  0`),
    ...bonds.map(([a, b], bond) => padded([a + 1, b + 1, bondOrders[bond], 0], 3)),
    ...atoms.flatMap(({ formalCharge }, atom) =>
      formalCharge ? `M  CHG  1${padded([atom + 1, formalCharge], 4)}` : [],
    ),
    ...atoms.flatMap(({ element, mass }, atom) =>
      element === "H" && mass === 2 ? `M  ISO  1${padded([atom + 1, 2], 4)}` : [],
    ),
    "M  END",
    "$$$$",
    "",
  ].join("\n");
}

const rdkit = await startRdkit();

/** Calls `use` with RDKit's own reading of a SMILES or a molfile. */
export function withRdkit(text, use, options = {}) {
  const mol = rdkit.get_mol(text, JSON.stringify(options));
  const result = use(mol);
  mol.delete();
  return result;
}

/** It tells stereoisomers and tautomers apart, and not resonance forms. */
export const inchiOf = (text) => withRdkit(text, (mol) => mol.get_inchi("-FixedH"));
