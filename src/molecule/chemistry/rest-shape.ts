// The bond lengths and angles that a force field prefers.
import { InputError } from "../../base/errors.js";
import { type BondGraph, chainKey, numbered } from "./bond-graph.js";
import type { Term } from "../topology.js";

/** Near a straight angle a torsion is undefined, and a normal is a poor fit to the angle itself. */
const WIDEST_ANGLE = (170 * Math.PI) / 180;
const LEAST_FLAT_ANGLE_SUM = (350 * Math.PI) / 180;
const TETRAHEDRAL_ANGLE = Math.acos(-1 / 3);

export class RestShape {
  /** The mean bond length, as a scale in the model's own units. */
  readonly bondScale: number;
  private readonly values = new Map<string, number>();

  constructor(
    private readonly graph: BondGraph,
    terms: readonly Term[],
  ) {
    for (const term of terms) {
      if ("r0" in term && term.k > 0) this.values.set(chainKey(term.atoms), term.r0);
      if ("theta0" in term && term.k > 0) {
        this.refuseIfLinear(term.atoms, term.theta0);
        this.values.set(chainKey(term.atoms), term.theta0);
      }
    }
    const loose = graph.bonds.find((bond) => !this.values.has(chainKey(bond)));
    if (loose) {
      throw new InputError(
        `The bond ${numbered(loose)} has no spring. Give it a length and a positive force constant.`,
      );
    }
    this.bondScale = graph.bonds.reduce((total, [a, b]) => total + this.length(a, b), 0) / graph.bonds.length;
  }

  length(a: number, b: number): number {
    return this.values.get(chainKey([a, b]))!;
  }

  angle(a: number, centre: number, b: number): number {
    return this.values.get(chainKey([a, centre, b])) ?? TETRAHEDRAL_ANGLE;
  }

  /** Whether an atom has three neighbours in a plane with it, however strain may bend it in one conformation. */
  isTrigonal(centre: number): boolean {
    const around = this.graph.neighbours[centre];
    const angles = around.map((atom, i) => this.angle(atom, centre, around.at(i - 1)!));
    return around.length === 3 && angles[0] + angles[1] + angles[2] > LEAST_FLAT_ANGLE_SUM;
  }

  /** The distance between two neighbours of `centre`. */
  span(a: number, centre: number, b: number): number {
    const angle = this.angle(a, centre, b);
    const [r, s] = [this.length(a, centre), this.length(centre, b)];
    return Math.sqrt(r * r + s * s - 2 * r * s * Math.cos(angle));
  }

  refuseIfLinear(atoms: readonly number[], angle: number): void {
    if (angle <= WIDEST_ANGLE) return;
    throw new InputError(
      `The angle ${numbered(atoms)} at ${this.graph.label(atoms[1])} rests at ${((angle * 180) / Math.PI).toFixed(0)}°. ` +
        "Linear groups, such as nitriles, alkynes and allenes, are not supported: a torsion through one is undefined. " +
        "Replace the group with a united atom.",
    );
  }
}
