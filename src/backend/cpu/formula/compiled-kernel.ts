// A kernel with its graphs turned into JavaScript.
import { emitJs, type Evaluator, instantiate, type JsProgram } from "../../../expression/emit-js.js";
import {
  type FormulaKernel,
  type FormulaLayout,
  type MacroSettings,
  randomBudget,
  recordLayout,
} from "../../../kernel/formula/kernel.js";
import type { LandscapeGraph } from "../../../kernel/formula/landscape.js";
import type { RandomBudget } from "../../../kernel/formula/stream.js";
import type { SteeringSettings } from "../../../kernel/formula/moves/steering.js";

/** Plain data, so that a worker thread can be sent it. */
export interface CompiledKernel extends MacroSettings, Pick<LandscapeGraph, "ranges" | "guide"> {
  kind: "formula";
  chainsPerThread: number;
  key: [number, number];
  budget: RandomBudget;
  layout: FormulaLayout;
  counters: number;
  stride: number;
  histograms: number;
  lacksEnergy: boolean;
  /** z → the carried values, and whether they are defined. */
  landscape: JsProgram;
  /** z and the normals → the weight, whether it is defined, and the measured values. */
  rebuild: JsProgram;
  kept: number;
  /** z and a level's normals → its weight, and whether that is defined. */
  levels: { program: JsProgram; blocks: number }[];
  /** z and the positions → the forces, and whether they are defined. */
  steering?: SteeringSettings & { pull: JsProgram };
  /** z, the measured and the carried values, and the levels passed → the channels. */
  observe: JsProgram;
  /** z and the measured values → the histograms' counters. */
  cells: JsProgram;
}

// Tuning tries many kernels that share a graph, and V8 should optimise that graph's code once.
const programs = new WeakMap<object, JsProgram>();
const evaluators = new WeakMap<JsProgram, Evaluator>();

function programOf(owner: object, ...graph: Parameters<typeof emitJs>): JsProgram {
  if (!programs.has(owner)) programs.set(owner, emitJs(...graph));
  return programs.get(owner)!;
}

export function evaluatorOf(program: JsProgram): Evaluator {
  if (!evaluators.has(program)) evaluators.set(program, instantiate(program));
  return evaluators.get(program)!;
}

export function compileKernel(kernel: FormulaKernel): CompiledKernel {
  const { key, proposal, window, macroSteps, landscape, rebuild, statistics } = kernel;
  const { z, ranges, guide } = landscape;
  const { levels, steering, normals, kept } = rebuild;
  return {
    kind: "formula",
    chainsPerThread: 32,
    key,
    proposal,
    window,
    macroSteps,
    ranges,
    guide,
    budget: randomBudget(kernel, rebuild.normals.length),
    layout: recordLayout(kernel),
    lacksEnergy: rebuild.lacksEnergy,
    counters: statistics.counters,
    stride: statistics.stride,
    histograms: statistics.cells.length,
    landscape: programOf(landscape, z, [...landscape.carried, landscape.defined]),
    rebuild: programOf(
      rebuild.measured,
      [...z, ...rebuild.normals],
      [rebuild.weight, rebuild.defined, ...rebuild.measured],
    ),
    kept,
    levels: levels.map((level) => ({
      blocks: level.blocks,
      program: programOf(level, [...z, ...normals], [level.weight, level.defined]),
    })),
    steering: steering && {
      steps: steering.steps,
      step: steering.step,
      scales: steering.scales,
      pull: programOf(steering.pull, [...z, ...steering.positions], steering.pull),
    },
    observe: programOf(
      statistics,
      [...z, ...statistics.measured, ...statistics.carried, statistics.depth],
      statistics.values,
    ),
    cells: programOf(statistics.cells, [...z, ...statistics.measured], statistics.cells),
  };
}
