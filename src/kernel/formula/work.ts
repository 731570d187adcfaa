// The work of a step, counted and not timed, so that what is decided from it is the same on every machine.
import type { Node } from "../../expression/node.js";
import { cost } from "../../expression/traverse.js";
import { type FormulaKernel, randomBudget } from "./kernel.js";

/** In multiply-adds, with the Box-Muller transforms that follow it. */
const PHILOX_BLOCK = 350;

export interface Work {
  macro: number;
  rebuild: number;
  /** The part of `rebuild` that each level takes. */
  levels: number[];
  statistics: number;
}

const costs = new WeakMap<object, number>();

/** Tuning asks about the same large graphs many times. */
function costOf(owner: object, roots: Node[]): number {
  if (!costs.has(owner)) costs.set(owner, cost(roots));
  return costs.get(owner)!;
}

export function workOf(kernel: FormulaKernel): Work {
  const { landscape, rebuild, statistics, macroSteps } = kernel;
  const { levels, steering } = rebuild;
  const { extraDrawBlocks, normalBlocks } = randomBudget(kernel, rebuild.normals.length);
  const levelWork = levels.map((level) => PHILOX_BLOCK * level.blocks + costOf(level, [level.weight]));
  return {
    levels: levelWork,
    macro:
      macroSteps *
      (PHILOX_BLOCK * (1 + extraDrawBlocks) + costOf(landscape, landscape.carried) + 20 * landscape.z.length),
    rebuild:
      PHILOX_BLOCK * normalBlocks +
      costOf(rebuild.measured, [rebuild.weight, rebuild.defined, ...rebuild.measured]) +
      levelWork.reduce((a, b) => a + b, 0) +
      (steering ? steering.steps * (costOf(steering.pull, steering.pull) + 6 * steering.pull.length + 10) : 0),
    statistics: costOf(statistics, statistics.values) + 8 * statistics.values.length,
  };
}

/** Queueing a chain costs an atomic, and its reconstruction scattered reads, which a small model does not repay. */
export function worthCompacting(kernel: FormulaKernel): boolean {
  return workOf(kernel).rebuild > 3000;
}
