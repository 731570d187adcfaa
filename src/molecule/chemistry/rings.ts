// Which rings can pucker, and which systems of rings can turn inside out.
import { type BondGraph, chainKey } from "./bond-graph.js";
import type { RestShape } from "./rest-shape.js";

const LARGEST_FLAT_RING = 6;
const LEAST_FLAT_ANGLE = (115 * Math.PI) / 180;

/** The smallest ring through each bond, once, with its atoms in order. */
export function ringsOf(graph: BondGraph): number[][] {
  const rings = graph.bonds.map(([a, b]) => graph.smallestRing(a, b)).filter((ring) => ring.length > 0);
  return [...new Map(rings.map((ring) => [ring.toSorted((a, b) => a - b).join(), ring])).values()];
}

export function bondsOf(ring: readonly number[]): [number, number][] {
  return ring.map((atom, i) => [atom, ring[(i + 1) % ring.length]]);
}

/** Whether a ring has one shape only: a triangle, or an aromatic ring. Larger unsaturated rings are boats. */
export function isRigid(graph: BondGraph, shape: RestShape, ring: readonly number[]): boolean {
  const isFlat = (atom: number): boolean => {
    const around = graph.neighbours[atom];
    if (around.length !== 2) return shape.isTrigonal(atom);
    return graph.atoms[atom].element !== "C" || shape.angle(around[0], atom, around[1]) > LEAST_FLAT_ANGLE;
  };
  return ring.length === 3 || (ring.length <= LARGEST_FLAT_RING && ring.every(isFlat));
}

/** Rings that share a bond make one system. Each is given as the neighbours within it of each of its atoms. */
export function ringSystems(rings: readonly number[][]): Map<number, number[]>[] {
  let systems: Map<string, [number, number]>[] = [];
  for (const ring of rings) {
    const own = new Map(bondsOf(ring).map((bond) => [chainKey(bond), bond]));
    const fused = systems.filter((system) => [...own.keys()].some((key) => system.has(key)));
    systems = [...systems.filter((system) => !fused.includes(system)), new Map([own, ...fused].flatMap((m) => [...m]))];
  }
  return systems.map((bonds) => {
    const neighbours = new Map<number, number[]>();
    for (const [a, b] of [...bonds.values()].flatMap((bond) => [bond, bond.toReversed()]))
      neighbours.set(a, [...(neighbours.get(a) ?? []), b]);
    return neighbours;
  });
}
