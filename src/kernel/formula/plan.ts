// The plan of a model that is given by formulas.
import type { CellLaw } from "./cell-law.js";
import type { Span } from "../histograms.js";
import type { LearntReconstruction } from "../../model/learnt.js";
import type { DynamicsTable } from "./dynamics.js";
import type { Grid } from "../../model/grid.js";
import type { BasePlan } from "../plan.js";

export interface FormulaPlan extends BasePlan {
  /** This family came first, so its plans carry no tag. */
  kind?: undefined;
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
}

export type UntunedPlan = Omit<FormulaPlan, "proposal" | "warmup">;

/** Computed dynamics carry their device's rounding, and so does a step that was tuned on them. */
export function formulaChoices({ freeEnergy, reconstruction, spans, proposal, warmup, dynamics }: FormulaPlan): object {
  return { freeEnergy, reconstruction, spans, warmup, proposal: dynamics ? proposal.kind : proposal };
}
