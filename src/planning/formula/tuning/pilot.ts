// A small ensemble on the host, with random numbers of its own, that measures how well a proposal mixes.
import { CpuChains } from "../../../backend/cpu/formula/chains.js";
import { compileKernel } from "../../../backend/cpu/formula/compiled-kernel.js";
import { symbols } from "../../../expression/node.js";
import type { FormulaKernel } from "../../../kernel/formula/kernel.js";
import { MACRO_ACCEPTED, MICRO_ACCEPTED, REBUILT, UNBORN, WEIGHT, Z } from "../../../kernel/record.js";
import { workOf, worthCompacting } from "../../../kernel/formula/work.js";
import type { TunedProposal } from "../../../kernel/plan.js";
import { type Graphs, NO_REBUILD } from "../../../kernel/formula/graphs.js";
import { Starts } from "../../../kernel/formula/starts.js";
import { philoxKey } from "../../../base/random.js";

const SETTLING_STEPS = 8;

export interface Measurement {
  /** For each variable, the mean squared jump over that between independent states. It is about 2 / K_corr. */
  mixing: number[];
  macroAcceptance: number;
  microAcceptance: number;
  /** Of one whole step. */
  work: number;
}

export class Pilot {
  private readonly points: Float64Array[];
  private readonly independentJumps: number[];
  private readonly bare = new Map<object, FormulaKernel["statistics"]>();

  constructor(
    private readonly graphs: Graphs,
    chains: number,
  ) {
    const starts = new Starts(graphs, "pilot");
    const { z } = graphs.surface;
    this.points = Array.from({ length: chains }, (_, chain) => starts.draw(chain, 0).slice(0, z.length));
    this.independentJumps = z.map((_, i) => {
      const jumps = this.points.map((point, c) => this.squaredJump(point[i] - this.points[(c + 1) % chains][i], i));
      return jumps.reduce((a, b) => a + b) / chains + Number.MIN_VALUE;
    });
  }

  /** Runs for about `total` chain-steps. Without `micro`, only the macroscopic chain runs. */
  measure(proposal: TunedProposal, total: number, micro: boolean): Measurement {
    const full = this.graphs.kernel(proposal);
    const key = philoxKey(this.graphs.plan.settings.seed, "pilot");
    const kernel = compileKernel({
      ...full,
      key,
      statistics: this.withoutStatistics(full),
      rebuild: micro ? full.rebuild : NO_REBUILD,
    });
    const { words } = kernel.layout;
    // A chain with micro steps needs some of them to forget that it began at an unweighted draw.
    const settling = micro ? SETTLING_STEPS : 0;
    const chains = Math.min(this.points.length, Math.ceil(total / (4 + 2 * settling)));
    const steps = Math.ceil(total / chains);
    const records = new Float64Array(chains * words);
    for (let chain = 0; chain < chains; chain++) {
      records[chain * words + WEIGHT] = UNBORN;
      records.set(this.points[chain], chain * words + Z);
    }
    const runner = new CpuChains(kernel);
    const job = { records, firstChain: 0, stepsToHistogram: Infinity };
    runner.advance({ ...job, firstStep: 0, steps: 1, birth: true, snapshots: { after: [], chains } });
    const after = Array.from({ length: steps + 1 }, (_, step) => settling + 1 + step);
    const { snapshots } = runner.advance({
      ...job,
      firstStep: 1,
      steps: after[steps],
      birth: false,
      snapshots: { after, chains },
    });

    const meanOver = (word: number, map: (change: number) => number = (change): number => change): number => {
      let sum = 0;
      for (let step = 0; step < steps; step++) {
        for (let at = word; at < records.length; at += words) sum += map(snapshots[step + 1][at] - snapshots[step][at]);
      }
      return sum / (steps * chains);
    };
    const work = workOf(full);
    return {
      mixing: this.independentJumps.map((jump, i) => meanOver(Z + i, (change) => this.squaredJump(change, i)) / jump),
      macroAcceptance: meanOver(MACRO_ACCEPTED) / full.macroSteps,
      microAcceptance: meanOver(MICRO_ACCEPTED) / meanOver(REBUILT) || 0,
      work: work.macro + work.statistics + work.rebuild * (worthCompacting(full) ? meanOver(REBUILT) : 1),
    };
  }

  /** On a circle, the chord. */
  private squaredJump(difference: number, variable: number): number {
    const { min, max, periodic } = this.graphs.surface.ranges[variable];
    return (periodic ? Math.sin((Math.PI * difference) / (max - min)) : difference) ** 2;
  }

  private withoutStatistics({ statistics }: FormulaKernel): FormulaKernel["statistics"] {
    if (!this.bare.has(statistics))
      this.bare.set(statistics, { measured: symbols(0), carried: [], values: [], cells: [], counters: 0, stride: 1 });
    return this.bare.get(statistics)!;
  }
}
