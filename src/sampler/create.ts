// From a model and options to a sampler that is ready to advance.
import { openBackend } from "../backend/devices.js";
import { InputError } from "../base/errors.js";
import type { Backend } from "../kernel/backend.js";
import { compileObservables } from "../kernel/channels.js";
import { computeDynamics } from "../planning/learning/effective-dynamics.js";
import { buildModel, sourceOf } from "../input/build.js";
import type { Model } from "../model/model.js";
import { type ModelInput, type ModelSource, placed } from "../input/source.js";
import type { Result } from "../analysis/result.js";
import { Random } from "../base/random.js";
import { tune } from "../planning/tuning/tune.js";
import { Engine } from "./engine.js";
import { Ensemble } from "./ensemble.js";
import { checkLedgerSize, createLedger, type Ledger } from "./ledger.js";
import { checkOptions, type Control, type DeviceOptions, type RunOptions, type SamplerOptions } from "./options.js";
import { outlineRun, type Pause } from "./outline.js";
import { breathe } from "./pace.js";
import type { Outline, Plan } from "./plan.js";
import { Problem } from "./problem.js";
import { checkTargets, Sampler, type SamplerState } from "./sampler.js";
import { settingsOf } from "./settings.js";

/** No chain takes less memory than this. */
const FEWEST_BYTES_PER_CHAIN = 96;

/** Samples a model, and frees all that it allocated. */
export async function run(model: ModelInput, options: RunOptions = {}): Promise<Result> {
  const sampler = await createSampler(model, options);
  try {
    await sampler.advance(options);
    return sampler.result();
  } finally {
    sampler.dispose();
  }
}

/** Checks the input, learns and tunes what is needed, compiles the kernel and starts the chains. */
export async function createSampler(input: ModelInput, options: SamplerOptions = {}): Promise<Sampler> {
  const began = performance.now();
  const pause = pauseOf(options);
  const { model, outline } = await prepare(input, options);
  const slice = sliceOf(outline.settings.chains, options.shard);
  const problem = await atModel(outline.source, async () => new Problem(model, outline));
  return withBackend(options, async (backend, notes) => {
    if (outline.settings.proposal === "effective" && !model.dynamics) {
      const random = new Random(outline.settings.seed, "dynamics");
      outline.dynamics = await computeDynamics(model, problem.reconstruction, outline.spans, backend, random);
    }
    await pause("tuning");
    const plan: Plan = { ...outline, ...(await tune(problem, options.warmup, () => pause("tuning"))) };
    const ledger = createLedger(slice, problem.kernel(plan.proposal), model.slow.length, backend, "staged");
    const ensemble = await startEnsemble(problem, { plan, ledger }, backend, options);
    try {
      await ensemble.giveBirth(() => pause("compiling"));
    } catch (error) {
      ensemble.engine.dispose();
      throw error;
    }
    ledger.seconds.preparation = (performance.now() - began) / 1000;
    return new Sampler(plan, problem, ensemble, notes);
  });
}

/** Goes on from a state, which it takes over, on any backend. */
export async function restoreSampler(
  { plan, ledger }: SamplerState,
  options: DeviceOptions & Control = {},
): Promise<Sampler> {
  checkOptions(options);
  const problem = await problemOf(plan);
  return withBackend(options, async (backend, notes) => {
    if (!(ledger.records instanceof backend.RecordArray))
      ledger.records = new backend.RecordArray(ledger.records as ArrayLike<number>);
    const ensemble = await startEnsemble(problem, { plan, ledger }, backend, {
      ...options,
      schedule: options.schedule ?? ledger.schedule,
    });
    return new Sampler(plan, problem, ensemble, notes);
  });
}

export async function problemOf(outline: Outline): Promise<Problem> {
  return new Problem(await buildModel(outline.source, outline.settings), outline);
}

/** All that comes before a device is needed. Bad input is refused before any learning. */
export async function prepare(input: ModelInput, options: RunOptions): Promise<{ model: Model; outline: Outline }> {
  checkOptions(options);
  options.signal?.throwIfAborted();
  const source = await sourceOf(input);
  return atModel(source, async () => {
    const model = await buildModel(source, { ...options, set: options.set ?? {} });
    const settings = settingsOf(model, options);
    checkLedgerSize(sliceOf(settings.chains, options.shard).chains, FEWEST_BYTES_PER_CHAIN);
    checkTargets(options.until, [...compileObservables(model, model.scope, settings.observe).keys()]);
    return { model, outline: await outlineRun(source, model, settings, options, pauseOf(options)) };
  });
}

/** Gives a fault in the model its file and line. */
async function atModel<T>(source: ModelSource, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError) || source.kind !== "description") throw error;
    const section = error.place.key?.split(".")[0];
    throw section !== undefined && section in source.description ? placed(error, source) : error;
  }
}

function pauseOf({ signal, onProgress }: Control): Pause {
  return async (phase) => {
    await onProgress?.({ phase, steps: 0, totalSteps: null, secondsLeft: null });
    await breathe();
    signal?.throwIfAborted();
  };
}

function sliceOf(
  ensemble: number,
  { index, count } = { index: 0, count: 1 },
): Pick<Ledger, "firstChain" | "chains" | "ensemble"> {
  if (count > ensemble)
    throw new InputError(`${ensemble} chains cannot fill ${count} shards. Use fewer shards.`, { key: "shard" });
  const boundary = (shard: number): number => Number((BigInt(ensemble) * BigInt(shard)) / BigInt(count));
  return { firstChain: boundary(index), chains: boundary(index + 1) - boundary(index), ensemble };
}

async function withBackend(
  options: DeviceOptions,
  work: (backend: Backend, notes: string[]) => Promise<Sampler>,
): Promise<Sampler> {
  const { backend, notes } = await openBackend(options);
  try {
    return await work(backend, notes);
  } catch (error) {
    backend.dispose();
    throw error;
  }
}

async function startEnsemble(
  problem: Problem,
  { plan, ledger }: SamplerState,
  backend: Backend,
  options: DeviceOptions & Control,
): Promise<Ensemble> {
  await pauseOf(options)("compiling");
  const { compact, timePasses, adapter, device } = options;
  // MALA has no reconstruction, and so no stages.
  const schedule = problem.isMala ? "fused" : (options.schedule ?? "staged");
  const kernel = problem.kernel(plan.proposal);
  const reopen = device
    ? undefined
    : async (): Promise<Backend> => (await openBackend({ backend: "webgpu", adapter })).backend;
  const engine = await Engine.start(backend, kernel, { chains: ledger.chains, schedule, compact, timePasses }, reopen);
  Object.assign(ledger, { device: backend.device, schedule });
  return new Ensemble(problem, kernel, ledger, engine);
}
