// A run that can be watched, paused, inspected and extended.
import { InputError, RunError, suggest } from "../base/errors.js";
import type { DeviceInfo } from "../kernel/backend.js";
import { type ChainStatistics, chainStatistics } from "../analysis/chain-statistics.js";
import { type Result, resultOf, summariesOf } from "../analysis/result.js";
import type { Ensemble } from "./ensemble.js";
import type { Ledger } from "./ledger.js";
import { nextMark, nextRung, stillUseful } from "./marks.js";
import { type AdvanceOptions, checkOptions, MAX_STEPS, type Progress } from "./options.js";
import { breathe, Pace } from "./pace.js";
import type { Plan } from "./plan.js";
import type { Problem } from "./problem.js";
import { defaultSize } from "./settings.js";

/** All that is needed to go on with a run. */
export interface SamplerState {
  plan: Plan;
  ledger: Ledger;
}

/** An error bar from fewer steps than this is not trusted to stop a run. */
const FIRST_CHECK = 100;
/** A run stops waiting for an error that is still undefined at this step. */
const LAST_HOPE = 100_000;
const MOST_SNAPSHOT_WORDS = 2 ** 22;

export class Sampler {
  private readonly pace: Pace;
  /** A failure may leave some waves ahead of the others, and a step under way certainly does. */
  private status: "idle" | "advancing" | "stepping" | "failed" | "disposed" = "idle";
  private targets: Record<string, number> = {};

  /** @internal Use `createSampler`. */
  constructor(
    private readonly plan: Plan,
    private readonly problem: Problem,
    private readonly ensemble: Ensemble,
    private readonly deviceNotes: string[],
  ) {
    this.pace = new Pace(ensemble.ledger, problem.kernel(plan.proposal));
  }

  /** The steps that each chain has made since its warm-up. */
  get steps(): number {
    return this.ensemble.ledger.sampled;
  }

  get device(): DeviceInfo {
    return this.ensemble.engine.backend.device;
  }

  /** Finishes the warm-up, and samples until a limit is reached. It may be called again, to go further. */
  async advance(options: AdvanceOptions = {}): Promise<void> {
    checkOptions(options);
    checkTargets(options.until, [...this.problem.values.keys()]);
    this.expect(["idle"], "advance");
    const isOpen = options.until !== undefined || options.time !== undefined;
    const total = options.steps ?? (isOpen ? MAX_STEPS : defaultSize(this.problem.model).steps);
    const began = performance.now();
    const secondsLeft = (): number => (options.time ?? Infinity) - (performance.now() - began) / 1000;
    const { ledger } = this.ensemble;
    this.targets = options.until ?? {};
    this.status = "advancing";
    try {
      while (ledger.sampled < total && secondsLeft() > 0 && !this.hasMetTargets()) {
        options.signal?.throwIfAborted();
        if (ledger.warmed < this.plan.warmup) await this.warm(secondsLeft());
        else await this.sample(total, isOpen, secondsLeft(), options.draws);
        await options.onProgress?.(this.progress(total, secondsLeft()));
        await breathe();
      }
    } finally {
      if (this.status === "advancing") this.status = "idle";
    }
  }

  /** The result so far. During `advance`, call it from `onProgress`. */
  result(): Result {
    this.expect(["idle", "advancing", "disposed"], "give a result");
    const { losses, runner } = this.ensemble.engine;
    const notes = [
      ...this.deviceNotes,
      ...(losses > 0 ? [`The GPU device was lost and replaced ${losses} time(s). No step was lost.`] : []),
    ];
    const result = resultOf(this.problem, this.state(), notes, this.targets);
    if (runner.passSeconds) result.timing.passSeconds = { ...runner.passSeconds };
    return result;
  }

  chainStatistics(): ChainStatistics {
    this.expect(["idle", "advancing", "disposed"], "give statistics");
    return chainStatistics(this.problem, this.ensemble.books);
  }

  /** @internal The live state, not a copy. It is whole until the run goes on. */
  state(): SamplerState {
    this.expect(["idle", "advancing", "disposed"], "give its state");
    return { plan: this.plan, ledger: this.ensemble.ledger };
  }

