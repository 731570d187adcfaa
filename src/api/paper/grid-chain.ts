// Exact figures for one slow variable, from its Markov kernel on a fine grid. This shares no code with the samplers.
import { LuDecomposition, Matrix } from "ml-matrix";
import { total } from "../../analysis/statistics/moments.js";

export interface SlowChain {
  range: [low: number, high: number];
  periodic: boolean;
  beta: number;
  dt: number;
  proposal: "langevin" | "brownian";
  /** A and Ā. */
  freeEnergy: (z: number) => number;
  approximation: (z: number) => number;
  /** Whether two normal fast variables are drawn with twice their variance. Otherwise the reconstruction is exact. */
  doubledVariance: boolean;
}

const SLOPE_STEP = 1e-6;
/** The turns of a periodic variable that one proposal can span. */
const TURNS = [-2, -1, 0, 1, 2];

export class GridChain {
  readonly nodes: Float64Array;
  /** The stationary mass at each node. */
  readonly law: Float64Array;
  private readonly spacing: number;
  private readonly centres: Float64Array;
  /** βĀ, and β(Ā − A), which is the slow variable's part of the log weight. */
  private readonly energies: Float64Array;
  private readonly weights: Float64Array;

  constructor(
    private readonly chain: SlowChain,
    count: number,
  ) {
    const { range, beta, dt, proposal, freeEnergy, approximation } = chain;
    const slope = (z: number): number =>
      (approximation(z + SLOPE_STEP) - approximation(z - SLOPE_STEP)) / (2 * SLOPE_STEP);
    this.spacing = (range[1] - range[0]) / count;
    this.nodes = Float64Array.from({ length: count }, (_, i) => range[0] + (i + 0.5) * this.spacing);
    this.centres = this.nodes.map((z) => (proposal === "langevin" ? z - dt * slope(z) : z));
    this.energies = this.nodes.map((z) => beta * approximation(z));
    this.weights = this.nodes.map((z) => beta * (approximation(z) - freeEnergy(z)));
    const masses = this.nodes.map((z) => Math.exp(-beta * freeEnergy(z)));
    const mass = total(masses);
    this.law = masses.map((part) => part / mass);
  }

  mean(f: (z: number) => number, law = this.law): number {
    return total(this.nodes.map((z, i) => law[i] * f(z)));
  }

  /** In equilibrium, with `micro` counted over the accepted macroscopic proposals. */
  acceptance(): { macro: number; micro: number } {
    let [macro, both] = [0, 0];
    this.law.forEach((mass, from) => {
      if (mass < 1e-14) return;
      for (let to = 0; to < this.nodes.length; to++) {
        const flow = mass * this.macroMove(from, to);
        macro += flow;
        both += flow * this.microAcceptance(from, to);
      }
    });
    return { macro, micro: both / macro };
  }

  /** The chances of one step. The slow variable is a Markov chain of its own only with exact reconstruction. */
  transitions(): Matrix {
    const { length } = this.nodes;
    const kernel = new Matrix(length, length);
    for (let from = 0; from < length; from++) {
      const row = this.nodes.map((_, to) => this.macroMove(from, to) * this.microAcceptance(from, to));
      row[from] += 1 - total(row);
      kernel.setRow(from, row);
    }
    return kernel;
  }

  /** K_corr of the slow variable as a plain number, from the kernel's Poisson equation. */
  kCorr(): number {
    const mean = this.mean((z) => z);
    const centred = this.nodes.map((z) => z - mean);
    // A faint leak keeps the nodes that no proposal leaves, far up a wall, from making the system singular.
    const system = Matrix.eye(centred.length, centred.length, 1 + 1e-13).sub(this.transitions());
    const solution = new LuDecomposition(system.addRowVector([...this.law])).solve(Matrix.columnVector([...centred]));
    const covariances = total(centred.map((x, i) => this.law[i] * x * solution.get(i, 0)));
    return (2 * covariances) / this.mean((z) => (z - mean) ** 2) - 1;
  }

  /** The chance to propose a node and to pass the macroscopic test. */
  private macroMove(from: number, to: number): number {
    const forth = this.proposed(from, to);
    if (forth === 0) return 0;
    const back = this.proposed(to, from);
    return back === 0 ? 0 : Math.min(forth, back * Math.exp(this.energies[from] - this.energies[to]));
  }

  private proposed(from: number, to: number): number {
    const { range, periodic, beta, dt } = this.chain;
    const variance = (2 * dt) / beta;
    const gap = this.nodes[to] - this.centres[from];
    let density = 0;
    if (periodic)
      for (const turn of TURNS) density += Math.exp(-((gap + turn * (range[1] - range[0])) ** 2) / (2 * variance));
    else density = Math.exp(-(gap ** 2) / (2 * variance));
    return (density * this.spacing) / Math.sqrt(2 * Math.PI * variance);
  }

  private microAcceptance(from: number, to: number): number {
    const ratio = Math.exp(this.weights[to] - this.weights[from]);
    if (!this.chain.doubledVariance) return Math.min(1, ratio);
    // The fast variables lower the log weight by an exponential variate: of rate 2 now, and of rate 1 when redrawn.
    return ratio >= 1 ? 1 - 1 / (3 * ratio) : ratio - ratio ** 2 / 3;
  }
}

/** A sum over pairs of nodes can afford a finer grid than a linear solve. */
export const FINE_GRID = 1200;
export const COARSE_GRID = 300;

export function exactFigures(chain: SlowChain): { macro: number; micro: number; kCorr?: number } {
  const kCorr = chain.doubledVariance ? undefined : new GridChain(chain, COARSE_GRID).kCorr();
  const [fine, half] = [FINE_GRID, FINE_GRID / 2].map((count) => new GridChain(chain, count).acceptance());
  // The kinks of a Metropolis test leave an error in the square of the spacing, which this cancels.
  return { macro: (4 * fine.macro - half.macro) / 3, micro: (4 * fine.micro - half.micro) / 3, kCorr };
}
