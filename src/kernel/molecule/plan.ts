// The plan of a molecule whose chains keep their positions.
import type { BasePlan } from "../plan.js";
import type { Tuning } from "./round.js";

export interface MoleculePlan extends BasePlan {
  kind: "molecule";
  tuning: Tuning;
  /** The geometries that new chains are scrambled from, in turn. */
  geometries: number[][];
  /** The bounds on the length of a run that is given no limit, and the length that the pilot expects. */
  steps: { fewest: number; likely: number; most: number };
  /** For each reported torsion, the share of the pilot's states in each bin of its histogram. */
  pilotMass: number[][];
}
