// Times one model with one set of options.
import type { DeviceInfo } from "../../kernel/backend.js";
import type { ModelSource } from "../../input/source.js";
import { createBareSampler } from "../run.js";
import type { SamplerOptions } from "../options.js";

export interface Speed {
  device: DeviceInfo;
  preparationSeconds: number;
  steps: number;
  stepsPerSecond: number;
}

/** A sampler's first steps are slow, until it has found the device's pace. */
const SETTLING_STEPS = 16;
/** With fewer, a large ensemble would show only the cost of reading it back. */
const FEWEST_STEPS = 64;
/** Only the first 2,048 passes of a job are timed, and these steps have fewer. */
const MOST_TIMED_STEPS = 100;

export async function measureSpeed(source: ModelSource, options: SamplerOptions, seconds: number): Promise<Speed> {
  const { signal } = options;
  const began = performance.now();
  const sampler = await createBareSampler(source, options);
  try {
    const preparationSeconds = (performance.now() - began) / 1000;
    const secondsFor = async (steps: number): Promise<number> => {
      const start = performance.now();
      await sampler.advance({ steps: sampler.steps + steps, signal });
      return (performance.now() - start) / 1000;
    };
    let steps = SETTLING_STEPS;
    let elapsed = await secondsFor(steps);
    do {
      // Aim a little past the time, and trust a short stretch only so far.
      steps = Math.max(FEWEST_STEPS, Math.ceil(steps * Math.min(1.3 * (seconds / elapsed), 32)));
      elapsed = await secondsFor(steps);
    } while (elapsed < 0.7 * seconds);
    return { device: sampler.device, preparationSeconds, steps, stepsPerSecond: (options.chains! * steps) / elapsed };
  } finally {
    sampler.dispose();
  }
}

/** The seconds of each pass in one step. Timing them slows a run, so they get a run of their own. */
export async function measurePasses(
  source: ModelSource,
  options: SamplerOptions,
  affordableSteps: number,
): Promise<Record<string, number>> {
  const steps = Math.min(affordableSteps, MOST_TIMED_STEPS);
  const sampler = await createBareSampler(source, { ...options, timePasses: true });
  try {
    const before = sampler.result().timing.passSeconds!;
    await sampler.advance({ steps, signal: options.signal });
    const after = Object.entries(sampler.result().timing.passSeconds!);
    return Object.fromEntries(after.map(([pass, seconds]) => [pass, (seconds - (before[pass] ?? 0)) / steps]));
  } finally {
    sampler.dispose();
  }
}