  /** Frees the buffers, and the device unless it is the caller's. The result can still be read. */
  dispose(): void {
    this.expect(["idle", "failed", "disposed"], "be disposed of");
    if (this.status !== "disposed") this.ensemble.engine.dispose();
    if (this.status !== "failed") this.status = "disposed";
  }

  private warm(seconds: number): Promise<void> {
    const { ledger } = this.ensemble;
    const steps = Math.min(
      this.plan.warmup - ledger.warmed,
      this.ensemble.stepsToFold(ledger.warmed),
      this.pace.steps(seconds),
    );
    return this.step("warmup", steps, () => this.ensemble.warm(steps));
  }

  private async sample(total: number, isOpen: boolean, seconds: number, drawn: AdvanceOptions["draws"]): Promise<void> {
    const { ledger, books } = this.ensemble;
    const { sampled } = ledger;
    const mark = nextMark(sampled, isOpen ? undefined : total);
    const affordable = drawn
      ? drawn.every * Math.ceil(MOST_SNAPSHOT_WORDS / (drawn.chains * books.layout.words))
      : Infinity;
    const steps = Math.min(
      total - sampled,
      mark - sampled,
      this.ensemble.stepsToFold(sampled),
      affordable,
      this.pace.steps(seconds),
    );
    const draws = await this.step("sampling", steps, async () => {
      const taken = await this.ensemble.sample(steps, drawn);
      if (ledger.sampled === mark) ledger.marks = stillUseful([...ledger.marks, books.mark()], mark);
      return taken;
    });
    if (draws.length > 0) await drawn?.onDraws(draws);
  }

  private async step<T>(phase: "warmup" | "sampling", steps: number, work: () => Promise<T>): Promise<T> {
    const began = performance.now();
    this.status = "stepping";
    try {
      const outcome = await work();
      const seconds = (performance.now() - began) / 1000;
      this.ensemble.ledger.seconds[phase] += seconds;
      // A lost device may have been replaced by another kind.
      this.ensemble.ledger.device = this.device;
      this.pace.record(steps, seconds);
      this.status = "advancing";
      return outcome;
    } catch (error) {
      this.status = "failed";
      throw error;
    }
  }

  /** Checked at fixed steps only, so that where a run stops does not depend on its timing. */
  private hasMetTargets(): boolean {
    const { sampled } = this.ensemble.ledger;
    const targets = Object.entries(this.targets);
    if (targets.length === 0 || sampled < FIRST_CHECK || nextRung(sampled - 1) !== sampled) return false;
    const summaries = summariesOf(this.problem, this.ensemble.books);
    return targets.every(
      ([name, wanted]) => (summaries.get(name)!.standardError ?? (sampled < LAST_HOPE ? Infinity : 0)) <= wanted,
    );
  }

  private progress(total: number, budget: number): Progress {
    const { warmed, sampled } = this.ensemble.ledger;
    const left = Math.min(
      budget,
      total === MAX_STEPS ? Infinity : this.pace.seconds(this.plan.warmup - warmed + total - sampled),
    );
    const secondsLeft = left < Infinity ? Math.max(0, left) : null;
    if (sampled === 0) return { phase: "warm-up", steps: warmed, totalSteps: this.plan.warmup, secondsLeft };
    return { phase: "sampling", steps: sampled, totalSteps: total === MAX_STEPS ? null : total, secondsLeft };
  }

  private expect(allowed: Sampler["status"][], action: string): void {
    if (allowed.includes(this.status)) return;
    const state =
      { failed: "has failed", disposed: "was disposed of" }[this.status as string] ??
      "is running. Abort it and wait, or use onProgress";
    throw new RunError(`The sampler cannot ${action}: it ${state}.`);
  }
}

export function checkTargets(until: Record<string, number> = {}, observables: string[]): void {
  const unknown = Object.keys(until).find((name) => !observables.includes(name));
  if (unknown !== undefined)
    throw new InputError(`there is no observable "${unknown}". ${suggest(unknown, observables)}`, { key: "until" });
}
