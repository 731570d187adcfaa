import { InputError } from "../../base/errors.js";
import type { InputFile } from "../../base/text.js";
import type { Term, Topology } from "../../molecule/topology.js";
import type { MoleculeSource } from "../source.js";
import { atomTypesOf, readParticles } from "./atoms.js";
import { ANGLES, BONDS, CONSTRAINT_STIFFNESS, CONSTRAINTS, DIHEDRALS } from "./bonded-functions.js";
import { readInteractions } from "./bonded-terms.js";
import { connect, readSettles } from "./connectivity.js";
import { readCorrectionMaps } from "./correction-maps.js";
import { type Defaults, readDefaults } from "./defaults.js";
import { CHOICES, forceFieldHolding, preludeOf } from "./force-field.js";
import { LeapOrder } from "./leap-order.js";
import type { Line } from "./line.js";
import { PairTerms } from "./pair-terms.js";
import { preprocess, type PreprocessorOptions } from "./preprocess.js";
import { Remarks } from "./remarks.js";
import { linesOf, type Section, splitSections } from "./sections.js";
import { type Selection, selectMolecule } from "./system.js";
import { TypeTable } from "./type-table.js";
import { isFixedBySites, readVirtualSites } from "./virtual-sites.js";

export interface TopologyOptions extends PreprocessorOptions {
  /** Which molecule of the system. By default the only one that is neither solvent nor an ion. */
  molecule?: string;
  /** What goes before a bare .itp: "opls", "amber", "charmm", or a force field or file that `include` finds. */
  forceField?: string;
}

/**
 * One molecule of a GROMACS topology, in vacuum with no cut-off. Terms that are zero everywhere are left out.
 * Whatever else would change the energy is either read or refused with an `InputError`.
 */
export function readGromacsMolecule(file: InputFile, options: TopologyOptions = {}): MoleculeSource {
  const remarks = new Remarks();
  const { sections, defaults, forceField } = readSections(file, options, remarks);
  const selection = selectMolecule(sections, file.name, options.molecule);
  remarks.note(...selection.notes);
  const molecule = readMolecule(selection, sections, defaults, remarks);
  const topology = { ...molecule, ...(forceField && { forceField }), ...remarks.fields };
  return { kind: "molecule", topology, ...(selection.system && { system: selection.system }) };
}

export function readTopology(file: InputFile, options: TopologyOptions = {}): Topology {
  return readGromacsMolecule(file, options).topology;
}

function readSections(
  file: InputFile,
  options: TopologyOptions,
  remarks: Remarks,
): { sections: Section[]; defaults: Defaults; forceField?: string } {
  const prelude = preludeOf(file, options.forceField, options.include);
  const sections = splitSections(preprocess(prelude.file ? [prelude.file, file] : file, options, remarks));
  const lines = linesOf(sections, "defaults");
  const isOwn = lines.length > 0 && !prelude.file;
  if (isOwn && options.forceField !== undefined) {
    const reason = `${file.name} has its own, with [ defaults ] at ${lines[0].file}:${lines[0].number}. Leave this out.`;
    throw new InputError(reason, { key: "forceField" });
  }
  if (prelude.note && !isOwn) remarks.note(prelude.note);
  if (lines.length > 0) return { sections, defaults: readDefaults(lines), forceField: forceFieldHolding(lines[0]) };
  if (prelude.rules) return { sections, defaults: readDefaults([prelude.rules]), forceField: prelude.title };
  throw new InputError(`there is no [ defaults ] line, and no header that tells the force field. ${CHOICES}`, {
    file: file.name,
  });
}

function readMolecule(
  { molecule, earlier }: Selection,
  sections: Section[],
  defaults: Defaults,
  remarks: Remarks,
): Topology {
  const own = (name: string): Line[] => linesOf(molecule.sections, name);
  const atomTypes = atomTypesOf(linesOf(sections, "atomtypes"));
  const particles = readParticles(molecule, atomTypes);
  const sites = readVirtualSites(molecule.sections, particles);

  const kinds = [BONDS, CONSTRAINTS, ANGLES, DIHEDRALS];
  const tables = kinds.map((kind) => new TypeTable(linesOf(sections, `${kind.name}types`), kind.atomCount));
  const [bonds, constraints, angles, dihedrals] = kinds.map((kind, index) =>
    readInteractions(kind, own(`${kind.name}s`), tables[index], particles, remarks),
  );
  constraints.push(...readSettles(own("settles"), particles.length));
  if (constraints.length > 0) {
    remarks.note(`Constraints (${constraints.length}) are taken as bonds of ${CONSTRAINT_STIFFNESS} kJ/(mol nm²).`);
  }

  const leap = new LeapOrder(tables[kinds.indexOf(DIHEDRALS)], atomTypes.find);
  const orders = [...earlier, molecule].map((type) => leap.reorder(type)).at(-1)!;
  for (const { line, terms } of dihedrals) for (const term of terms) Object.assign(term.atoms, orders.get(line));
  if (orders.size > 0) remarks.note("Impropers are ordered as LEaP does, like GROMACS 2026 and unlike earlier ones.");

  const graph = connect(particles, { bonds, constraints }, remarks);
  const corrections = readCorrectionMaps(own("cmap"), linesOf(sections, "cmaptypes"), particles);
  const pairs = new PairTerms(particles, defaults, sections);
  const bonded = [...bonds, ...constraints, ...angles, ...dihedrals];
  const terms: Term[] = [
    ...bonded.filter((each) => !isFixedBySites(each, sites, constraints)).flatMap((each) => each.terms),
    ...graph.terms,
    ...corrections.terms,
    ...own("pairs").flatMap((line) => pairs.listed(line)),
    ...pairs.nonbonded(graph.separations, molecule.nrexcl, own("exclusions")),
  ];
  return {
    name: molecule.name,
    atoms: particles.map(({ atom }) => atom),
    bonds: graph.bonds,
    terms,
    ...(sites.length > 0 && { sites }),
    ...(corrections.maps.length > 0 && { maps: corrections.maps }),
  };
}
