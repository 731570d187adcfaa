// Which internal coordinates are slow and which are fast, with their names and ranges.
import { add, constant, mul, type Node, square, sub, symbol } from "../../expression/node.js";
import type { FastVariable, SlowVariable } from "../../model/model.js";
import type { BondGraph } from "../chemistry/bond-graph.js";
import type { Normal } from "./first-guesses.js";
import { isPyramidalOffset } from "../chemistry/stereochemistry.js";
import { coordinateName, indexOfLoosestBond, type ZMatrix } from "../geometry/z-matrix.js";

/** A model variable, and the coordinate of the z-matrix that it stands for. */
export interface Assigned<V> {
  variable: V;
  index: number;
  /** The value of that coordinate. */
  value: Node;
}

/** The half-width, in standard deviations, of the range of a bond that stands in for a slow torsion. */
const PROMOTED_RANGE = 12;

/** `zero` is the IUPAC dihedral angle at which the variable is 0. */
export function slowTorsion(name: string, index: number, zero: number): Assigned<SlowVariable> {
  const variable = { name, symbol: symbol(), min: -Math.PI, max: Math.PI, periodic: true };
  return { variable, index, value: add(variable.symbol, zero) };
}

/** A slow variable for a molecule that has none. */
export function promotedBond(
  graph: BondGraph,
  { coordinates }: ZMatrix,
  normals: readonly Normal[],
  beta: number,
): Assigned<SlowVariable> & { freeEnergy: Node } {
  const index = indexOfLoosestBond(graph, coordinates);
  const { mean, sd } = normals[index];
  const [min, max] = [Math.max(0, mean - PROMOTED_RANGE * sd), mean + PROMOTED_RANGE * sd];
  const variable = { name: coordinateName(coordinates[index]), symbol: symbol(), min, max, periodic: false };
  const freeEnergy = mul(square(sub(variable.symbol, mean)), 1 / (2 * beta * sd ** 2));
  return { variable, index, value: variable.symbol, freeEnergy };
}

/** What the ranges of the fast dihedrals must preserve. */
export interface Kept {
  /** The indices of the torsions about amide and double bonds. */
  isomers: readonly number[];
  /** The tetrahedral and pyramidal atoms. */
  hands: readonly number[];
}

export function fastVariable(
  zMatrix: ZMatrix,
  index: number,
  { mean, sd }: Normal,
  kept: Kept,
): Assigned<FastVariable> {
  const [min, max] = rangeOf(zMatrix, index, mean, kept);
  const name = coordinateName(zMatrix.coordinates[index]);
  const variable = { name, symbol: symbol(), min, max, mean: constant(mean), sd: constant(sd) };
  return { variable, index, value: variable.symbol };
}

function rangeOf({ rows, coordinates }: ZMatrix, index: number, mean: number, kept: Kept): [number, number] {
  const { kind, atoms } = coordinates[index];
  if (kind === "bond") return [0, Infinity];
  if (kind === "angle") return [0, Math.PI];
  const isHanded = kept.hands.includes(atoms[2]);
  if (kind === "offset" && isHanded && isPyramidalOffset(mean)) return mean > 0 ? [0, Math.PI] : [-Math.PI, 0];
  // A handed atom with one child closes a ring. It has no offset, so the child's torsion decides its hand.
  const setsHand = isHanded && rows[atoms[2]].children.length === 1;
  const reach = setsHand || kept.isomers.includes(index) ? Math.PI / 2 : Math.PI;
  return [mean - reach, mean + reach];
}
