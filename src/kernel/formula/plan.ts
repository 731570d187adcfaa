// The plan of a model that is given by formulas.
import type { CellLaw } from "./cell-law.js";
import type { Span } from "../histograms.js";
import type { LearntReconstruction } from "../../model/learnt.js";
import type { DynamicsTable } from "./dynamics.js";
import type { Grid } from "../../model/grid.js";
import type { BasePlan } from "../plan.js";
import type { SteeringPlan } from "./moves/steering.js";

export interface FormulaPlan extends BasePlan {
  /** This family came first, so its plans carry no tag. */
  kind?: undefined;
  /** Tables that add up to βĀ, where it was learnt or read. */
  freeEnergy?: Grid[];
  reconstruction?: LearntReconstruction;
  dynamics?: DynamicsTable;
  steering?: SteeringPlan;
  /** Where each slow variable holds its mass. */
  spans: Span[];
  /** The law of Ā, which gives the starts and the independent proposal. */
  laws: CellLaw[];
  /** For each slow variable, the mass in each bin of its histogram, as a rough integral of the model gives it. */
  integratedMass?: number[][];
  /** The kinetic proposal cannot reach every state, so `auto` passes it over. */
  jumpsLeaveGaps?: true;
}

export type UntunedPlan = Omit<FormulaPlan, "proposal" | "warmup">;

/** Computed dynamics carry their device's rounding, and so does a step that was tuned on them. */
export function formulaChoices({
  freeEnergy,
  reconstruction,
  spans,
  proposal,
  warmup,
  dynamics,
  steering,
}: FormulaPlan): object {
  return { freeEnergy, reconstruction, spans, warmup, steering, proposal: dynamics ? proposal.kind : proposal };
}
