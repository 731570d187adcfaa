// The proposals in float64. shaders/proposal-*.wgsl explain them.
import { type CellTable, drawFromTable } from "../../../kernel/formula/cell-law.js";
import type { Proposal } from "../../../kernel/formula/kernel.js";
import type { Range } from "../../../model/model.js";
import { LANES, newPlanes, type Plane, planesIn } from "../../../kernel/formula/lanes.js";
import { normalPair } from "../../../kernel/variates.js";
import type { Stream } from "../../../kernel/formula/stream.js";

/** A point of the macroscopic chain in each lane. */
export interface Site {
  z: Plane[];
  carried: Plane[];
  guide: Plane[];
}

/** Each method works on the first `count` lanes. `moving` is 1 where a variable moves. */
export interface Proposer {
  /** Writes the proposed value of every variable, before wrapping. */
  propose(here: Site, stream: Stream, moving: Plane[], z: Plane[], count: number): void;
  /** Adds log q(here | there) − log q(there | here) to `total`. */
  addLogRatio(here: Site, there: Site, moving: Plane[], total: Plane, count: number): void;
}

export function createProposer(proposal: Proposal, ranges: Range[]): Proposer {
  return proposal.kind === "diffusion" ? new Diffusion(proposal, ranges) : new Independent(proposal.tables, ranges);
}

class Independent implements Proposer {
  private readonly drawn: Float64Array;
  private readonly planes: Plane[];

  constructor(
    private readonly tables: CellTable[],
    ranges: Range[],
  ) {
    this.drawn = new Float64Array(ranges.length * LANES);
    this.planes = planesIn(this.drawn);
  }

  propose(_here: Site, { major, minor }: Stream, _moving: Plane[], z: Plane[], count: number): void {
    for (const table of this.tables)
      for (let lane = 0; lane < count; lane++) drawFromTable(table, major, minor, this.drawn, lane, LANES);
    this.planes.forEach((plane, i) => z[i].set(plane));
  }

  addLogRatio({ guide: [here] }: Site, { guide: [there] }: Site, _moving: Plane[], total: Plane, count: number): void {
    for (let lane = 0; lane < count; lane++) total[lane] += here[lane] - there[lane];
  }
}

class Diffusion implements Proposer {
  private readonly steps: Float64Array;
  private readonly periods: Float64Array;
  private readonly symmetric: boolean;
  private readonly correlated: boolean;
  private readonly pair = new Float64Array(2 * LANES);
  private readonly residuals: Plane[];
  private readonly shifts: Plane = new Float64Array(LANES);

  constructor({ steps, symmetric, correlated }: Extract<Proposal, { kind: "diffusion" }>, ranges: Range[]) {
    this.steps = Float64Array.from(steps);
    this.periods = Float64Array.from(ranges, ({ min, max, periodic }) => (periodic ? max - min : 0));
    this.residuals = newPlanes(steps.length);
    this.symmetric = symmetric;
    this.correlated = correlated;
  }

  propose(here: Site, { major, minor }: Stream, moving: Plane[], z: Plane[], count: number): void {
    const { pair, steps } = this;
    for (let i = 0; i < steps.length; i++) {
      for (let lane = 0, at = (i >> 1) * LANES; i % 2 === 0 && lane < count; lane++, at++)
        normalPair(major[at], minor[at], pair, lane, LANES);
      const shifts = this.shiftsOf(here, i, count);
      const from = here.z[i];
      const to = z[i];
      const scales = here.guide[steps.length + i];
      const noise = Math.sqrt(2 * steps[i]);
      for (let lane = 0, at = (i % 2) * LANES; lane < count; lane++, at++)
        to[lane] = from[lane] + shifts[lane] + noise * scales[lane] * pair[at];
      for (let lane = 0; this.correlated && lane < count; lane++) {
        const sd = noise * scales[lane];
        const kick = sd * pair[(i % 2) * LANES + lane];
        this.residuals[i][lane] = moving[i][lane] ? nearestImage(kick, this.periods[i]) / sd : 0;
      }
    }
  }

  addLogRatio(here: Site, there: Site, moving: Plane[], total: Plane, count: number): void {
    if (this.symmetric) return;
    this.addLogDensity(there, here, moving, 1, total, count);
    this.addLogDensity(here, there, moving, -1, total, count);
  }

  private addLogDensity(start: Site, end: Site, moving: Plane[], sign: number, total: Plane, count: number): void {
    const { steps, correlated } = this;
    for (let i = 0; i < steps.length; i++) {
      const shifts = this.shiftsOf(start, i, count);
      const from = start.z[i];
      const to = end.z[i];
      const moves = moving[i];
      const residuals = this.residuals[i];
      const scales = start.guide[steps.length + i];
      const noise = Math.sqrt(2 * steps[i]);
      const period = this.periods[i];
      for (let lane = 0; lane < count; lane++) {
        const sd = noise * scales[lane];
        const residual = (moves[lane] * nearestImage(to[lane] - from[lane] - shifts[lane], period)) / sd;
        residuals[lane] = residual;
        total[lane] -= sign * 0.5 * residual * residual;
      }
      for (let lane = 0; (period > 0 || correlated) && lane < count; lane++) {
        if (!moves[lane]) continue;
        const sd = noise * scales[lane];
        if (period > 0) total[lane] += sign * logWrapping(residuals[lane], period / sd);
        if (correlated) total[lane] -= sign * Math.log(sd);
      }
    }
  }

  /** The mean move of variable i, given the residuals of the variables before it. */
  private shiftsOf({ guide }: Site, i: number, count: number): Plane {
    const { shifts, steps, residuals } = this;
    const forces = guide[i];
    const step = steps[i];
    for (let lane = 0; lane < count; lane++) shifts[lane] = step * forces[lane];
    for (let j = 0; this.correlated && j < i; j++) {
      const factors = guide[2 * steps.length + (i * i - i) / 2 + j];
      for (let lane = 0; lane < count; lane++) shifts[lane] += Math.sqrt(2 * step) * factors[lane] * residuals[j][lane];
    }
    return shifts;
  }
}

/** A period of 0 is none. */
function nearestImage(difference: number, period: number): number {
  return period > 0 ? difference - period * Math.floor(difference / period + 0.5) : difference;
}

/** log Σₖ exp(−(x + k p)² / 2) + x² / 2 for |x| ≤ p/2, to rounding. */
function logWrapping(x: number, p: number): number {
  let total = 1;
  if (p > 2.5) {
    for (let k = 1; (k - 1) * p < 9; k++)
      total += Math.exp(-k * p * ((k * p) / 2 - x)) + Math.exp(-k * p * ((k * p) / 2 + x));
    return Math.log(total);
  }
  for (let k = 1; k <= 3; k++)
    total += 2 * Math.exp(-2 * ((Math.PI * k) / p) ** 2) * Math.cos((2 * Math.PI * k * x) / p);
  return Math.log((total * Math.sqrt(2 * Math.PI)) / p) + 0.5 * x * x;
}
