// A rough structure from bond lengths and angles alone. It relaxes in four dimensions, where atoms can pass one
// another and a centre can change hands without a barrier, and is then pressed flat into three.
import type { BondGraph } from "../chemistry/bond-graph.js";
import { minimise, type Objective } from "./minimise.js";
import type { RestShape } from "../chemistry/rest-shape.js";
import type { Handedness } from "../chemistry/stereochemistry.js";

export interface Spring {
  a: number;
  b: number;
  length: number;
  stiffness: number;
  /** It only pushes. */
  isContact: boolean;
}

// Lengths here are in units of the mean bond.
const CONTACT_DISTANCE = 1.8;
const CONTACT_STIFFNESS = 0.1;
const LEAST_CHIRAL_VOLUME = 0.5;
const FLATTENING_STIFFNESSES = [0.001, 0.03, 0.3, 3];

function springsOf(graph: BondGraph, shape: RestShape): Spring[] {
  const springs: Spring[] = [];
  for (let a = 0; a < graph.atoms.length; a++) {
    for (let b = 0; b < a; b++) {
      const centre = graph.neighbours[a].find((atom) => graph.areBonded(atom, b));
      const span = centre === undefined ? undefined : shape.span(a, centre, b);
      const length = graph.areBonded(a, b) ? shape.length(a, b) : span;
      if (length) springs.push({ a, b, length: length / shape.bondScale, stiffness: 1, isContact: false });
      else springs.push({ a, b, length: CONTACT_DISTANCE, stiffness: CONTACT_STIFFNESS, isContact: true });
    }
  }
  return springs;
}

function springStrain(springs: readonly Spring[], x: Float64Array, gradient: Float64Array): number {
  let strain = 0;
  for (const { a, b, length, stiffness, isContact } of springs) {
    let squared = 0;
    for (let c = 0; c < 4; c++) squared += (x[4 * a + c] - x[4 * b + c]) ** 2;
    if (isContact && squared > length * length) continue;
    const distance = Math.sqrt(squared);
    const tension = stiffness * (distance - length);
    strain += tension * (distance - length);
    for (let c = 0; c < 4; c++) {
      const pull = (2 * tension * (x[4 * a + c] - x[4 * b + c])) / distance;
      gradient[4 * a + c] += pull;
      gradient[4 * b + c] -= pull;
    }
  }
  return strain;
}

function chiralStrain({ atoms: [apex, ...base], sign }: Handedness, x: Float64Array, gradient: Float64Array): number {
  const edge = (i: number, c: number): number => x[4 * base[i % 3] + (c % 3)] - x[4 * apex + (c % 3)];
  const cofactor = (i: number, c: number): number =>
    edge(i + 1, c + 1) * edge(i + 2, c + 2) - edge(i + 1, c + 2) * edge(i + 2, c + 1);
  const volume = edge(0, 0) * cofactor(0, 0) + edge(0, 1) * cofactor(0, 1) + edge(0, 2) * cofactor(0, 2);
  const shortfall = Math.min(0, sign * volume - LEAST_CHIRAL_VOLUME);
  base.forEach((atom, i) => {
    for (let c = 0; c < 3; c++) {
      const pull = 2 * shortfall * sign * cofactor(i, c);
      gradient[4 * atom + c] += pull;
      gradient[4 * apex + c] -= pull;
    }
  });
  return shortfall ** 2;
}

/** x, y and z of each atom. `random` is uniform on [0, 1). */
export function embed(
  graph: BondGraph,
  shape: RestShape,
  hands: readonly Handedness[],
  random: () => number,
): number[] {
  return relaxSprings(graph.atoms.length, springsOf(graph, shape), hands, random, 150).map((x) => x * shape.bondScale);
}

/** Version 1 checkpoints rebuild their geometry with this, so its arithmetic must stay as it is, bit for bit. */
export function relaxSprings(
  atomCount: number,
  springs: readonly Spring[],
  hands: readonly Handedness[],
  random: () => number,
  iterations: number,
): number[] {
  const size = 2 * Math.cbrt(atomCount);
  let point = Array.from({ length: 4 * atomCount }, () => size * (random() - 0.5));

  for (const stiffness of FLATTENING_STIFFNESSES) {
    const objective: Objective = (x, gradient) => {
      let strain = springStrain(springs, x, gradient);
      for (const hand of hands) strain += chiralStrain(hand, x, gradient);
      for (let w = 3; w < x.length; w += 4) {
        strain += stiffness * x[w] ** 2;
        gradient[w] += 2 * stiffness * x[w];
      }
      return strain;
    };
    point = minimise(objective, point, { iterations, maxStep: 0.5, tolerance: 1e-3 }).point;
  }
  return point.filter((_, i) => i % 4 < 3);
}
