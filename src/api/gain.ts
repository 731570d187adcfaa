// Whether mM-MCMC pays for a model: both methods run for the same chains and steps, and are compared.
import { InputError } from "../base/errors.js";
import { cost } from "../expression/traverse.js";
import { buildModel, sourceOf } from "../input/build.js";
import type { ModelInput } from "../input/source.js";
import { checkOptions, type SamplerOptions } from "./options.js";
import type { Control } from "../sampler/control.js";
import type { DeviceOptions } from "../backend/devices.js";
import { freshSeed, type KernelOptions } from "../planning/options.js";
import { compare, type Gain } from "../analysis/gain/compare.js";
import { onOneDevice, race } from "./timing/race.js";
import { Sampler } from "../sampler/sampler.js";

/** Those of a run, for mM-MCMC. Here `chains` is 1,024 by default, and `schedule` is `"fused"`, as MALA's always is. */
export interface GainOptions extends Omit<KernelOptions, "method">, Omit<DeviceOptions, "timePasses">, Control {
  /** For each chain of each method. By default 200,000, and fewer for a costlier model. */
  steps?: number;
  /** MALA's step. By default it is tuned. */
  malaDt?: number;
}

/** Gives a variance gain to about ±12%. */
const DEFAULT_CHAINS = 1024;
const DEFAULT_LENGTHS = [200_000, 100_000, 50_000, 20_000, 10_000, 5000, 2000, 1000];
/** In multiply-adds, for one MALA chain. A step costs the potential, twice that for its gradient, and the normals. */
const DEFAULT_WORK = 1.5e8;
const COORDINATE_WORK = 100;
/** A steered chain may cost this many times as much. */
const STEERING_SHARE = 4;
const RUN_ONLY = ["method", "until", "time", "draws", "shard", "timePasses"] as const;

/** Measures the paper's efficiency gain of mM-MCMC over MALA, for the mean and the variance of every observable. */
export async function gain(model: ModelInput, { malaDt, ...options }: GainOptions = {}): Promise<Gain> {
  checkGainOptions(options, malaDt);
  const { steps, signal, onProgress, chains = DEFAULT_CHAINS, seed = freshSeed(), ...rest } = options;
  const source = await sourceOf(model);
  const defaultSteps = async ([mm]: Sampler[]): Promise<number> => {
    const { potential, coordinates } = (await buildModel(source, { ...options, set: options.set ?? {} })).cartesian();
    const { plan, work } = mm.state().planned;
    const steered = plan.proposal.steering ? work / STEERING_SHARE : 0;
    const affordable = DEFAULT_WORK / Math.max(steered, 3 * cost([potential]) + COORDINATE_WORK * coordinates.length);
    return DEFAULT_LENGTHS.find((length) => length <= affordable) ?? DEFAULT_LENGTHS.at(-1)!;
  };
  return onOneDevice(options, async (shared) => {
    const mm: SamplerOptions = { ...rest, ...shared, chains, seed, kernel: options.kernel ?? "direct" };
    const mala: SamplerOptions = {
      ...mm,
      method: "mala",
      kernel: undefined,
      dt: malaDt,
      proposal: undefined,
      macroSteps: undefined,
      steeringSteps: undefined,
      reconstructionVariance: undefined,
      // The intervals take the two ensembles to be independent.
      seed: `${seed}/mala`,
    };
    const [mmRun, malaRun] = await race(source, [mm, mala], steps ?? defaultSteps, { signal, onProgress });
    return compare(mmRun, malaRun);
  });
}

function checkGainOptions(options: SamplerOptions, malaDt: number | undefined): void {
  checkOptions(options);
  const key = RUN_ONLY.find((name) => (options as Record<string, unknown>)[name] !== undefined);
  if (key) throw new InputError("a gain compares two whole runs of the same length. Leave it out.", { key });
  if (malaDt !== undefined && !(Number.isFinite(malaDt) && malaDt > 0))
    throw new InputError(`expected a positive number, but found ${malaDt}.`, { key: "malaDt" });
}
