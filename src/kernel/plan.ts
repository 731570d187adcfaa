// What every plan holds. A plan fixes a run's kernel, as plain JSON. A checkpoint keeps it, so a resumed run reads no
// input file and learns nothing again.
import type { Measure } from "../model/learnt.js";
import type { ModelSource } from "../input/source.js";
import type { Expression } from "../model/description.js";
import type { Feature } from "../molecule/conformers/feature.js";
import type { Warning } from "../model/model.js";
import type { ModelOptions } from "../input/build.js";
import { PROPOSAL_NAMES, type ProposalName } from "./formula/moves/proposals.js";

export const PROPOSALS: readonly ["auto", ...ProposalName[]] = ["auto", ...PROPOSAL_NAMES];

/** The user's choices, with the defaults filled in. */
export interface Settings extends ModelOptions {
  chains: number;
  seed: string;
  method: "mm" | "mala";
  proposal: ProposalName | "auto";
  dt?: number;
  macroSteps: number;
  steeringSteps?: number;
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
  /** For indirect reconstruction: the leapfrog steps that steer the positions, and their length in thermal widths. */
  steering?: { steps: number; step: number };
}

export interface BasePlan {
  source: ModelSource;
  settings: Settings;
  proposal: TunedProposal;
  warmup: number;
  notes: string[];
  warnings?: Warning[];
  /** For a molecule: what tells its conformers apart. */
  features?: Feature[];
}
