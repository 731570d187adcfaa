import { LANES } from "../../../molecule/force-field/forces.js";
import { type Lanes, type Place, SLOT_BYTES } from "./lanes.js";
import type { Code, Program } from "./program.js";

/** The addresses of the arrays of `Forces`. */
export class State {
  readonly positions: number;
  readonly forces: number;
  readonly velocities: number;
  readonly inverseMasses: number;
  readonly softness: number;
  readonly timeSteps: number;
  readonly hard: number;
  readonly soft: number;
  readonly atoms: number[];

  constructor(program: Program, atoms: number) {
    this.atoms = Array.from({ length: atoms }, (_, atom) => atom);
    [this.positions, this.forces, this.velocities] = [0, 1, 2].map(() => program.reserve(3 * atoms));
    [this.softness, this.timeSteps, this.hard, this.soft] = [0, 1, 2, 3].map(() => program.reserve(1));
    this.inverseMasses = program.reserve(atoms / LANES);
  }

  /** The address of an atom's position. That one pointer serves for its force and its velocity too. */
  atom = (atom: number): number => this.positions + 3 * SLOT_BYTES * atom;
  forceOn = (atom: Place): Place => atom.slot(3 * this.atoms.length);
  velocityOf = (atom: Place): Place => atom.slot(6 * this.atoms.length);
}

/** What one sweep over the hard or the soft terms is for. */
export interface Sweep {
  code: Code;
  state: State;
  part: "hard" | "soft";
  withForces: boolean;
}

/** A derivative of the energy, times the softness if it is soft. */
export function weighted({ code, state, part }: Sweep, slope: Lanes): Lanes {
  return part === "soft" ? slope.times(code.at(state.softness).load()) : slope;
}

/** Adds to the sweep's energy `factor` times what `write` adds to its sum. */
export function summing({ code, state, part }: Sweep, factor: number, write: (sum: Lanes) => void): void {
  const sum = code.constant(0).variable();
  write(sum);
  code.at(state[part]).add(sum.times(factor));
}
