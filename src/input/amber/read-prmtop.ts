import { InputError } from "../../base/errors.js";
import type { InputFile } from "../../base/text.js";
import { type Atom, MAX_ATOMS } from "../../molecule/topology.js";
import { chooseMolecule, notesOnTheRest, type Species } from "../choose-molecule.js";
import { ANGSTROMS_PER_NM } from "../coordinates/frame.js";
import { elementOf } from "../gromacs/elements.js";
import type { MoleculeSource } from "../source.js";
import { type Counts, PrmtopFile, readCounts } from "./prmtop-file.js";
import { AmberTerms, type Listed, readList } from "./terms.js";

/** A charge is stored times the square root of Coulomb's constant, of which each program has its own value. */
const CHARGE_SCALE = { amber: 18.2223, charmm: Math.sqrt(332.0716) };

/** One molecule of an AMBER topology, in vacuum with no cut-off. */
export function readPrmtop(input: InputFile, options: { molecule?: string } = {}): MoleculeSource {
  const file = new PrmtopFile(input);
  const counts = readCounts(file);
  refuseUnsupported(file, counts);
  const everyAtom = readAtoms(file, counts);
  const everyBond = readList(file, counts, "BONDS");
  const species = speciesOf(everyAtom, everyBond);
  const chosen = chooseMolecule(species, options.molecule, { file: file.name });
  const { name, members } = chosen;
  const atoms = members.map((atom) => everyAtom[atom]);
  checkMolecule(file, name, atoms, members);

  const reader = new AmberTerms(file, counts, members, atoms);
  const { terms, maps } = reader.read(everyBond);
  if (terms.some((term) => Object.values(term).some((value) => typeof value === "number" && !Number.isFinite(value)))) {
    throw new InputError("a term overflows. Check the charges and force constants.", { file: file.name });
  }
  const notes = notesOnTheRest(species, chosen);
  const bonds = chemicalBonds(reader.within(everyBond), atoms);
  return {
    kind: "molecule",
    topology: { name, atoms, bonds, terms, ...(maps && { maps }), ...(notes.length > 0 && { notes }) },
    ...(atoms.length < counts.atoms && { system: { first: members[0], atoms: counts.atoms } }),
  };
}

function refuseUnsupported(file: PrmtopFile, { lesCopies, perturbed }: Counts): void {
  const polarisation = ["AMOEBA_FORCEFIELD", "IPOL"].find((flag) => file.has(flag) && file.numbers(flag)[0] > 0);
  if (polarisation) throw file.error(polarisation, "polarisation is not supported. Use fixed charges.");
  if (lesCopies > 0 || perturbed > 0) {
    throw file.error("POINTERS", "LES copies and perturbed atoms are not supported. Write a plain topology.");
  }
}

function readAtoms(file: PrmtopFile, counts: Counts): Atom[] {
  const names = file.names("ATOM_NAME", counts.atoms);
  const [charges, masses] = ["CHARGE", "MASS"].map((flag) => file.numbers(flag, counts.atoms));
  const [numbers, radii, scales] = ["ATOMIC_NUMBER", "RADII", "SCREEN"].map((flag) =>
    file.optional(flag, counts.atoms, 0),
  );
  const residues = file.names("RESIDUE_LABEL", counts.residues);
  const starts = file.numbers("RESIDUE_POINTER", counts.residues);
  const chargeScale = file.has("CTITLE") ? CHARGE_SCALE.charmm : CHARGE_SCALE.amber;
  const hasRadii = radii.some(Boolean) && scales.some(Boolean);
  let residueNumber = 0;
  return names.map((name, i) => {
    while (starts[residueNumber] <= i + 1) residueNumber++;
    return {
      name,
      residue: file.entry(residues, residueNumber, "RESIDUE_POINTER"),
      residueNumber,
      element: elementOf(numbers[i], name, masses[i]),
      mass: masses[i],
      charge: charges[i] / chargeScale,
      ...(hasRadii && { born: { radius: radii[i] / ANGSTROMS_PER_NM, scale: scales[i] } }),
    };
  });
}

/** The file has no names for its molecules, so each is called after its residues. `members` is the first copy. */
function speciesOf(atoms: Atom[], bonds: Listed[]): (Species & { members: number[] })[] {
  const species = new Map<string, Species & { members: number[] }>();
  const uses = new Map<string, number>();
  for (const members of fragmentsOf(atoms.length, bonds)) {
    const own = members.map((atom) => atoms[atom]);
    const residues = own
      .filter((atom, i) => atom.residueNumber !== own[i - 1]?.residueNumber)
      .map((atom) => atom.residue);
    const stem = (residues.length > 6 ? [residues[0], "to", residues.at(-1)] : residues).join("-");
    const atomNames = own.map((atom) => atom.name);
    const key = `${residues} ${atomNames}`;
    if (!species.has(key)) {
      const use = (uses.get(stem) ?? 0) + 1;
      uses.set(stem, use);
      species.set(key, { name: use > 1 ? `${stem}_${use}` : stem, count: 0, atomNames, members });
    }
    species.get(key)!.count++;
  }
  return [...species.values()];
}

function fragmentsOf(atomCount: number, bonds: Listed[]): number[][] {
  const neighbours = Array.from({ length: atomCount }, (): number[] => []);
  for (const {
    atoms: [a, b],
  } of bonds) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const placed = new Set<number>();
  const fragments: number[][] = [];
  for (const first of neighbours.keys()) {
    if (placed.has(first)) continue;
    const reached = new Set([first]);
    for (const atom of reached) {
      placed.add(atom);
      for (const next of neighbours[atom]) reached.add(next);
    }
    fragments.push([...reached].sort((a, b) => a - b));
  }
  return fragments;
}

function checkMolecule(file: PrmtopFile, name: string, atoms: Atom[], members: number[]): void {
  if (atoms.length > MAX_ATOMS) {
    throw file.error("POINTERS", `${name} has ${atoms.length} atoms, and the limit is ${MAX_ATOMS}. Use a fragment.`);
  }
  if (members.at(-1)! - members[0] >= members.length) {
    throw file.error("ATOM_NAME", `other atoms stand between those of ${name}. Load the file in ParmEd, and save it.`);
  }
  const massless = atoms.find(({ mass }) => !(mass > 0));
  if (massless) {
    throw file.error(
      "MASS",
      `${massless.name} is an extra point, and the file does not say how to place it. Give a GROMACS topology, with [ virtual_sites ].`,
    );
  }
}

/** AMBER's water has a bond between its hydrogens, for SHAKE. */
function chemicalBonds(listed: Listed[], atoms: Atom[]): [number, number][] {
  const pairs = listed.map(({ atoms: [a, b] }): [number, number] => (a < b ? [a, b] : [b, a]));
  const chemical = pairs.filter((pair) => atoms.length === 2 || pair.some((atom) => atoms[atom].element !== "H"));
  return [...new Map(chemical.map((pair) => [pair.join(), pair])).values()];
}
