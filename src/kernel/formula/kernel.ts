// A Markov kernel as a backend sees it: a few graphs and a few numbers. No particular model is left in it.
import type { Node } from "../../expression/node.js";
import { type RecordLayout, Z } from "../record.js";
import type { ProposalName } from "./moves/proposals.js";
import { groupCount, type ProposalData } from "./moves/proposal.js";
import type { Steering } from "./moves/steering.js";
import type { LandscapeGraph } from "./landscape.js";
import type { LevelGraph } from "./moves/levels.js";
import { normalBlocks, type RandomBudget } from "./stream.js";

export const MAX_MACRO_STEPS = 1000;

export type Proposal = ProposalData & { kind: ProposalName };

/** The macroscopic chain's numbers, which tuning may change without building a graph again. */
export interface MacroSettings {
  proposal: Proposal;
  /** How many neighbouring groups of variables move at once. */
  window: number;
  macroSteps: number;
}

/** In terms of z and standard normals, or, after steering, of the positions in their place. */
export interface RebuildGraph {
  normals: Node[];
  defined: Node;
  weight: Node;
  /** Whether βĀ is left for the backend to add. It has it at hand, and a table would be costly to read again. */
  lacksEnergy: boolean;
  /** What the statistics need from the fast variables. Never empty, as WGSL has no empty array. */
  measured: Node[];
  /** How many of those, from the first, the next step reads: the levels' weights, or the positions. */
  kept: number;
  levels: LevelGraph[];
  steering?: Steering;
}

export interface StatisticsGraph {
  /** Symbols for a chain's stored values. */
  measured: Node[];
  carried: Node[];
  /** The symbol for how many levels the latest step passed. */
  depth: Node;
  /** The value of each channel, in terms of z and those symbols. */
  values: Node[];
  /** For each histogram, the counter that the state falls in. */
  cells: Node[];
  /** The counters of one group of chains. */
  counters: number;
  /** The steps from one histogram count to the next. */
  stride: number;
}

export interface FormulaKernel extends MacroSettings {
  kind: "formula";
  key: [number, number];
  landscape: LandscapeGraph;
  rebuild: RebuildGraph;
  statistics: StatisticsGraph;
}

/** Where the parts after z begin. */
export interface FormulaLayout extends RecordLayout {
  measured: number;
  carried: number;
}

export function recordLayout({ landscape, rebuild, statistics }: FormulaKernel): FormulaLayout {
  const measured = Z + landscape.z.length;
  const carried = measured + rebuild.measured.length;
  const moments = carried + landscape.carried.length;
  const channels = statistics.values.length;
  return { measured, carried, moments, channels, words: moments + 3 * channels };
}

export function randomBudget(
  { proposal, window }: { proposal: ProposalData; window: number },
  normals: number,
): RandomBudget {
  const headDraws = normals === 0 && proposal.takesSpareDraw ? 2 : 1;
  const draws = proposal.draws + (window < groupCount(proposal) ? 1 : 0);
  return {
    headDraws,
    extraDrawBlocks: Math.ceil(Math.max(0, draws - headDraws) / 2),
    windowDraw: draws - 1,
    normalBlocks: normalBlocks(normals),
  };
}
