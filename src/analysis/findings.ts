// The part of an analysis that depends on the kernel's family.
import type { Acceptance } from "./acceptance.js";
import type { Summary } from "./summary.js";
import type { Warning } from "../model/model.js";
import { Books } from "../kernel/ledger.js";

/** Fields of the result. */
export interface Findings {
  acceptance: Acceptance;
  /** For each discrete variable, the share of each of its values. */
  populations?: Record<string, { value: number; population: number | null; standardError: number | null }[]>;
  /** b and σ² at the nodes z, where they were computed for one or two slow variables. */
  dynamics?: { z: number[]; drift: number[]; diffusion: number[][] }[];
  /** The spread of the log weights about their float64 values, in kT. */
  logWeightError: number | null;
  /** The shape of the tail of direct reconstruction's weights. They have 1/k̂ moments. */
  paretoK?: number | null;
  /** For a molecule whose chains keep their positions. */
  ladder?: {
    /** What the soft terms are multiplied by on each rung. */
    softness: number[];
    /** How often, in one chain, a geometry came down from the last rung to the first. */
    roundTrips: number | null;
  };
  warnings: Warning[];
}

export interface FamilyAnalysis {
  /** `summaries` have their R-hats. With no samples yet, its warnings are dropped. */
  findings(books: Books, summaries: Map<string, Summary>): Findings;
  /** Whether a run that was given no limit may stop. It is asked at fixed steps, and never of a shard. */
  isDone?(books: Books): boolean;
}
