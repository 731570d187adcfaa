import type { Topology } from "../../molecule/topology.js";
import type { InputFile } from "../../base/text.js";
import type { MoleculeSource } from "../source.js";
import { readSites, type Site } from "./atoms.js";
import { ANGLES, BONDS, DIHEDRALS, SPRING_FUNCTION } from "./bonded-functions.js";
import { readInteractions, type Interaction } from "./bonded-terms.js";
import { readDefaults } from "./defaults.js";
import { errorAt } from "./line.js";
import { PairTerms } from "./pair-terms.js";
import { preprocess, type PreprocessorOptions } from "./preprocess.js";
import { linesOf, selectMolecule, splitSections } from "./sections.js";

export type TopologyOptions = PreprocessorOptions;

export function readGromacsMolecule(file: InputFile, options: TopologyOptions): MoleculeSource {
  return { kind: "molecule", topology: readTopology(file, options) };
}

/**
 * The one molecule of a GROMACS topology, in vacuum with no cut-off. Terms that are zero everywhere are left out.
 * Whatever else would change the energy is either read or refused with an `InputError`.
 */
export function readTopology(file: InputFile, options: TopologyOptions = {}): Topology {
  const sections = splitSections(preprocess(file, options));
  const defaults = readDefaults(linesOf(sections, "defaults"), file.name);
  const molecule = selectMolecule(sections, file.name);
  const sites = readSites(molecule, linesOf(sections, "atomtypes"));

  const [springs, angles, dihedrals] = [BONDS, ANGLES, DIHEDRALS].map((kind) =>
    readInteractions(kind, linesOf(molecule.sections, `${kind.name}s`), linesOf(sections, `${kind.name}types`), sites),
  );
  const bonds = chemicalBonds(springs);
  const separations = bondSeparations(sites.length, bonds);
  requireConnected(sites, separations);

  const pairs = new PairTerms(sites, defaults, sections);
  return {
    name: molecule.name,
    atoms: sites.map((site) => site.atom),
    bonds,
    terms: [
      ...[...springs, ...angles, ...dihedrals].flatMap((interaction) => interaction.terms),
      ...linesOf(molecule.sections, "pairs").flatMap((line) => pairs.listed(line)),
      ...pairs.nonbonded(separations, molecule.nrexcl, linesOf(molecule.sections, "exclusions")),
    ],
  };
}

/** A bond that is listed twice has two terms, but is one edge of the graph. */
function chemicalBonds(interactions: Interaction[]): [number, number][] {
  const bonds = new Map<string, [number, number]>();
  for (const { atoms, functionType } of interactions) {
    const [low, high] = [Math.min(...atoms), Math.max(...atoms)];
    if (functionType !== SPRING_FUNCTION) bonds.set(`${low} ${high}`, [low, high]);
  }
  return [...bonds.values()];
}

/** The fewest bonds between every two atoms (Floyd-Warshall), and infinity where there is no path. */
function bondSeparations(atomCount: number, bonds: [number, number][]): number[][] {
  const atoms = [...Array(atomCount).keys()];
  const separations = atoms.map((i) => atoms.map((j) => (i === j ? 0 : Infinity)));
  for (const [i, j] of bonds) separations[i][j] = separations[j][i] = 1;
  for (const via of atoms) {
    for (const row of separations) {
      for (const j of atoms) row[j] = Math.min(row[j], row[via] + separations[via][j]);
    }
  }
  return separations;
}

function requireConnected(sites: Site[], separations: number[][]): void {
  // Measured from the largest fragment, so that the stray atom is the one that is named.
  const sizes = separations.map((row) => row.filter(Number.isFinite).length);
  const anchor = sizes.indexOf(Math.max(...sizes));
  const stray = separations[anchor].indexOf(Infinity);
  if (stray < 0) return;
  const label = (index: number): string => `atom ${index + 1} (${sites[index].atom.name})`;
  throw errorAt(
    sites[stray].line,
    `${label(stray)} is not connected to ${label(anchor)} by bonds. Add the missing line to [ bonds ], or remove the atom.`,
  );
}
