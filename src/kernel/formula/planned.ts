// The first family: a model that is given by formulas, whose chains keep their slow variables only.
import { AGE, type Records, UNBORN, WEIGHT, Z } from "../record.js";
import { centre, type Conformation, type Draw, type DrawPlace } from "../draw.js";
import type { Runner, Schedule } from "../backend.js";
import { workOf } from "./work.js";
import { hasDiscrete, type Model } from "../../model/model.js";
import { type FormulaKernel, type FormulaLayout, recordLayout } from "./kernel.js";
import type { Observable } from "../channels.js";
import { BIRTH_STEPS, type Ledger, trackedChains } from "../ledger.js";
import { StateReader } from "./draws.js";
import { Graphs } from "./graphs.js";
import { Starts } from "./starts.js";
import { InputError } from "../../base/errors.js";
import type { Histogram } from "../histograms.js";
import type { FormulaPlan } from "./plan.js";
import { jobOf } from "../jobs.js";
import type { PlannedModel } from "../planned-model.js";
import { cost } from "../../expression/traverse.js";

/** A chain whose reconstructions are all undefined gets a new start at each of these steps. */
const BIRTH_ROUNDS = [0, 1, 2, 4, 8, 16, 24, 32, 48, 64, 96, 128, 160, 192, 224, BIRTH_STEPS];

/** In multiply-adds. A step this costly goes far, so that fewer are taken by default. */
const LONG_STEERING = 1e5;

const FILLING_CHAINS = 16_384;

export function defaultSize(model: Model): { chains: number; steps: number } {
  const work = cost([model.potential]);
  // A steered step takes dozens of gradients, a flip moves one variable of many, and levels turn most moves away.
  if (model.indirect) return { chains: work < 100 ? 4096 : 1024, steps: 1000 };
  if (hasDiscrete(model) && model.slow.length > 8) return { chains: 2048, steps: 5000 };
  if (model.levels && work < 20_000) return { chains: 4096, steps: 2000 };
  if (work < 1000) return { chains: 16_384, steps: 2000 };
  return work < 20_000 ? { chains: 4096, steps: 5000 } : { chains: 1024, steps: 1000 };
}

/** Enough to fill a GPU. A cheap model takes many more, or its steps would be shorter than their dispatch. */
export function chainsOnHardware(model: Model, observables: number): number {
  if (defaultSize(model).chains < FILLING_CHAINS) return FILLING_CHAINS;
  return FILLING_CHAINS * (observables <= 8 ? 16 : observables <= 32 ? 4 : 1);
}

export class PlannedFormula implements PlannedModel {
  readonly model: Model;
  readonly kernel: FormulaKernel;
  readonly layout: FormulaLayout;
  readonly observables: Observable[];
  readonly histograms: Histogram[];
  readonly counting: PlannedModel["counting"];
  readonly work: number;
  readonly onlySchedule?: Schedule;
  readonly defaultSteps: number;
  readonly reader: StateReader;
  readonly recentre?: PlannedModel["recentre"];
  private starts?: Starts;

  constructor(
    readonly graphs: Graphs,
    readonly plan: FormulaPlan,
  ) {
    ({ model: this.model, observables: this.observables, histograms: this.histograms } = graphs);
    this.kernel = graphs.kernel(plan.proposal);
    this.layout = recordLayout(this.kernel);
    this.counting = this.kernel.statistics;
    const { macro, rebuild, statistics } = workOf(this.kernel);
    this.work = macro + rebuild + statistics;
    // MALA has no reconstruction, and so no stages.
    if (graphs.isMala) this.onlySchedule = "fused";
    this.defaultSteps = defaultSize(this.model).steps / (plan.steering && rebuild > LONG_STEERING ? 4 : 1);
    this.reader = new StateReader(graphs, this.kernel);
    // Under MALA a free molecule wanders off, and float32 would lose its bonds.
    if (graphs.isMala && this.model.cartesian().free)
      this.recentre = (records): void => {
        for (let at = Z; at < records.length; at += this.layout.words)
          centre(records.subarray(at, at + graphs.surface.z.length));
      };
  }

  async giveBirth(ledger: Ledger, from: number, to: number, runner: Runner): Promise<void> {
    const { records, firstChain } = ledger;
    const { words } = this.layout;
    const starts = (this.starts ??= new Starts(this.graphs, "chains"));
    const rowOf = new Map(trackedChains(ledger).map((chain, row) => [chain, row]));
    const [slow, size] = [this.model.slow.length, starts.size];
    const place = (chain: number, attempt: number): void => {
      const point = starts.draw(firstChain + chain, attempt);
      for (let i = 0; i < size; i++) records[chain * words + Z + i] = point[i];
      records[chain * words + WEIGHT] = UNBORN;
      if (rowOf.has(chain)) ledger.starts.set(starts.slow.subarray(0, slow), rowOf.get(chain)! * slow);
    };

    let unborn = Array.from({ length: to - from }, (_, i) => from + i);
    let round = 0;
    for (; unborn.length > 0; round++) {
      if (BIRTH_ROUNDS[round] === BIRTH_STEPS) throw stillbirth(unborn.length, to - from);
      for (const chain of unborn) place(chain, round);
      const steps = BIRTH_ROUNDS[round + 1] - BIRTH_ROUNDS[round];
      await runner.advance({ ...jobOf(ledger, from, to, BIRTH_ROUNDS[round], steps), birth: true });
      unborn = unborn.filter((chain) => records[chain * words + WEIGHT] <= UNBORN);
    }
    for (let chain = from; chain < to; chain++) records[chain * words + AGE] += BIRTH_STEPS - BIRTH_ROUNDS[round];
  }

  drawOf(records: Records, place: DrawPlace): Draw {
    return this.reader.drawOf(records, place);
  }

  conformationOf(records: Records, chain: number, place: DrawPlace): Conformation {
    return this.reader.conformationOf(records, chain, place);
  }
}

function stillbirth(unborn: number, chains: number): InputError {
  const seen = `${unborn} of ${chains} chains found no state with a finite energy in ${BIRTH_STEPS} tries`;
  return new InputError(`${seen}. Check the start, and that each fast variable's normal lies inside its range.`);
}
