// The generated part of the shaders: a kernel's constants, and its model's own functions.
import { emitWgsl, type TableLayout, wgslFloat } from "../../../expression/emit-wgsl.js";
import * as k from "../../../kernel/formula/kernel.js";
import type { FormulaKernel } from "../../../kernel/formula/kernel.js";
import {
  arrayFunction,
  elements,
  floatArray,
  floatList,
  wholeList,
  wholes,
} from "../../../expression/wgsl-declarations.js";
import { LARGEST_VALUE, UNBORN, UNDEFINED_MARK } from "../../../kernel/record.js";
import { HISTOGRAM_GROUPS } from "../../../kernel/histograms.js";
import { groupCount } from "../../../kernel/formula/moves/proposal.js";

const MOST_HELD_CHANNELS = 24;

export function constantsOf(kernel: FormulaKernel): string {
  const { landscape, rebuild, statistics, proposal } = kernel;
  const { ranges } = landscape;
  const budget = k.randomBudget(kernel, rebuild.normals.length);
  return [
    ...wholes({
      SLOW: ranges.length,
      MEASURED: rebuild.measured.length,
      KEPT: rebuild.kept,
      LEVELS: rebuild.levels.length,
      CHANNELS: statistics.values.length,
      HELD_CHANNELS: Math.min(statistics.values.length, MOST_HELD_CHANNELS),
      OTHER_CHANNELS: Math.max(statistics.values.length - MOST_HELD_CHANNELS, 0),
      GROUPS: groupCount(proposal),
      WINDOW: kernel.window,
      EXTRA_MACRO_STEPS: kernel.macroSteps - 1,
      HEAD_DRAWS: budget.headDraws,
      EXTRA_DRAW_BLOCKS: budget.extraDrawBlocks,
      WINDOW_DRAW: budget.windowDraw,
      NORMAL_BLOCKS: budget.normalBlocks,
      HISTOGRAMS: statistics.cells.length,
      HISTOGRAM_GROUPS,
      HISTOGRAM_COUNTERS: statistics.counters,
      HISTOGRAM_STRIDE: statistics.stride,
    }),
    `const WEIGHT_LACKS_ENERGY = ${rebuild.lacksEnergy};`,
    `const STEERS = ${rebuild.steering !== undefined};`,
    `const UNBORN = ${wgslFloat(UNBORN)};`,
    `const UNDEFINED_MARK = ${wgslFloat(UNDEFINED_MARK)};`,
    `const LARGEST_VALUE = ${wgslFloat(LARGEST_VALUE)};`,
    wholeList("GROUP_OF", proposal.groupOf),
    floatList(
      "PERIOD",
      ranges.map(({ min, max, periodic }) => (periodic ? max - min : 0)),
    ),
    floatList(
      "LOW",
      ranges.map(({ min }) => min + Math.abs(min) * 2 ** -24),
    ),
    floatList(
      "TOP",
      ranges.map(({ min, max }) => max - Math.max(Math.abs(max), max - min) * 2 ** -23),
    ),
    floatArray("Slow", ranges.length),
    floatArray("Measured", rebuild.measured.length),
    floatArray("Carried", landscape.carried.length),
    floatArray("Guide", landscape.guide.length),
    floatArray("Normals", 2 + 6 * budget.normalBlocks),
    `alias Draws = array<Draw, ${2 + 2 * budget.extraDrawBlocks}>;`,
  ].join("\n");
}

export function landscapeFunctions({ landscape }: FormulaKernel, tables: TableLayout): string {
  const { z, defined, carried, guide } = landscape;
  const body = emitWgsl(new Map(elements("z", z)), [defined, ...carried], tables);
  const entries = guide.map((entry) => ("value" in entry ? wgslFloat(entry.value) : `carried[${entry.carried}]`));
  return `
fn landscape_at(z: Slow) -> Landscape {
  ${body.statements}
  let carried = Carried(${carried.map(body.number).join(", ")});
  return Landscape(${body.condition(defined)} & is_finite(carried[0]), carried);
}

fn guide_of(carried: Carried) -> Guide {
  return Guide(${entries.join(", ")});
}`;
}

export function rebuildFunction({ landscape, rebuild }: FormulaKernel, tables: TableLayout): string {
  const { normals, defined, weight, measured } = rebuild;
  const inputs = new Map([...elements("z", landscape.z), ...elements("normals", normals)]);
  const body = emitWgsl(inputs, [weight, defined, ...measured], tables);
  return `
fn rebuild(z: Slow, normals: Normals) -> Candidate {
  ${body.statements}
  return Candidate(${body.condition(defined)}, ${body.number(weight)}, Measured(${measured.map(body.number).join(", ")}));
}`;
}

export function statisticsFunctions({ landscape: { z }, statistics }: FormulaKernel, tables: TableLayout): string {
  const { measured, carried, depth, values, cells } = statistics;
  const inputs = [...elements("z", z), ...elements("measured", measured), ...elements("carried", carried)];
  return [
    arrayFunction(
      "observe(z: Slow, measured: Measured, carried: Carried, depth: f32)",
      [...inputs, [depth, "depth"]],
      values,
      tables,
    ),
    arrayFunction("histogram_cells(z: Slow, measured: Measured)", inputs, cells, tables),
  ].join("\n");
}
