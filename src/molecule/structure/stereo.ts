// Which stereoisomer some coordinates are, and which of its centres and bonds a drawing left open.
import type { RDKit } from "./rdkit.js";
import { cisness, volumeAt } from "./space.js";
import { groupsOf, neighboursOf, type Structure } from "./structure.js";

/** A centre or a double bond that is nearer than this to undecided counts as unknown. */
const LEAST_VOLUME = 0.1;
const LEAST_CISNESS = 0.1;
/** Two rings of up to this size can be bridged in one way only. */
const LARGEST_BRIDGED_RING = 8;
/** Two rings with up to this many atoms between them can be fused only cis. */
const LARGEST_CIS_FUSION = 9;

/** The structure with the hands and sides of these coordinates, which may lack the last hydrogens. */
export function stereoisomerAt(rdkit: RDKit, structure: Structure, x: readonly number[]): Structure {
  const neighbours = neighboursOf(structure).map((list) => list.filter((atom) => 3 * atom < x.length));
  const atoms = structure.atoms.map((atom, centre) => {
    const around = neighbours[centre];
    const volume = around.length === 3 || around.length === 4 ? volumeAt(x, centre, around.slice(0, 3)) : 0;
    return { ...atom, hand: Math.abs(volume) < LEAST_VOLUME ? undefined : volume > 0 ? (1 as const) : (-1 as const) };
  });
  const bonds = structure.bonds.map(({ atoms: [b, c], order }): Structure["bonds"][number] => {
    const [a, d] = [neighbours[b].find((atom) => atom !== c), neighbours[c].find((atom) => atom !== b)];
    const cosine = order === 2 && a !== undefined && d !== undefined ? cisness(x, [a, b, c, d]) : 0;
    const isKnown = Math.abs(cosine) >= LEAST_CISNESS;
    return { atoms: [b, c], order, side: isKnown ? { atoms: [a!, d!], isCis: cosine > 0 } : undefined };
  });
  const perceived = rdkit.perceive({ ...structure, atoms, bonds });
  const isStable = stableCentres(structure);
  return { ...perceived, atoms: perceived.atoms.map((atom, i) => (isStable[i] ? atom : { ...atom, hand: undefined })) };
}

/** An amine inverts, and the oxygens of a phosphate or a sulfonate trade their bonds and protons. */
function stableCentres(structure: Structure): boolean[] {
  const { atoms } = structure;
  const neighbours = neighboursOf(structure);
  const isFreeOxygen = (atom: number): boolean =>
    atoms[atom].element === "O" && neighbours[atom].filter((other) => atoms[other].element !== "H").length === 1;
  return atoms.map(({ element }, atom) =>
    element === "N"
      ? neighbours[atom].length === 4
      : element === "C" || neighbours[atom].filter(isFreeOxygen).length < 2,
  );
}

/** The centres and double bonds of `chosen` that `drawn` leaves open, and that could as well be the other way. */
export function openStereo(rdkit: RDKit, drawn: Structure, chosen: Structure): { atoms: number[]; bonds: number[] } {
  const isOpen = (atom: number): boolean => Boolean(chosen.atoms[atom].hand && !drawn.atoms[atom].hand);
  const inchiWith = (inverted: number[]): string => {
    const atoms = chosen.atoms.map((atom, i) =>
      atom.hand && inverted.includes(i) ? { ...atom, hand: -atom.hand as 1 | -1 } : atom,
    );
    return rdkit.inchi({ ...chosen, atoms });
  };
  const groups = groupsOf(drawn.atoms.length, coupledCentres(drawn)).filter(
    (group) => group.some(isOpen) && !group.some((atom) => drawn.atoms[atom].hand),
  );
  const inchi = groups.length > 0 ? inchiWith([]) : "";
  return {
    atoms: groups.filter((group) => inchiWith(group) !== inchi).flatMap((group) => group.filter(isOpen)),
    bonds: [...chosen.bonds.keys()].filter((bond) => chosen.bonds[bond].side && !drawn.bonds[bond].side),
  };
}

/** The pairs of bridgeheads, each of which fixes the other's hand. */
function coupledCentres({ rings }: Structure): number[][] {
  const small = rings.filter((ring) => ring.length <= LARGEST_BRIDGED_RING);
  return small.flatMap((ring, index) =>
    small.slice(0, index).flatMap((other) => {
      const shared = ring.filter((atom) => other.includes(atom));
      if (shared.length < 2 || (shared.length === 2 && ring.length + other.length > LARGEST_CIS_FUSION)) return [];
      const isInside = (i: number): boolean =>
        other.includes(ring.at(i - 1)!) && other.includes(ring[(i + 1) % ring.length]);
      return [ring.filter((atom, i) => other.includes(atom) && !isInside(i))];
    }),
  );
}
