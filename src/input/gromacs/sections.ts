import { InputError, suggest } from "../../base/errors.js";
import { countAt, errorAt, quote, type Line } from "./line.js";

export interface Section {
  name: string;
  header: Line;
  lines: Line[];
}

export interface MoleculeType {
  name: string;
  declaration: Line;
  /** Atoms up to this many bonds apart have no non-bonded term. */
  nrexcl: number;
  sections: Section[];
}

const TYPE_SECTIONS = ["atomtypes", "bondtypes", "angletypes", "dihedraltypes", "pairtypes", "nonbond_params"];
/** These act only through a molecule's own sections, which are refused, or not at all in current GROMACS. */
const INERT_SECTIONS = ["constrainttypes", "cmaptypes", "implicit_genborn_params", "implicit_surface_params"];
const GLOBAL_SECTIONS = ["defaults", ...TYPE_SECTIONS, ...INERT_SECTIONS, "system", "molecules"];
const MOLECULE_SECTIONS = ["atoms", "bonds", "pairs", "angles", "dihedrals", "exclusions"];

/** Virtual sites come first, because they bring constraints with them and are then the cause to name. */
const REFUSALS: [names: string[], reason: string][] = [
  [
    ["1", "2", "3", "4", "n"].flatMap((suffix) => [`virtual_sites${suffix}`, `dummies${suffix}`]),
    "virtual sites are not supported. Use a topology in which every site is an atom (gmx pdb2gmx -vsite none).",
  ],
  [["constraints"], "constraints are not supported. List these atoms under [ bonds ], with a force constant."],
  [["settles"], "rigid water is a constraint, which is not supported. Put #define FLEXIBLE first in the topology."],
  [["cmap"], "CMAP corrections are not supported. Use a force field without them, such as AMBER99SB-ILDN or OPLS-AA."],
  [
    ["position", "distance", "dihedral", "orientation", "angle"]
      .map((kind) => `${kind}_restraints`)
      .concat("angle_restraints_z"),
    "restraints are not supported. Remove the section, or the #define that turns it on.",
  ],
  [
    ["polarization", "water_polarization", "thole_polarization"],
    "polarisation is not supported. Use a force field with fixed charges.",
  ],
  [["pairs_nb"], "these pairs are not supported. List them under [ pairs ] with function 2, and under [ exclusions ]."],
];
const REFUSED_SECTIONS = new Map(REFUSALS.flatMap(([names, reason]) => names.map((name) => [name, reason])));
const KNOWN_SECTIONS = [
  ...GLOBAL_SECTIONS,
  "moleculetype",
  ...MOLECULE_SECTIONS,
  ...REFUSED_SECTIONS.keys(),
  "intermolecular_interactions",
];

/** Text before the first header is a banner, as in the AMBER force fields. GROMACS passes over it too. */
export function splitSections(lines: Line[]): Section[] {
  const sections: Section[] = [];
  for (const line of lines) {
    if (line.fields[0].startsWith("[")) sections.push({ name: sectionName(line), header: line, lines: [] });
    else sections.at(-1)?.lines.push(line);
  }
  return sections;
}

export function linesOf(sections: Section[], name: string): Line[] {
  return sections.filter((section) => section.name === name).flatMap((section) => section.lines);
}

function sectionName(header: Line): string {
  const written = /^\[([^\]]*)\]$/.exec(header.fields.join(" "))?.[1].trim();
  if (written === undefined) throw errorAt(header, "a section header must stand alone on its line, like [ atoms ].");
  const simplify = (name: string): string => name.toLowerCase().replace(/[-_]/g, "");
  const name = KNOWN_SECTIONS.find((known) => simplify(known) === simplify(written));
  if (name === undefined)
    throw errorAt(header, `unknown section ${quote(written)}. ${suggest(written, KNOWN_SECTIONS)}`);
  return name;
}

/** The one molecule that `[ molecules ]` lists. Other molecule types, such as water and ions, may hold anything. */
export function selectMolecule(sections: Section[], file: string): MoleculeType {
  const types = groupMoleculeTypes(sections);
  const entry = singleEntry(linesOf(sections, "molecules"), file);
  const [name] = entry.fields;
  const alike = [...types.values()].filter((type) => type.name.toLowerCase() === name.toLowerCase());
  const molecule = types.get(name) ?? (alike.length === 1 ? alike[0] : undefined);
  if (!molecule) throw errorAt(entry, `no [ moleculetype ] is named ${quote(name)}. ${suggest(name, types.keys())}`);
  for (const [name, reason] of REFUSED_SECTIONS) {
    const refused = molecule.sections.find((section) => section.name === name && section.lines.length > 0);
    if (refused) throw errorAt(refused.header, `[ ${name} ]: ${reason}`);
  }
  return molecule;
}

function groupMoleculeTypes(sections: Section[]): Map<string, MoleculeType> {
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
  return types;
}

function declareMoleculeType({ header, lines }: Section): MoleculeType {
  if (lines.length !== 1) {
    throw errorAt(lines[1] ?? header, '[ moleculetype ] takes one line, with a name and nrexcl, like "ethanol 3".');
  }
  const [declaration] = lines;
  return { name: declaration.fields[0], declaration, nrexcl: countAt(declaration, 1, "nrexcl"), sections: [] };
}

function singleEntry(lines: Line[], file: string): Line {
  let single: Line | undefined;
  for (const line of lines) {
    const count = countAt(line, 1, "the number of molecules");
    if (count === 0) continue;
    if (single || count > 1) {
      throw errorAt(
        line,
        `more than one molecule is not supported, and this line adds ${count} of ${quote(line.fields[0])}. ` +
          "Keep one line under [ molecules ], with a count of 1.",
      );
    }
    single = line;
  }
  if (single) return single;
  throw new InputError('no molecule is listed. End the topology with [ molecules ] and a line like "ethanol 1".', {
    file: lines[0]?.file ?? file,
    line: lines[0]?.number,
  });
}
