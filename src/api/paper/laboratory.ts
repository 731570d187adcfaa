// Runs the experiments at one size and on one device, and reports their progress as a whole.
import type { Result } from "../../analysis/result.js";
import { run } from "../run.js";
import type { Control } from "../../sampler/control.js";
import type { DeviceOptions } from "../../backend/devices.js";
import type { KernelOptions } from "../../planning/options.js";
import type { RunOptions } from "../options.js";
import { race } from "../timing/race.js";
import type { TimedRun } from "../../analysis/gain/compare.js";

export interface Size {
  chains: number;
  steps: number;
}

export class Laboratory {
  /** Of the first mM-MCMC ensemble. It says where the runs took place. */
  firstResult?: Result;
  private readonly began = performance.now();
  private ensemblesDone = 0;

  /** `ensembles` is how many will be raced. The other runs are short, and do not count as progress. */
  constructor(
    readonly size: Size,
    private readonly seed: string,
    private readonly device: DeviceOptions,
    private readonly control: Control,
    private readonly ensembles: number,
  ) {}

  /** Each entrant has a seed of its own, made from `name` and its place. */
  async race(model: string, name: string, entrants: KernelOptions[]): Promise<TimedRun[]> {
    const { chains, steps } = this.size;
    const runs = await race(
      model,
      entrants.map((options, i) => ({ ...options, ...this.device, chains, seed: `${this.seed}/${name}/${i}` })),
      steps,
      {
        signal: this.control.signal,
        onProgress: (progress) => this.report((entrants.length * progress.steps) / steps),
      },
    );
    this.firstResult ??= runs.find(({ result }) => result.settings.method === "mm")?.result;
    this.ensemblesDone += entrants.length;
    return runs;
  }

  run(model: string, name: string, options: RunOptions): Promise<Result> {
    const control = { signal: this.control.signal, onProgress: () => this.report(0) };
    return run(model, { ...this.size, ...options, ...this.device, ...control, seed: `${this.seed}/${name}` });
  }

  private report(underWay: number): unknown {
    const share = (this.ensemblesDone + underWay) / this.ensembles;
    const totalSteps = this.ensembles * this.size.steps;
    const secondsLeft = share > 0.02 ? ((performance.now() - this.began) / 1000) * (1 / share - 1) : null;
    return this.control.onProgress?.({
      phase: "sampling",
      steps: Math.round(share * totalSteps),
      totalSteps,
      secondsLeft,
    });
  }
}
