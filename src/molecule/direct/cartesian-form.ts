// A molecule in all 3N Cartesian coordinates.
import { wrap } from "../../expression/functions.js";
import type { Scope } from "../../expression/lower.js";
import { all, less, type Node, splitOffset, sub, symbols } from "../../expression/node.js";
import type { CartesianForm, Variable } from "../../model/model.js";
import type { BondGraph } from "../chemistry/bond-graph.js";
import { CartesianGeometry, type Geometry } from "../geometry/geometry.js";
import type { Interaction } from "../force-field/interactions.js";
import type { InternalGeometry } from "../geometry/internal-geometry.js";
import { buildPotential, MAX_UNROLLED_NODES } from "../force-field/potential.js";
import type { Assigned } from "./variables.js";
import { subtractTurns, turnOf } from "../geometry/vectors.js";
import type { ZMatrix } from "../geometry/z-matrix.js";

/** A potential with its gradient is about this many times as large as the potential alone. */
const GRADIENT_GROWTH = 3;

export interface MoleculeParts {
  graph: BondGraph;
  interactions: readonly Interaction[];
  zMatrix: ZMatrix;
  internal: InternalGeometry;
  /** The slow and then the fast variables. */
  assigned: readonly Assigned<Variable>[];
  stereocentres: readonly number[];
  scopeOf(geometry: Geometry, energy: Node, variables: Node[]): Scope;
}

export function cartesianForm(parts: MoleculeParts): CartesianForm {
  const { graph, zMatrix, assigned, stereocentres } = parts;
  const coordinates = symbols(3 * graph.atoms.length);
  const geometry = new CartesianGeometry(coordinates);
  const potential = buildPotential(geometry, parts.interactions, MAX_UNROLLED_NODES / GRADIENT_GROWTH);
  const conditions: Node[] = [];

  const variables = assigned.map(({ variable: { min, max }, index, value }) => {
    const { kind, atoms } = zMatrix.coordinates[index];
    if (atoms.length < 4) return geometry.measure(atoms);
    const middle = (min + max) / 2;
    // No small step inverts a saturated atom, so only those that would give another stereoisomer are worth a test.
    const isSafe = kind === "offset" && graph.neighbours[atoms[2]].length > 3 && !stereocentres.includes(atoms[2]);
    const isHalfTurn = max - min < 1.5 * Math.PI;
    if (isHalfTurn && !isSafe) conditions.push(less(0, subtractTurns(geometry.scaledTurn(atoms), turnOf(middle)).cos));
    const [, zero] = splitOffset(value);
    return wrap(sub(geometry.measure(atoms), zero), middle - Math.PI, middle + Math.PI);
  });

  return {
    coordinates,
    positions: parts.internal.positions(),
    variables,
    potential,
    allowed: all(conditions),
    scope: parts.scopeOf(geometry, potential, variables),
    free: true,
  };
}
