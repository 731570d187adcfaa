// How many threads try a geometry, and how many chains a dispatch may hold.
import { InputError } from "../../../base/errors.js";
import type { DeviceInfo, RunnerOptions } from "../../../kernel/backend.js";
import { layoutOf, type MoleculeKernel } from "../../../kernel/molecule/kernel.js";
import { moveNamed, workOf } from "../../../kernel/molecule/moves.js";
import type { Round } from "../../../kernel/molecule/round.js";
import { loopIterationsOf } from "../force-field.js";
import { LOOP_BUDGET, mayBeLlvmpipe, type Sizing } from "../program.js";

/** Molecules of one class share their shaders. */
const CLASSES = [
  { atoms: 32, capacity: 64, workgroup: 32 },
  { atoms: 64, capacity: 64, workgroup: 64 },
  { atoms: 128, capacity: 128, workgroup: 128 },
  { atoms: 256, capacity: 256, workgroup: 128 },
];
const LARGEST_BUFFER = 64 * 2 ** 20;
/** The words of `struct Handover` before its positions. */
const HANDOVER_WORDS = 16;
/** Of one macro step, and of what else a move does beside an evaluation. */
const OTHER_ITERATIONS = 24;

export function sizeFor(
  kernel: MoleculeKernel,
  { chains, schedule: wanted }: RunnerOptions,
  limits: GPUSupportedLimits,
  device: DeviceInfo,
): Sizing & { capacity: number } {
  const { round } = kernel;
  const { capacity, workgroup } = CLASSES.find(({ atoms }) => round.anatomy.atomCount <= atoms)!;
  const budget = mayBeLlvmpipe(device) ? LOOP_BUDGET : Infinity;
  const iterations = iterationsOf(round, workgroup);
  if (Math.max(...iterations) > budget) {
    const reason = `a move loops ${Math.max(...iterations)} times, and llvmpipe's limit is ${budget}.`;
    throw new InputError(`${reason} Take fewer macro steps, or leave the backend and the adapter out.`);
  }
  const schedule = iterations.reduce((a, b) => a + b) > budget ? "staged" : wanted;

  const stepsPerSecond = (device.software ? 2e8 : 2e10) / workOf(round, round);
  const handoverWords = round.ladder.length * (HANDOVER_WORDS + 4 * capacity);
  const bytes = Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize, LARGEST_BUFFER);
  const largestWave = Math.floor(
    Math.min(
      bytes / (4 * Math.max(layoutOf(kernel).words, handoverWords)),
      limits.maxComputeWorkgroupsPerDimension / round.ladder.length,
      // A single step of a wave must stay far below the operating system's time-out.
      Math.max(16, stepsPerSecond / 2),
    ),
  );
  const waveSize = Math.ceil(chains / Math.ceil(chains / largestWave));
  const planeWords = waveSize * handoverWords;
  return { capacity, workgroup, schedule, compact: false, waveSize, burst: 1, planeWords, stepsPerSecond };
}

/** The loop iterations of one thread in each attempt, on the last rung, which works hardest. */
function iterationsOf(round: Round, workgroup: number): number[] {
  const { vacuum, solvent } = loopIterationsOf(round.field, workgroup);
  return round.moves.flatMap((settings) => {
    const { solvent: wet = 0, ...dry } = moveNamed(settings.name).evaluations(
      settings,
      round.ladder,
      round.ladder.length - 1,
    );
    const evaluations = Object.values(dry).reduce((a, b) => a + b);
    const own = evaluations * (vacuum + OTHER_ITERATIONS) + Math.ceil(wet) * solvent;
    return Array<number>(settings.attempts).fill(own + OTHER_ITERATIONS * round.macroSteps + workgroup);
  });
}
