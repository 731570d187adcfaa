import { describe, expect, test } from "vitest";
import { createSampler, InputError, openDevice, run, RunError } from "../../src/node/index.js";
import { restoreSampler } from "../../src/api/run.js";
import { ENGINES, FAST, figuresOf } from "../support/backends.js";

const FIXED = { seed: "same", proposal: "langevin", dt: 0.01, warmup: 20 };

async function chainsOf(options, model = "three-atom") {
  const sampler = await createSampler(model, options);
  await sampler.advance(options).finally(() => sampler.dispose());
  return sampler.chainStatistics();
}

describe.each(ENGINES)("on %s", (_, engine) => {
  test("the same seed gives the same result, and another seed another", async () => {
    const options = { ...engine, chains: 200, steps: 100 };
    const first = await run("three-atom", { ...options, seed: "θ" });
    expect(figuresOf(await run("three-atom", { ...options, seed: "θ" }))).toEqual(figuresOf(first));
    // These two letters have the same low byte.
    expect((await run("three-atom", { ...options, seed: "¸" })).observables).not.toEqual(first.observables);
  });

  test("a chain's path does not depend on the chains beside it", async () => {
    const [few, many] = [
      await chainsOf({ ...FIXED, ...engine, chains: 5, steps: 200 }),
      await chainsOf({ ...FIXED, ...engine, chains: 700, steps: 200 }),
    ];
    expect(many.observables.get("theta").mean.slice(0, 5)).toEqual(few.observables.get("theta").mean);
    expect(many.microAccepted.slice(0, 5)).toEqual(few.microAccepted);
  });

  test("a run in pieces equals the run in one", async () => {
    const options = { ...FIXED, ...engine, chains: 64 };
    const sampler = await createSampler("three-atom", options);
    for (const steps of [1, 37, 1999, 2000, 2500]) await sampler.advance({ steps });
    sampler.dispose();
    expect(figuresOf(sampler.result())).toEqual(figuresOf(await run("three-atom", { ...options, steps: 2500 })));
  });

  test.each([
    ["three-atom", FIXED],
    ["butane", { seed: 1, warmup: 5, macroSteps: 2 }],
  ])("the chains of %s follow the float64 reference", async (model, settings) => {
    const options = { ...settings, chains: 256, steps: 20 };
    const [ours, reference] = [
      await chainsOf({ ...options, ...engine, compact: true }, model),
      await chainsOf({ ...options, backend: "cpu" }, model),
    ];
    const [a, b] = [ours, reference].map(({ observables }) => observables.get("bond").mean);
    // Rounding turns a test the other way now and then, and that chain goes its own way.
    expect(a.filter((mean, chain) => Math.abs(mean - b[chain]) < 1e-6).length).toBeGreaterThan(250);
  });
});

test("the sums are those of the draws", async () => {
  const draws = [];
  const options = {
    ...FIXED,
    ...FAST,
    chains: 3,
    steps: 2100,
    draws: { chains: 3, every: 1, onDraws: (batch) => draws.push(...batch) },
  };
  const { observables, microAccepted } = await chainsOf(options);
  expect(draws.map(({ step }) => step)).toEqual(Array.from({ length: 2100 }, (_, i) => i + 1));
  for (const name of ["theta", "bond"]) {
    const path = draws.map(({ values }) => values.get(name)[2]);
    const mean = path.reduce((a, b) => a + b) / path.length;
    expect(observables.get(name).mean[2]).toBeCloseTo(mean, 5);
    expect(
      observables.get(name).variance[2] / (path.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (path.length - 1)),
    ).toBeCloseTo(1, 4);
    // The first draw may or may not be a move.
    expect([0, 1]).toContain(microAccepted[2] - path.filter((x, i) => i > 0 && x !== path[i - 1]).length);
  }
});

test("the random stream goes on past 2³² steps, in step with the reference", async () => {
  const after = async (engine, warmed) => {
    const fresh = await createSampler("three-atom", { ...FIXED, backend: "cpu", chains: 64, warmup: warmed });
    const state = fresh.state();
    state.ledger.warmed = warmed;
    const sampler = await restoreSampler(state, engine);
    await sampler.advance({ steps: 40 }).finally(() => [sampler, fresh].forEach((one) => one.dispose()));
    return sampler.result().observables.bond.mean;
  };
  const reference = await after({ backend: "cpu" }, 2 ** 32 - 270);
  for (const schedule of ["staged", "fused"])
    expect(await after({ ...FAST, schedule }, 2 ** 32 - 270)).toBeCloseTo(reference, 7);
  expect(await after(FAST, 2 ** 33 - 270)).not.toBeCloseTo(reference, 7);
});

test("a fresh seed is reported, and repeats the run", async () => {
  const options = { backend: "cpu", chains: 16, steps: 20 };
  const [first, second] = [await run("three-atom", options), await run("three-atom", options)];
  expect(first.seed).not.toBe(second.seed);
  expect((await run("three-atom", { ...options, seed: first.seed })).observables).toEqual(first.observables);
});

