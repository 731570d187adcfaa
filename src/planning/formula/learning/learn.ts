// Learns Ā and ν̄ in turns. It runs on the host in float64, with work that is counted and not timed, so that every
// shard arrives at the same kernel on whatever device it runs.
import { cost } from "../../../expression/traverse.js";
import type { Span } from "../../../kernel/histograms.js";
import type { LearntReconstruction, Measure } from "../../../model/learnt.js";
import { baselineOf, reconstructionOf } from "../../../kernel/formula/reconstruction.js";
import type { Grid } from "../../../model/grid.js";
import type { Model } from "../../../model/model.js";
import { Random } from "../../../base/random.js";
import { type Energy, energyOf } from "../../../kernel/formula/landscape.js";
import { logWeightOf, samplePoints } from "../tuning/survey.js";
import { FreeEnergyLearner, type Weights } from "./free-energy.js";
import { ReconstructionLearner } from "./reconstruction.js";
import { constant } from "../../../expression/node.js";

/** In multiply-adds, for one round of each. */
const FREE_ENERGY_WORK = 4e9;
const RECONSTRUCTION_WORK = 4e7;
const LARGE_MODEL = 3e4;
/** Each lengthens the shader. A large model is fitted on fewer draws, so more of its coefficients are noise. */
const mostCoefficients = (work: number): number => (work < LARGE_MODEL ? 3600 : 1600);
const MOST_WEIGHTS = 400_000;
/** ν̄ is fitted on a flattened law, so that it also serves the minor basins and the barriers. Many
 * variables are flattened less, or nearly every point would hold a clash. */
const trainingTemperature = (slowVariables: number): number => 1 + Math.min(1, 5 / slowVariables);

export interface LearningTask {
  model: Model;
  measure: Measure;
  spans: Span[];
  seed: string;
  /** The best βĀ so far, if there is one. */
  energy?: Energy;
  /** A reconstruction that was learnt earlier. */
  learnt?: LearntReconstruction;
  wanted: { freeEnergy: boolean; reconstruction: boolean };
  /** A molecule's potential has no steps or walls, which a user's may have. */
  isSmooth: boolean;
  /** Awaited between rounds. */
  pause(): Promise<void>;
}

export async function learnModel(
  task: LearningTask,
): Promise<{ freeEnergy?: Grid[]; reconstruction?: LearntReconstruction }> {
  const { model, measure, spans, wanted, pause } = task;
  const random = new Random(task.seed, "learning");
  const base = wanted.freeEnergy ? baselineOf(model, measure) : undefined;
  const baseline =
    base &&
    energyOf({ z: model.slow.map(({ symbol }) => symbol), ranges: model.slow, energy: base, allowed: constant(1) });
  // With nothing to integrate out, the baseline is the free energy.
  if (baseline && model.fast.length === 0) return { freeEnergy: [flatTable(model)] };
  const tables = new FreeEnergyLearner(model, spans, random, task.isSmooth, baseline, task.energy);
  const work = cost([model.potential]) + 60 * model.fast.length + 100;
  const weightsOf = (learnt: LearntReconstruction | undefined, share: number): Weights => {
    const reconstruction = reconstructionOf(model, { measure, learnt });
    const logWeight = logWeightOf(
      model.slow.map(({ symbol }) => symbol),
      reconstruction,
    );
    return {
      logWeight,
      normals: reconstruction.normals.length,
      budget: share * Math.min(MOST_WEIGHTS, FREE_ENERGY_WORK / work),
    };
  };

  let reconstruction = task.learnt;
  if (wanted.reconstruction) {
    const normal = new ReconstructionLearner(model, measure, spans, random);
    const count = Math.ceil(Math.max(4 * normal.unknowns, Math.min(1500, RECONSTRUCTION_WORK / work)));
    const rounds = async (sizes: number[]): Promise<LearntReconstruction> => {
      const points = samplePoints(
        tables.energy,
        spans,
        Math.max(...sizes) * count,
        trainingTemperature(spans.length),
        random,
      );
      for (const size of sizes) {
        normal.refit(points.slice(-size * count));
        await pause();
      }
      return normal.result(mostCoefficients(work));
    };
    if (wanted.freeEnergy && !task.energy) tables.refit(weightsOf(undefined, 0.1), true);
    reconstruction = await rounds(work < LARGE_MODEL ? [1, 1, 1, 1] : [1, 1, 1, 2]);
    // A large model cannot afford to learn ν̄ again on a better Ā.
    if (work < LARGE_MODEL) {
      if (wanted.freeEnergy) tables.refit(weightsOf(reconstruction, 0.15), false);
      reconstruction = await rounds([1, 3]);
    }
  }
  if (!wanted.freeEnergy) return { reconstruction };

  const weights = weightsOf(reconstruction, 1);
  if (!wanted.reconstruction && !baseline && model.slow.length > 2)
    tables.refit({ ...weights, budget: weights.budget / 10 }, true);
  await pause();
  tables.refit(weights, false);
  return { freeEnergy: tables.grids, reconstruction };
}

function flatTable({ slow }: Model): Grid {
  const { name, values } = slow.find((variable) => variable.values)!;
  return {
    axes: [{ variable: name, first: 0.5, spacing: 1, count: values!.length, periodic: false }],
    values: values!.map(() => 0),
  };
}
