// Distances and angles as expressions. Floors far below any physical value keep each one defined everywhere.
import * as n from "../../expression/node.js";
import type { Node, Operand } from "../../expression/node.js";
import { cross, dot, minus, times, type Turn, type Vector } from "./vectors.js";

/** (0.01 nm)². It keeps r⁻¹² finite in float32, and closes the Coulomb well of an atom that has no repulsion. */
const LEAST_SQUARED_DISTANCE = 1e-4;
const LEAST_SQUARED_SINE = 1e-12;
const LEAST_SQUARED_NORM = 1e-20;

/** The sine of an angle in [0, π]. */
export function sineFrom(cosine: Node): Node {
  return n.sqrt(n.max(n.sub(1, n.square(cosine)), LEAST_SQUARED_SINE));
}

export function normalised({ cos, sin }: Turn): Turn {
  const scale = n.div(1, n.sqrt(n.max(n.add(n.square(cos), n.square(sin)), LEAST_SQUARED_NORM)));
  return { cos: n.mul(cos, scale), sin: n.mul(sin, scale) };
}

export abstract class Geometry {
  abstract position(atom: number): Vector;

  /** The distance, angle or dihedral of these atoms, if it is a variable or a sum of variables. It is not wrapped. */
  abstract variable(atoms: readonly number[]): Node | undefined;

  /** The distance, angle or dihedral of two, three or four atoms. A dihedral is right up to whole turns. */
  measure(atoms: readonly number[]): Node {
    const variable = this.variable(atoms);
    if (variable) return variable;
    if (atoms.length === 2) return n.sqrt(this.squaredDistance(atoms));
    if (atoms.length === 3) return n.atan2(sineFrom(this.cosAngle(atoms)), this.cosAngle(atoms));
    const { cos, sin } = this.scaledTurn(atoms);
    return n.atan2(sin, cos);
  }

  squaredDistance([i, j]: readonly number[]): Node {
    const variable = this.variable([i, j]);
    if (variable) return n.square(variable);
    const between = this.arrow(i, j);
    return n.max(dot(between, between), LEAST_SQUARED_DISTANCE);
  }

  cosAngle([i, j, k]: readonly number[]): Node {
    return n.div(dot(this.arrow(j, i), this.arrow(j, k)), n.mul(this.measure([i, j]), this.measure([j, k])));
  }

  /** The cosine and sine of a dihedral angle. */
  turn(atoms: readonly number[]): Turn {
    return normalised(this.scaledTurn(atoms));
  }

  /** `turn` times a positive factor, which is cheaper. */
  scaledTurn([i, j, k, l]: readonly number[]): Turn {
    const [first, axis, last] = [this.arrow(i, j), this.arrow(j, k), this.arrow(k, l)];
    const normal = cross(axis, last);
    return { cos: dot(cross(first, axis), normal), sin: n.mul(dot(first, normal), this.measure([j, k])) };
  }

  /** Both directions share one difference. */
  protected arrow(from: number, to: number): Vector {
    return from < to ? minus(this.position(to), this.position(from)) : times(this.arrow(to, from), -1);
  }
}

export class CartesianGeometry extends Geometry {
  /** x, y and z of each atom. */
  constructor(private readonly coordinates: readonly Operand[]) {
    super();
  }

  position(atom: number): Vector {
    return this.coordinates.slice(3 * atom, 3 * atom + 3).map(n.toNode);
  }

  variable(): undefined {
    return undefined;
  }
}

/** The distance, angle or dihedral of some atoms in one conformation. */
export function measureAt(coordinates: readonly number[], atoms: readonly number[]): number {
  return new CartesianGeometry(coordinates).measure(atoms).value;
}
