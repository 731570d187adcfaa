// The two graphs of a topology: the one that excludes non-bonded terms, and the chemical one.
import type { Term } from "../../molecule/topology.js";
import type { Particle } from "./atoms.js";
import { BOND_WITHOUT_EXCLUSION, CONSTRAINT_WITHOUT_EXCLUSION, stiffBond } from "./bonded-functions.js";
import type { Interaction } from "./bonded-terms.js";
import { atomAt, errorAt, parametersAt, type Line } from "./line.js";
import type { Remarks } from "./remarks.js";

type Pair = [number, number];

export interface Connectivity {
  bonds: Pair[];
  /** For the bonds that have no spring: terms with no force, which only give a length to build a geometry with. */
  terms: Term[];
  /** In the bonds that `nrexcl` counts. */
  separations: number[][];
}

/** In nm. */
const TYPICAL_LENGTH = { withHydrogen: 0.105, other: 0.15 };

export function connect(
  particles: Particle[],
  listed: { bonds: Interaction[]; constraints: Interaction[] },
  remarks: Remarks,
): Connectivity {
  const links = [
    ...listed.bonds.filter(({ functionType }) => functionType !== BOND_WITHOUT_EXCLUSION),
    ...listed.constraints.filter(({ functionType }) => functionType !== CONSTRAINT_WITHOUT_EXCLUSION),
  ];
  const pairOf = ({ atoms }: { atoms: number[] }): Pair => [Math.min(...atoms), Math.max(...atoms)];
  const springs = [...listed.bonds, ...listed.constraints].flatMap(({ terms }) => terms).filter((term) => "r0" in term);
  const lengths = new Map(springs.map(({ atoms, r0 }) => [pairOf({ atoms }).join(), r0]));
  const hydrogensOf = ({ atoms }: Interaction): number => atoms.filter((i) => particles[i].atom.element === "H").length;
  const hasMass = ({ atoms }: Interaction): boolean => atoms.every((atom) => particles[atom].atom.mass > 0);

  const fragments = particles.map((_, atom) => atom);
  const bonds = new Map<string, Pair>();
  const isApart = ({ atoms: [i, j] }: Interaction): boolean => fragments[i] !== fragments[j];
  const add = (link: Interaction): void => {
    const [kept, merged] = link.atoms.map((atom) => fragments[atom]);
    fragments.forEach((fragment, atom) => fragment === merged && (fragments[atom] = kept));
    bonds.set(pairOf(link).join(), pairOf(link));
  };

  // A link that only excludes, or that fixes an angle, is no ring closure. It is a bond only if nothing else is.
  const lengthOf = (link: Interaction): number => lengths.get(pairOf(link).join()) ?? Infinity;
  const isSprung = (link: Interaction): boolean => lengthOf(link) < Infinity;
  const massive = links.filter(hasMass);
  massive.filter((link) => isSprung(link) && hydrogensOf(link) === 0).forEach(add);
  const spare = [
    ...massive.filter(isSprung).sort((a, b) => lengthOf(a) - lengthOf(b)),
    ...listed.constraints.filter(hasMass),
    ...massive,
  ];
  const terms: Term[] = [];
  for (const link of spare) {
    if (!isApart(link)) continue;
    add(link);
    if (isSprung(link)) continue;
    const r0 = hydrogensOf(link) > 0 ? TYPICAL_LENGTH.withHydrogen : TYPICAL_LENGTH.other;
    terms.push({ kind: "harmonic-bond", atoms: pairOf(link), k: 0, r0 });
    remarks.doubt(
      link.line,
      "this bond only connects, and no spring holds its two sides together. It has no energy, as in GROMACS, " +
        "so the molecule may come apart. Give it a length and a force constant.",
    );
  }
  requireConnected(particles, fragments);

  // In the order of the file.
  const ordered = new Set([...links, ...listed.constraints].map((link) => bonds.get(pairOf(link).join())));
  return {
    bonds: [...ordered].filter((bond) => bond !== undefined),
    terms,
    separations: bondSeparations(particles.length, links.map(pairOf)),
  };
}

/** Rigid water, as three constraints. */
export function readSettles(lines: Line[], atomCount: number): Interaction[] {
  return lines.flatMap((line) => {
    const oxygen = atomAt(line, 0, atomCount - 2);
    const [bond, span] = parametersAt(line, 2, ["the O-H distance", "the H-H distance"]);
    if (!(span > 0 && span < 2 * bond)) throw errorAt(line, "these distances make no triangle. Give O-H, then H-H.");
    return [
      [0, 1, bond],
      [0, 2, bond],
      [1, 2, span],
    ].map(([i, j, length]) => {
      const atoms = [oxygen + i, oxygen + j];
      return { atoms, functionType: CONSTRAINT_WITHOUT_EXCLUSION, terms: stiffBond(atoms, [length]), line };
    });
  });
}

/** The fewest bonds between every two atoms (Floyd-Warshall), and infinity where there is no path. */
function bondSeparations(atomCount: number, bonds: Pair[]): number[][] {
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

function requireConnected(particles: Particle[], fragments: number[]): void {
  const atoms = [...particles.keys()].filter((atom) => particles[atom].atom.mass > 0);
  // Measured from the largest fragment, so that the stray atom is the one that is named.
  const sizes = atoms.map((atom) => fragments.filter((fragment) => fragment === fragments[atom]).length);
  const anchor = atoms[sizes.indexOf(Math.max(...sizes))];
  const stray = atoms.find((atom) => fragments[atom] !== fragments[anchor]);
  if (stray === undefined) return;
  const label = (index: number): string => `atom ${index + 1} (${particles[index].atom.name})`;
  throw errorAt(
    particles[stray].line,
    `${label(stray)} is not connected to ${label(anchor)} by bonds. Add the missing line to [ bonds ], or remove the atom.`,
  );
}
