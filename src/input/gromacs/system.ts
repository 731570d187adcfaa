// The molecule types of a topology, and the one among them that is sampled.
import { InputError, suggest } from "../../base/errors.js";
import { chooseMolecule, findByName, notesOnTheRest } from "../choose-molecule.js";
import type { MoleculeSource } from "../source.js";
import { countAt, errorAt, quote, type Line } from "./line.js";
import { GLOBAL_SECTIONS, linesOf, REFUSED_SECTIONS, type Section } from "./sections.js";

export interface MoleculeType {
  name: string;
  declaration: Line;
  /** Atoms up to this many bonds apart have no non-bonded term. */
  nrexcl: number;
  sections: Section[];
}

export interface Selection extends Pick<MoleculeSource, "system"> {
  molecule: MoleculeType;
  /** The types that the file defines before it. */
  earlier: MoleculeType[];
  notes: string[];
}

/** The other molecule types, such as water and ions, may hold anything. */
export function selectMolecule(sections: Section[], file: string, wanted: string | undefined): Selection {
  const types = groupMoleculeTypes(sections);
  const species = types.map((type) => ({
    name: type.name,
    count: 0,
    atomNames: linesOf(type.sections, "atoms").map((line) => line.fields[4] ?? ""),
    first: 0,
  }));
  const entries = linesOf(sections, "molecules");
  let atoms = 0;
  for (const entry of entries) {
    const [name, count] = [entry.fields[0], countAt(entry, 1, "the number of molecules")];
    if (count === 0) continue;
    const listed = findByName(species, name);
    if (!listed) {
      const names = types.map((type) => type.name);
      throw errorAt(entry, `no [ moleculetype ] is named ${quote(name)}. ${suggest(name, names)}`);
    }
    if (listed.count === 0) listed.first = atoms;
    listed.count += count;
    atoms += count * listed.atomNames.length;
  }

  // Only an .itp may end without the list: a .top that does so may have lost more than that.
  const isBare = entries.length === 0 && /\.itp$/i.test(file);
  const place = { file: entries[0]?.file ?? file, line: entries[0]?.number };
  if (types.length === 0) throw new InputError("there is no [ moleculetype ]. Give the molecule's own file.", place);
  if (!isBare && species.every(({ count }) => count === 0)) {
    throw new InputError('no molecule is listed. End the topology with [ molecules ] and a line like "MOL 1".', place);
  }
  if (isBare) for (const each of species) each.count = 1;
  const chosen = chooseMolecule(species, wanted, place);
  const index = species.indexOf(chosen);
  refuseUnsupported(types[index]);
  const hasCompany = chosen.count > 0 && atoms > chosen.atomNames.length;
  return {
    molecule: types[index],
    earlier: types.slice(0, index),
    notes: notesOnTheRest(species, chosen),
    ...(hasCompany && { system: { first: chosen.first, atoms } }),
  };
}

function refuseUnsupported(molecule: MoleculeType): void {
  for (const { name, header, lines } of molecule.sections) {
    const reason = REFUSED_SECTIONS.get(name);
    if (reason && lines.length > 0) throw errorAt(header, `[ ${name} ]: ${reason}`);
  }
}

function groupMoleculeTypes(sections: Section[]): MoleculeType[] {
  const types = new Map<string, MoleculeType>();
  let current: MoleculeType | undefined;
  for (const section of sections) {
    const { name, header } = section;
    if (name === "intermolecular_interactions") {
      throw errorAt(header, `[ ${name} ] is not supported. Move its terms into the [ moleculetype ].`);
    } else if (name === "moleculetype") {
      current = declareMoleculeType(section);
      if (types.has(current.name)) {
        throw errorAt(current.declaration, `the molecule type ${quote(current.name)} is defined twice. Remove one.`);
      }
      types.set(current.name, current);
    } else if (!GLOBAL_SECTIONS.includes(name)) {
      if (!current) throw errorAt(header, `[ ${name} ] belongs to no molecule. Put a [ moleculetype ] before it.`);
      current.sections.push(section);
    }
  }
  return [...types.values()];
}

function declareMoleculeType({ header, lines }: Section): MoleculeType {
  if (lines.length !== 1) {
    throw errorAt(lines[1] ?? header, '[ moleculetype ] takes one line, with a name and nrexcl, like "ethanol 3".');
  }
  const [declaration] = lines;
  return { name: declaration.fields[0], declaration, nrexcl: countAt(declaration, 1, "nrexcl"), sections: [] };
}
