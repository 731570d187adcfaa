import type { BondGraph } from "../chemistry/bond-graph.js";
import type { Topology } from "../topology.js";

const MOST_ATOMS = 100;
/** Near a straight angle a torsion is undefined, and a normal is a poor fit to the angle itself. */
const WIDEST_ANGLE = (170 * Math.PI) / 180;

/** What keeps a z-matrix with normal fast variables from describing a molecule, if anything does. */
export function obstacleToDirect(graph: BondGraph, { atoms, terms, sites }: Topology): string | undefined {
  const straight = terms.find((term) => "theta0" in term && term.k > 0 && term.theta0 > WIDEST_ANGLE);
  if (straight) return `it has a linear group at ${graph.label(straight.atoms[1])}`;
  if (atoms.length > MOST_ATOMS) return `it has more than ${MOST_ATOMS} atoms`;
  if (sites?.length) return "it has virtual sites";
  return terms.some(({ kind }) => kind === "cmap") ? "it has CMAP terms" : undefined;
}
