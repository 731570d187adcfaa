// Moves all chains forward together, and keeps their ledger true.
import { InputError } from "../base/errors.js";
import type { Job } from "../kernel/backend.js";
import { type Kernel, UNBORN } from "../kernel/kernel.js";
import { AGE, recordLayout, type Records, WEIGHT, Z } from "../kernel/record.js";
import { centre, type Draw, StateReader } from "./draws.js";
import type { Engine } from "./engine.js";
import { BIRTH_STEPS, Books, FOLD_STEPS, type Ledger, nextStep, trackedChains } from "./ledger.js";
import type { Problem } from "./problem.js";
import { Starts } from "./starts.js";

/** A chain whose reconstructions are all undefined gets a new start at each of these steps. */
const BIRTH_ROUNDS = [0, 1, 2, 4, 8, 16, 24, 32, 48, 64, 96, 128, 160, 192, 224, BIRTH_STEPS];

export class Ensemble {
  readonly books: Books;
  private readonly reader: StateReader;
  private readonly words: number;

  constructor(
    private readonly problem: Problem,
    private readonly kernel: Kernel,
    readonly ledger: Ledger,
    readonly engine: Engine,
  ) {
    this.books = new Books(ledger, recordLayout(kernel));
    this.reader = new StateReader(problem, kernel, ledger.firstChain);
    this.words = this.books.layout.words;
  }

  /** Gives every chain its first state. `pause` is awaited between waves. */
  async giveBirth(pause: () => Promise<void>): Promise<void> {
    const { ledger, problem, words } = this;
    const { records, firstChain } = ledger;
    const starts = new Starts(problem, "chains");
    const rowOf = new Map(trackedChains(ledger).map((chain, row) => [chain, row]));
    const [slow, size] = [problem.model.slow.length, problem.surface.z.length];
    const place = (chain: number, attempt: number): void => {
      const point = starts.draw(firstChain + chain, attempt);
      for (let i = 0; i < size; i++) records[chain * words + Z + i] = point[i];
      records[chain * words + WEIGHT] = UNBORN;
      if (rowOf.has(chain)) ledger.starts.set(starts.slow.subarray(0, slow), rowOf.get(chain)! * slow);
    };

    await this.engine.eachWave(ledger.chains, async (from, to, run) => {
      let unborn = Array.from({ length: to - from }, (_, i) => from + i);
      let round = 0;
      for (; unborn.length > 0; round++) {
        if (BIRTH_ROUNDS[round] === BIRTH_STEPS) throw this.stillbirth(unborn.length, to - from);
        for (const chain of unborn) place(chain, round);
        await run({
          ...this.job(from, to, BIRTH_ROUNDS[round], BIRTH_ROUNDS[round + 1] - BIRTH_ROUNDS[round]),
          birth: true,
        });
        unborn = unborn.filter((chain) => records[chain * words + WEIGHT] <= UNBORN);
      }
      for (let chain = from; chain < to; chain++) records[chain * words + AGE] += BIRTH_STEPS - BIRTH_ROUNDS[round];
      this.books.discard(from, to);
      await pause();
    });
  }

  /** The most steps that `warm` or `sample` may be asked for now. */
  stepsToFold(done: number): number {
    return FOLD_STEPS - (done % FOLD_STEPS);
  }

  async warm(steps: number): Promise<void> {
    const { ledger } = this;
    await this.engine.eachWave(ledger.chains, async (from, to, run) => {
      await run(this.job(from, to, nextStep(ledger), steps));
      this.books.discard(from, to);
      if (steps === this.stepsToFold(ledger.warmed)) this.recentre(from, to);
    });
    ledger.warmed += steps;
  }

  /** Returns the states of the first `drawn.chains` chains at each multiple of `drawn.every`. */
  async sample(steps: number, drawn = { chains: 0, every: Infinity }): Promise<Draw[]> {
    const { ledger, words } = this;
    const { sampled, histogram } = ledger;
    const { stride } = this.kernel.statistics;
    const drawnChains = Math.min(drawn.chains, ledger.chains);
    const after: number[] = [];
    for (let step = drawn.every - (sampled % drawn.every); step <= steps; step += drawn.every) after.push(step);
    const copies = after.map((): Records => new this.engine.backend.RecordArray(drawnChains * words));

    await this.engine.eachWave(ledger.chains, async (from, to, run) => {
      const output = await run({
        ...this.job(from, to, nextStep(ledger), steps),
        stepsToHistogram: 1 + ((stride - (sampled % stride)) % stride),
        ...(from < drawnChains && { snapshots: { after, chains: Math.min(to, drawnChains) - from } }),
      });
      for (let i = 0; i < histogram.length; i++) histogram[i] += output.histogram[i];
      output.snapshots.forEach((snapshot, i) => copies[i].set(snapshot, from * words));
      if (steps < this.stepsToFold(sampled)) return;
      this.books.fold(from, to, sampled + steps);
      this.recentre(from, to);
    });
    const draws = copies.map((records, i) =>
      this.reader.drawOf(records, sampled + after[i], nextStep(ledger) + after[i]),
    );
    ledger.sampled += steps;
    return draws;
  }

  private job(from: number, to: number, firstStep: number, steps: number): Job {
    const { records, firstChain } = this.ledger;
    return {
      records: records.subarray(from * this.words, to * this.words),
      firstChain: firstChain + from,
      firstStep,
      steps,
      birth: false,
      stepsToHistogram: Infinity,
      snapshots: { after: [], chains: 0 },
    };
  }

  /** Under MALA a free molecule wanders off, and float32 would lose its bonds. */
  private recentre(from: number, to: number): void {
    const { isMala, model, surface } = this.problem;
    if (!isMala || !model.cartesian().free) return;
    for (let at = from * this.words + Z; at < to * this.words; at += this.words)
      centre(this.ledger.records.subarray(at, at + surface.z.length));
  }

  private stillbirth(unborn: number, chains: number): InputError {
    const seen = `${unborn} of ${chains} chains found no state with a finite energy in ${BIRTH_STEPS} tries`;
    return new InputError(`${seen}. Check the start, and that each fast variable's normal lies inside its range.`);
  }
}
