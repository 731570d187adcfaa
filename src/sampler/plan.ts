// Everything that fixes a run's kernel, as plain JSON. A checkpoint holds it, so a resumed run reads no input file
// and learns nothing again.
import type { CellLaw } from "../kernel/cell-law.js";
import type { Span } from "../kernel/histograms.js";
import type { LearntReconstruction, Measure } from "../kernel/reconstruction.js";
import type { DynamicsTable } from "../planning/learning/effective-dynamics.js";
import type { ModelOptions } from "../input/build.js";
import type { Expression } from "../model/description.js";
import type { Grid } from "../model/grid.js";
import type { ModelSource } from "../input/source.js";
import type { ProposalName } from "./options.js";

/** The user's choices, with the defaults filled in. */
export interface Settings extends ModelOptions {
  chains: number;
  seed: string;
  method: "mm" | "mala";
  proposal: ProposalName | "auto";
  dt?: number;
  macroSteps: number;
  /** An expression, "model", "learn", or the names of files. */
  freeEnergy: Expression | string[];
  reconstruction: "model" | "learn";
  reconstructionVariance: number;
  measure: Measure;
  start: Record<string, number>;
  observe: Record<string, Expression>;
}

export interface TunedProposal {
  kind: ProposalName;
  /** For each variable that the proposal moves. An independent proposal has none. */
  dt: number[];
  /** How many neighbouring groups of variables move at once. */
  window: number;
}

/** A plan before its proposal is tuned. */
export interface Outline {
  source: ModelSource;
  settings: Settings;
  /** Tables that add up to βĀ, where it was learnt or read. */
  freeEnergy?: Grid[];
  reconstruction?: LearntReconstruction;
  dynamics?: DynamicsTable;
  /** Where each slow variable holds its mass. */
  spans: Span[];
  /** The law of Ā, which gives the starts and the independent proposal. */
  laws: CellLaw[];
  /** For each slow variable, the mass in each bin of its histogram, as a rough integral of the model gives it. */
  integratedMass?: number[][];
  notes: string[];
}

export interface Plan extends Outline {
  proposal: TunedProposal;
  warmup: number;
}
