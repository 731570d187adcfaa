// How much a dispatch may hold and do.
import { InputError } from "../../../base/errors.js";
import { loopIterations } from "../../../expression/traverse.js";
import type { DeviceInfo, RunnerOptions } from "../../../kernel/backend.js";
import { type FormulaKernel, randomBudget, recordLayout } from "../../../kernel/formula/kernel.js";
import { workOf, worthCompacting } from "../../../kernel/formula/work.js";
import { LOOP_BUDGET, mayBeLlvmpipe, type Sizing } from "../program.js";

/** A plane of the staged schedule has room for up to this many more chains than its wave. */
export const PLANE_PADDING = 32;
const LONGEST_TRACE = 64;
/** The planes of shaders/staged/buffers.wgsl that come before the kept values and the trace. */
const FIRST_PLANES = 4;
const LARGEST_BUFFER = 64 * 2 ** 20;

export function sizeFor(
  kernel: FormulaKernel,
  options: RunnerOptions,
  limits: GPUSupportedLimits,
  device: DeviceInfo,
): Sizing {
  const { schedule, chains, compact = worthCompacting(kernel) } = options;
  const work = workOf(kernel);
  const workgroup = Math.min(limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX, 128);
  const stepsPerSecond = (device.software ? 1e9 : 2e10) / (work.macro + work.rebuild + work.statistics);
  const bytes = Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize, LARGEST_BUFFER);
  const { kept, levels, steering } = kernel.rebuild;
  const stepPlanes = FIRST_PLANES + kept;
  const slotPlanes = 1 + kernel.landscape.z.length + kernel.rebuild.measured.length;
  const largestWave = Math.floor(
    Math.min(
      device.software && mayBeLlvmpipe(device) ? 2 ** 16 : 2 ** 19,
      bytes / (4 * recordLayout(kernel).words),
      bytes / (4 * (stepPlanes + 8 * slotPlanes)),
      // A single step of a wave must stay far below the operating system's time-out.
      Math.max(4 * workgroup, stepsPerSecond / 4),
      limits.maxComputeWorkgroupsPerDimension * workgroup,
    ),
  );
  const waveSize = Math.ceil(chains / Math.ceil(chains / largestWave));

  const { landscape, rebuild, statistics, macroSteps } = kernel;
  const budget = randomBudget(kernel, rebuild.normals.length);
  // Drivers copy arrays in loops of their own, hence the words.
  const iterations =
    (macroSteps + 1) * (loopIterations(landscape.carried) + budget.extraDrawBlocks + 2) +
    loopIterations([rebuild.weight, ...rebuild.measured, ...statistics.values, ...statistics.cells]) +
    levels.reduce((total, { blocks }) => total + blocks + 2, 0) +
    2 * (steering?.steps ?? 0) +
    budget.normalBlocks +
    recordLayout(kernel).words;
  const mostIterations = mayBeLlvmpipe(device) ? LOOP_BUDGET : 2 ** 31;
  if (iterations > mostIterations) {
    const reason = `a step loops ${iterations} times, and llvmpipe's limit is ${LOOP_BUDGET}. Take fewer macro steps, or use the cpu backend.`;
    throw new InputError(reason);
  }
  const planeSize = waveSize + PLANE_PADDING;
  const slots = Math.min(LONGEST_TRACE, Math.floor((bytes / (4 * planeSize) - stepPlanes) / slotPlanes) - 1);
  const burst = Math.min(Math.floor(mostIterations / iterations), schedule === "staged" ? slots : Infinity);
  const planeWords = planeSize * (stepPlanes + (Math.min(burst, slots) + 1) * slotPlanes);
  return {
    schedule,
    workgroup,
    // The levels hand their survivors on through queues.
    compact: (compact || levels.length > 0) && schedule === "staged",
    waveSize,
    burst,
    planeWords,
    queues: 1 + levels.length,
    stepsPerSecond,
  };
}