test("progress is reported, and an abort rejects with its reason", async () => {
  const controller = new AbortController();
  const phases = new Set();
  const onProgress = ({ phase, steps }) => (
    phases.add(phase),
    phase === "sampling" && steps > 300 && controller.abort("enough")
  );
  await expect(
    run("three-atom", { ...FAST, chains: 64, steps: 1e12, signal: controller.signal, onProgress }),
  ).rejects.toBe("enough");
  expect([...phases]).toEqual(["tuning", "compiling", "warm-up", "sampling"]);
});

describe("with the caller's device", () => {
  /** Runs with some of the device's methods wrapped. */
  async function runOn(wrap, options = {}) {
    const { device, dispose } = await openDevice({ adapter: "llvmpipe" });
    const replace = (owner, name, wrapper) => {
      const original = owner[name].bind(owner);
      Object.defineProperty(owner, name, { value: (...args) => wrapper(original, ...args) });
    };
    wrap(device, replace);
    try {
      await run("three-atom", { ...FIXED, chains: 64, steps: 50, device, ...options });
      return await run("three-atom", { ...FIXED, chains: 64, steps: 50, device, ...options });
    } finally {
      dispose();
    }
  }
  const editShaders = (from, to) => (device, replace) =>
    replace(device, "createShaderModule", (create, module) =>
      create({ ...module, code: module.code.replace(from, to) }),
    );

  test("the device is left alive, and every buffer is freed", async () => {
    const alive = new Set();
    let made = 0;
    const result = await runOn((device, replace) =>
      replace(device, "createBuffer", (create, descriptor) => {
        const buffer = create(descriptor);
        made++;
        alive.add(buffer);
        replace(buffer, "destroy", (destroy) => (alive.delete(buffer), destroy()));
        return buffer;
      }),
    );
    expect(result.device.name).toBe("llvmpipe");
    expect([made > 0, alive.size]).toEqual([true, 0]);
  });

  test("a staged step is the four passes, in order", async () => {
    const labels = [];
    await runOn((device, replace) =>
      replace(device, "createCommandEncoder", (create) => {
        const encoder = create();
        replace(encoder, "beginComputePass", (begin, descriptor) => {
          const pass = begin(descriptor);
          replace(pass, "setPipeline", (set, pipeline) => (labels.push(pipeline.label), set(pipeline)));
          return pass;
        });
        return encoder;
      }),
    );
    expect(labels.filter((label) => label !== "tally").join(" ")).toBe(
      "philox macro reconstruction micro ".repeat(2 * (1 + 20 + 50)).trim(),
    );
  });

  test.each([
    ["a shader that does not compile", editShaders("fn philox(", "fn fhilox("), {}, /GPU reported an error.*philox/s],
    [
      "a validation error",
      (device, replace) => replace(device, "createBuffer", (create, buffer) => create({ ...buffer, size: 4 })),
      {},
      /GPU reported an error/,
    ],
    [
      "a loop that is cut short",
      editShaders("while (done < job.steps)", "if (done < job.steps)"),
      { schedule: "fused" },
      /did not finish/,
    ],
    ["a pass that did not run", editShaders("planes[at] = flags", "_ = flags"), {}, /did not finish/],
    [
      "a queued chain that was not rebuilt",
      editShaders("id.x >= count", "id.x + 1u >= count"),
      { compact: true },
      /did not finish/,
    ],
  ])("%s is a failure, never a result", async (_, wrap, options, message) => {
    const failure = await runOn(wrap, options).catch((error) => error);
    expect(failure).toBeInstanceOf(RunError);
    expect(failure.message).toMatch(message);
  });
});

test.each([
  [{ chain: 10 }, /chain: unknown key. Did you mean "chains"/],
  [{ chains: 0 }, /chains: expected a whole number from 1/],
  [{ chains: 2 ** 31 }, /one process is limited/],
  [{ steps: 1.5 }, /steps: expected a whole number/],
  [{ dt: NaN }, /dt: expected a positive number, but found NaN/],
  [{ proposal: "langevine" }, /Did you mean "langevin"/],
  [{ set: { epsilo: 1 } }, /no parameter "epsilo". Did you mean "epsilon"/],
  [{ set: { beta: -1 } }, /set.beta: it is -1/],
  [{ start: { theta: 4 } }, /start.theta: 4 is outside the range/],
  [{ start: { r: 1 } }, /"r" is not a slow variable/],
  [{ observe: { x: "thetta" } }, /observe.x: unknown name "thetta". Did you mean "theta"/],
  [{ freeEnergy: "r^2" }, /depends on "r"/],
  [{ freeEnergy: "log(theta - 1)" }, /undefined at theta = .*never be proposed/],
  [{ until: { tehta: 1 } }, /no observable "tehta"/],
  [{ temperature: 300 }, /no unit of energy/],
  [{ adapter: "voodoo" }, /no adapter's name contains "voodoo". Choose from: .*llvmpipe/],
])("%j is refused", async (options, message) => {
  const failure = await run("three-atom", options).catch((error) => error);
  expect(failure).toBeInstanceOf(InputError);
  expect(failure.message).toMatch(message);
});
