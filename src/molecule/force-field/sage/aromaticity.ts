// The MDL model of aromaticity, under which Sage's patterns were written. RDKit's JavaScript build has only its own
// model, in which pyrrole, furan and pyridone are aromatic too.
import { linksOf, type Structure } from "../../structure/structure.js";

/** The toolkit's limits on the ring systems that it tries. */
const MOST_FUSED_RINGS = 6;
const LARGEST_FUSED_RING = 24;

/** The bonds around any ring, or set of fused rings, of 4n + 2 carbons and nitrogens that each have a ring double bond. */
export function aromaticBonds(structure: Structure): number[] {
  const { atoms, bonds } = structure;
  const links = linksOf(structure);
  const bondsAround = (ring: number[]): number[] =>
    ring.map((atom, i) => links[atom].find((link) => link.atom === ring.at(i - 1))!.bond);
  const ringBonds = new Set(structure.rings.flatMap(bondsAround));
  const givesOneElectron = (atom: number): boolean => {
    const multiple = links[atom].filter(({ bond }) => bonds[bond].order > 1).map(({ bond }) => bond);
    const hasRingDouble = multiple.length === 1 && bonds[multiple[0]].order === 2 && ringBonds.has(multiple[0]);
    return hasRingDouble && ["C", "N"].includes(atoms[atom].element);
  };

  const rings = structure.rings.filter((ring) => ring.every(givesOneElectron));
  const edges = rings.map(bondsAround);
  const areFused = (a: number[], b: number[]): boolean =>
    Math.max(a.length, b.length) <= LARGEST_FUSED_RING && a.filter((bond) => b.includes(bond)).length === 1;
  const fused = edges.map((own) => [...edges.keys()].filter((other) => areFused(own, edges[other])));

  const aromatic = new Set<number>();
  let systems = rings.map((_, ring) => [ring]);
  for (let size = 1; size <= MOST_FUSED_RINGS && edges.flat().some((bond) => !aromatic.has(bond)); size++) {
    if (size > 1) systems = grown(systems, fused);
    for (const system of systems) {
      const electrons = occurringUpTo(
        2,
        system.flatMap((ring) => rings[ring]),
      ).length;
      if (electrons < 6 || electrons % 4 !== 2) continue;
      for (const bond of occurringUpTo(
        1,
        system.flatMap((ring) => edges[ring]),
      ))
        aromatic.add(bond);
    }
  }
  return [...aromatic];
}

/** Every set of fused rings that has one ring more. */
function grown(systems: number[][], fused: number[][]): number[][] {
  const larger = systems.flatMap((system) =>
    system
      .flatMap((ring) => fused[ring])
      .filter((ring) => !system.includes(ring))
      .map((ring) => [...system, ring].sort((a, b) => a - b)),
  );
  return [...new Map(larger.map((system) => [system.join(), system])).values()];
}

function occurringUpTo(most: number, items: number[]): number[] {
  const counts = new Map<number, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts.keys()].filter((item) => counts.get(item)! <= most);
}
