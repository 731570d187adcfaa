// A Markov kernel as a backend sees it: a few graphs and a few numbers. No particular model is left in it.
import type { Node } from "../../expression/node.js";
import type { Range } from "../../model/model.js";
import type { CellTable } from "./cell-law.js";
import { type RecordLayout, Z } from "../record.js";

export const MAX_MACRO_STEPS = 1000;

export type Proposal =
  /** `steps` holds Δt/β for each variable. `correlated` means that σ is a matrix that depends on z. */
  | { kind: "diffusion"; steps: number[]; symmetric: boolean; correlated: boolean }
  | { kind: "independent"; tables: CellTable[] };

/** The macroscopic chain's numbers, which tuning may change without building a graph again. */
export interface MacroSettings {
  proposal: Proposal;
  /** How many neighbouring groups of variables move at once. */
  window: number;
  macroSteps: number;
}

/** In terms of z. */
export interface LandscapeGraph {
  z: Node[];
  ranges: Range[];
  defined: Node;
  /** βĀ, then whatever else a chain keeps for its current z. */
  carried: Node[];
  /** What the proposal reads, each a constant or an index into `carried`. */
  guide: ({ value: number } | { carried: number })[];
}

/** In terms of z and standard normals. */
export interface RebuildGraph {
  normals: Node[];
  defined: Node;
  weight: Node;
  /** Whether βĀ is left for the backend to add. It has it at hand, and a table would be costly to read again. */
  lacksEnergy: boolean;
  /** What the statistics need from the fast variables. Never empty, as WGSL has no empty array. */
  measured: Node[];
}

export interface StatisticsGraph {
  /** Symbols for a chain's stored values. */
  measured: Node[];
  carried: Node[];
  /** The value of each channel, in terms of z and those symbols. */
  values: Node[];
  /** For each histogram, the counter that z falls in. */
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

/** The group of each variable, and how many groups there are. */
export function groupsOf(proposal: Proposal): { groupOf: number[]; groups: number } {
  if (proposal.kind === "diffusion") return { groupOf: proposal.steps.map((_, i) => i), groups: proposal.steps.length };
  const groupOf: number[] = [];
  proposal.tables.forEach(({ axes }, group) => axes.forEach(({ variable }) => (groupOf[variable] = group)));
  return { groupOf, groups: proposal.tables.length };
}

/** How a step spends Philox blocks. shaders/random.wgsl describes the blocks. */
export interface RandomBudget {
  /** The draws that the first block gives the proposal. */
  headDraws: number;
  extraDrawBlocks: number;
  /** The draw that places the window. */
  windowDraw: number;
  normalBlocks: number;
}

export function randomBudget({ proposal, window }: MacroSettings, normals: number): RandomBudget {
  const { groupOf, groups } = groupsOf(proposal);
  const forVariables = proposal.kind === "diffusion" ? Math.ceil(groupOf.length / 2) : groupOf.length;
  // The spare draw has too few bits to pick a cell.
  const headDraws = normals === 0 && proposal.kind === "diffusion" ? 2 : 1;
  const draws = forVariables + (window < groups ? 1 : 0);
  return {
    headDraws,
    extraDrawBlocks: Math.ceil(Math.max(0, draws - headDraws) / 2),
    windowDraw: draws - 1,
    normalBlocks: Math.ceil(Math.max(0, normals - 2) / 6),
  };
}
