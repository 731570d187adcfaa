import { expect } from "vitest";
import { createSampler, mergeCheckpoints, resumeSampler, run, saveCheckpoint } from "../../src/node/index.js";
import { figuresOf } from "./backends.js";

export const CPU = { backend: "cpu" };

/** Each schedule, each adapter and the CPU, once. */
export const SOME_ENGINES = [
  ["llvmpipe, staged", { backend: "webgpu", adapter: "llvmpipe", schedule: "staged" }],
  ["swiftshader, fused", { backend: "webgpu", adapter: "swiftshader", schedule: "fused" }],
  ["cpu", CPU],
];

/** Plans and starts a run, and returns a function that samples it from there on any engine. */
export async function plannedOnce(model, options) {
  const sampler = await createSampler(model, options);
  const checkpoint = await saveCheckpoint(sampler);
  sampler.dispose();
  return async (engine, steps) => {
    const resumed = await resumeSampler(checkpoint, engine);
    await resumed.advance({ steps });
    resumed.dispose();
    return resumed.result();
  };
}

/** Two shards, each stopped, stored and resumed, must merge into the unbroken run. */
export async function expectShardsToMerge(model, options) {
  const common = { ...options, ...CPU, chains: 12, warmup: 10 };
  const shards = [];
  for (const index of [0, 1]) {
    const first = await createSampler(model, { ...common, shard: { index, count: 2 } });
    await first.advance({ steps: 13 });
    const second = await resumeSampler(await saveCheckpoint(first), CPU);
    await second.advance({ steps: 40 });
    shards.push(await saveCheckpoint(second));
  }
  const [merged, whole] = [await mergeCheckpoints(shards), await run(model, { ...common, steps: 40 })];
  const means = ({ observables }) => Object.values(observables).map(({ mean }) => mean);
  expect({ ...figuresOf(merged), observables: means(merged), populations: merged.populations }).toEqual({
    ...figuresOf(whole),
    observables: means(whole),
    populations: whole.populations,
  });
}
