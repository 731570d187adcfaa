// Passes an ensemble through a backend in waves, and gets a new device when one is lost.
import { RunError } from "../base/errors.js";
import {
  type Backend,
  DeviceLostError,
  type Job,
  type JobOutput,
  type Runner,
  type RunnerOptions,
} from "../kernel/backend.js";
import type { Kernel } from "../kernel/kernel.js";

export const MAX_DEVICE_LOSSES = 5;

/** Runs a job. If the device is lost meanwhile, the same job runs on the next one. */
export type RunJob = (job: Job) => Promise<JobOutput>;

export class Engine {
  losses = 0;
  private recovery?: Promise<void>;

  private constructor(
    public backend: Backend,
    public runner: Runner,
    private readonly load: (backend: Backend) => Promise<Runner>,
    private readonly reopen?: () => Promise<Backend>,
  ) {}

  /** Without `reopen`, a lost device ends the run. */
  static async start(
    backend: Backend,
    kernel: Kernel,
    options: RunnerOptions,
    reopen?: () => Promise<Backend>,
  ): Promise<Engine> {
    const load = (on: Backend): Promise<Runner> => on.load(kernel, options);
    return new Engine(backend, await load(backend), load, reopen);
  }

  /** Calls `work` on each wave of chains, several at a time. It settles only when none is under way. */
  async eachWave(chains: number, work: (from: number, to: number, run: RunJob) => Promise<void>): Promise<void> {
    const { waveSize, lanes } = this.runner;
    let next = 0;
    const lane = async (): Promise<void> => {
      try {
        while (next < chains) {
          const from = next;
          next = Math.min(chains, from + waveSize);
          await work(from, next, (job) => this.run(job));
        }
      } catch (error) {
        next = chains;
        throw error;
      }
    };
    const outcomes = await Promise.allSettled(Array.from({ length: lanes }, lane));
    for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  }

  dispose(): void {
    this.runner.dispose();
    this.backend.dispose();
  }

  private async run(job: Job): Promise<JobOutput> {
    for (;;) {
      await this.recovery;
      const { losses } = this;
      try {
        return await this.runner.advance(job);
      } catch (error) {
        if (!(error instanceof DeviceLostError) || !this.reopen) throw error;
        // The other lane may have met the same loss first.
        if (losses === this.losses) this.recovery = this.recover(error, this.reopen);
      }
    }
  }

  private async recover(loss: DeviceLostError, reopen: () => Promise<Backend>): Promise<void> {
    const { waveSize } = this.runner;
    if (++this.losses > MAX_DEVICE_LOSSES) {
      throw new RunError(
        `${loss.message} That is ${this.losses} losses in one run. Try another adapter, or the cpu backend.`,
      );
    }
    this.dispose();
    this.backend = await reopen();
    this.runner = await this.load(this.backend);
    if (this.runner.waveSize < waveSize)
      throw new RunError(`${loss.message} The one that replaced it is smaller. Start or resume again.`);
  }
}
