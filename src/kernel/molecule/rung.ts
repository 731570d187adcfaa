// One rung of several chains, side by side, as the host's twins of the moves work on it.
import { type Forces, LANES } from "../../molecule/force-field/forces.js";
import { Shape } from "../../molecule/geometry/shape.js";
import { philox } from "../philox.js";
import type { Records } from "../record.js";
import { acceptedWord, blockOf, HARD, POSITIONS, type Round, rungWords, SOFT } from "./round.js";

export class Rung {
  /** At word × LANES + lane, in the precision of the forces, so that a run does not depend on where it is cut. */
  readonly words: Records;
  readonly positions: Records;
  readonly hard: Records;
  readonly soft: Records;
  /** Each lane's own geometry, and the one that a move is trying. */
  readonly held: Shape[];
  readonly trial: Shape[];
  /** The lanes in use, the chain in the first, and where those chains are in their random streams. */
  lanes = 0;
  firstChain = 0;
  step = 0;
  attempt = 0;
  softness = 1;
  birth = false;
  private readonly bits = new Uint32Array(4);

  constructor(
    readonly round: Round,
    readonly forces: Forces,
    readonly index: number,
  ) {
    this.words = new (forces.positions instanceof Float32Array ? Float32Array : Float64Array)(rungWords(round) * LANES);
    this.positions = this.words.subarray(POSITIONS * LANES, acceptedWord(round, 0) * LANES);
    [this.hard, this.soft] = [HARD, SOFT].map((word) => this.plane(word));
    [this.held, this.trial] = [this.positions, forces.positions].map((positions) =>
      Array.from({ length: LANES }, (_, lane) => new Shape(positions, lane, LANES)),
    );
  }

  plane(word: number): Records {
    return this.words.subarray(word * LANES, (word + 1) * LANES);
  }

  /** Four random words of the present attempt. They are valid until the next call. */
  random(lane: number, block: number): Uint32Array {
    const { step, bits } = this;
    const { key } = this.round;
    philox(
      this.firstChain + lane,
      step,
      blockOf(this.index, this.attempt, block),
      step / 2 ** 32,
      key[0],
      key[1],
      bits,
    );
    return bits;
  }

  /** β times the rise in energy from a lane's own geometry to the trial, which the forces have evaluated. */
  rise(lane: number): number {
    const { hard, soft } = this.forces;
    return this.round.beta * (hard[lane] - this.hard[lane] + this.softness * (soft[lane] - this.soft[lane]));
  }

  /** Makes the trial a lane's own geometry. */
  keep(lane: number): void {
    const { positions, forces } = this;
    for (let at = lane; at < positions.length; at += LANES) positions[at] = forces.positions[at];
    this.hard[lane] = forces.hard[lane];
    this.soft[lane] = forces.soft[lane];
  }
}

/** A number below `count`, nearly uniformly. */
export const pick = (bits: number, count: number): number => ((bits >>> 16) * count) >>> 16;
/** In (0, 1), and exact in float32. */
export const fraction = (bits: number): number => ((bits >>> 9) + 0.5) * 2 ** -23;
