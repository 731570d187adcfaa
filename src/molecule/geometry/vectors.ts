// Vectors and plane rotations whose components are expressions.
import * as n from "../../expression/node.js";
import type { Node, Operand } from "../../expression/node.js";

export type Vector = readonly Node[];

export const plus = (a: Vector, b: Vector): Vector => a.map((x, i) => n.add(x, b[i]));
export const minus = (a: Vector, b: Vector): Vector => a.map((x, i) => n.sub(x, b[i]));
export const times = (a: Vector, factor: Operand): Vector => a.map((x) => n.mul(x, factor));
export const dot = (a: Vector, b: Vector): Node => n.sum(a.map((x, i) => n.mul(x, b[i])));

export function cross(a: Vector, b: Vector): Vector {
  const component = (i: number, j: number): Node => n.sub(n.mul(a[i], b[j]), n.mul(a[j], b[i]));
  return [component(1, 2), component(2, 0), component(0, 1)];
}

/** An angle as its cosine and sine, which add and subtract with no call to a trigonometric function. */
export interface Turn {
  cos: Node;
  sin: Node;
}

export const NO_TURN: Turn = { cos: n.constant(1), sin: n.constant(0) };

export function turnOf(angle: Operand): Turn {
  const [rest, offset] = n.splitOffset(n.toNode(angle));
  if (offset === Math.PI) return { cos: n.neg(n.cos(rest)), sin: n.neg(n.sin(rest)) };
  return { cos: n.cos(angle), sin: n.sin(angle) };
}

export function addTurns(a: Turn, b: Turn): Turn {
  return {
    cos: n.sub(n.mul(a.cos, b.cos), n.mul(a.sin, b.sin)),
    sin: n.add(n.mul(a.sin, b.cos), n.mul(a.cos, b.sin)),
  };
}

export function subtractTurns(a: Turn, b: Turn): Turn {
  return addTurns(a, { cos: b.cos, sin: n.neg(b.sin) });
}

/** The perpendicular unit vectors `a` and `b`, turned in their plane from `a` towards `b`. */
export function rotate(a: Vector, b: Vector, { cos, sin }: Turn): [Vector, Vector] {
  return [plus(times(a, cos), times(b, sin)), minus(times(b, cos), times(a, sin))];
}
