// Which atom of a coordinate file is which atom of the topology.
import { InputError } from "../../base/errors.js";
import type { Atom, Topology } from "../../molecule/topology.js";
import type { MoleculeSource } from "../source.js";
import { distance, type FrameAtom } from "./frame.js";

const WATER_AND_IONS = /^(SOL|WAT|HOH|TIP\d?|T[345]P|SPCE?|OPC3?|NA|CL|K|MG|CA|ZN|SOD|CLA|POT)[+-]?$/i;

/** The molecule's own part of a frame, which may hold a whole system, and may lack the virtual sites. */
export function atomsOfMolecule(all: FrameAtom[], { topology, system }: MoleculeSource, file: string): FrameAtom[] {
  const { atoms, sites = [], name } = topology;
  const fits = ({ length }: FrameAtom[]): boolean => length === atoms.length || length === atoms.length - sites.length;
  if (fits(all)) return all;
  if (all.length === system?.atoms) return all.slice(system.first, system.first + atoms.length);
  const dry = all.filter(({ residue }) => !WATER_AND_IONS.test(residue ?? ""));
  const residues = new Set(atoms.map(({ residue }) => residue));
  const found = [dry, dry.filter(({ residue }) => residues.has(residue ?? ""))].find(fits);
  if (found) return found;
  throw new InputError(
    `the file has ${all.length} atoms, and the topology of ${name} has ${atoms.length}` +
      `${system ? `, in a system of ${system.atoms}` : ""}. Give the coordinates of this molecule, with the same hydrogens.`,
    { file },
  );
}

/** For each atom of the topology its place in the file, or nothing for a site that the file leaves out. */
export type Matching = (FrameAtom | undefined)[];

export function matchInOrder(found: FrameAtom[], { atoms, sites = [] }: Topology): Matching {
  if (found.length === atoms.length) return found;
  let next = 0;
  return atoms.map((_, index) => (sites.some((site) => site.atom === index) ? undefined : found[next++]));
}

/**
 * By name, and by residue where names repeat. Programs disagree most on the names of hydrogens, so any of those that
 * are left over go to the nearest atom that lacks one. It gives nothing if some other atom has no namesake.
 */
export function matchByName(found: FrameAtom[], { atoms, bonds, sites = [] }: Topology): Matching | undefined {
  const hasRepeats = new Set(atoms.map(({ name }) => name)).size < atoms.length;
  const keysOf = (names: string[], residues: number[]): string[] => {
    const order = [...new Set(residues)].sort((a, b) => a - b);
    return names.map((name, i) => `${hasRepeats ? order.indexOf(residues[i]) : ""} ${name.toUpperCase()}`);
  };
  const wanted = keysOf(
    atoms.map(({ name }) => name),
    atoms.map(({ residueNumber }) => residueNumber),
  );
  const given = keysOf(
    found.map(({ name, label }) => name ?? label),
    found.map(({ residueNumber }) => residueNumber ?? 0),
  );
  const isUnique = (keys: string[], key: string): boolean => keys.indexOf(key) === keys.lastIndexOf(key);
  const matching: Matching = wanted.map((key) =>
    isUnique(wanted, key) && isUnique(given, key) ? found[given.indexOf(key)] : undefined,
  );

  const isSite = (index: number): boolean => sites.some((site) => site.atom === index);
  const isHydrogen = ({ element }: Atom): boolean => element === "H";
  if (atoms.some((atom, index) => !matching[index] && !isHydrogen(atom) && !isSite(index))) return undefined;
  const spare = found.filter((atom) => !matching.includes(atom));
  for (const index of atoms.keys()) {
    if (matching[index] || isSite(index)) continue;
    const parent = matching[bonds.find((bond) => bond.includes(index))?.find((other) => other !== index) ?? index];
    if (!parent) return undefined;
    matching[index] = spare
      .sort((a, b) => distance(b.position, parent.position) - distance(a.position, parent.position))
      .pop();
  }
  return matching;
}
