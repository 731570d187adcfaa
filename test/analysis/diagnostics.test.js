import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { run } from "../../src/node/index.js";
import { findBasins } from "../../src/analysis/statistics/basins.js";
import { BACKENDS, codesOf, FAST } from "../support/backends.js";
import { expectAgreement } from "../support/statistics.js";

const OPTIONS = { seed: "diagnostics", ...FAST, chains: 1024, steps: 500 };
const LANGEVIN = { ...OPTIONS, proposal: "langevin", dt: 0.01 };
const FROM_ONE_WELL = { ...LANGEVIN, start: { theta: 1.2 }, warmup: 0, steps: 2000 };
const { cases } = JSON.parse(readFileSync("test/fixtures/r-hat.json", "utf8"));

test.each(cases)("R-hat is that of R's posterior on the same draws (%#)", async ({ options, rHat }) => {
  const { observables } = await run("three-atom", options);
  for (const [name, value] of Object.entries(rHat)) expect(observables[name].rHat).toBeCloseTo(value, 9);
});

describe("many short chains", () => {
  test("have no warning after a long warm-up, although split R-hat is high", async () => {
    const result = await run("three-atom", { ...LANGEVIN, chains: 4096, steps: 100 });
    expect(result.observables.theta.rHat).toBeGreaterThan(1.2);
    expect(result.observables.theta.nestedRHat).toBeLessThan(1.01);
    expect(result.warnings).toEqual([]);
  });

  test("have not mixed without one", async () => {
    expect(codesOf(await run("three-atom", { ...LANGEVIN, chains: 4096, steps: 100, warmup: 0 }))).toEqual([
      "not-mixed",
    ]);
  });
});

const harmonic = (extra) => ({ slow: { z: {} }, potential: "z^2 / 2", freeEnergy: "z^2 / 2", ...extra });

test.each([
  // The start shifts the first half by 0.022. That is 8 standard errors with 4,096 chains, and 3 with 512.
  ["drift", "three-atom", { ...FROM_ONE_WELL, chains: 4096 }, /halves of the run disagree in theta/],
  ["drift", "three-atom", { ...FROM_ONE_WELL, chains: 512 }, /theta \([\d.]+ standard errors/],
  ["not-mixed", "three-atom", { ...LANGEVIN, chains: 8, steps: 200 }, /theta \(R-hat/],
  [
    "missed-basin",
    "three-atom",
    { freeEnergy: "200 * (theta - 1.2)^2" },
    /theta ≈ 1.9\d \(the potential gives it (49|50|51)%/,
  ],
  ["stuck-chains", "three-atom", { ...LANGEVIN, start: { theta: 0.1 }, warmup: 0 }, /No chain moved/],
  [
    "stuck-chains",
    harmonic({ fast: { x: { mean: 0, sd: 0.35 } }, potential: "(z^2 + x^2) / 2" }),
    { warmup: 2000 },
    /chains have not moved/,
  ],
  ["low-macro-acceptance", "three-atom", { proposal: "brownian", dt: 1000 }, /macroscopic proposals/],
  ["low-micro-acceptance", "three-atom", { reconstructionVariance: 400 }, /reconstructions/],
  ["range-cutoff", harmonic({ slow: { z: { min: -2 } } }), {}, /z is still high at its bound -2/],
  [
    "range-cutoff",
    harmonic({ fast: { x: { mean: 0, sd: 1, max: 2 } }, potential: "(z^2 + x^2) / 2" }),
    {},
    /2.\d% of the reconstructions/,
  ],
  [
    "precision",
    harmonic({ slow: { z: { min: 999.9, max: 1000.1 } }, potential: "1e7 * (z - 1000)^2", freeEnergy: undefined }),
    {},
    /last digits/,
  ],
  [
    "precision",
    harmonic({ fast: { x: { mean: 0, sd: 1 } }, potential: "z^2 / 2 + ((x + 3000)^2 - 6000 * x) / 2" }),
    {},
    /log weights are off/,
  ],
  [
    "precision",
    harmonic({ potential: "((z + 3000)^2 - 6000 * z) / 2", freeEnergy: "energy" }),
    {},
    /log weights are off/,
  ],
  ["precision", harmonic({ observables: { lost: "sqrt(z^2 + 1e8) - 1e4" } }), {}, /lost is off/],
  ["precision", harmonic({ observables: { capped: "sqrt(log(exp(100 * z) + z^2 + 1))" } }), {}, /capped is off/],
  ["precision", harmonic({ observables: { lost: "log(1 + 1e-9 * z^2)" } }), {}, /lost is off/],
  ["precision", harmonic({ potential: "-log(exp(-85 - z^2) * (2 + cos(z)))", freeEnergy: "energy" }), {}, /underflow/],
  ["target-not-reached", "three-atom", { until: { theta: 1e-9 } }, /theta \(0.000\d+, not 1e-9\)/],
])("%s says what was seen (%#)", async (code, model, options, message) => {
  const { warnings } = await run(model, { ...OPTIONS, ...options });
  expect(warnings).toContainEqual({ code, message: expect.stringMatching(message) });
  expect(readFileSync("docs/diagnostics.md", "utf8")).toContain(`\`${code}\``);
});

test("a density that a Jacobian takes to 0 at a bound is not cut off", async () => {
  const model = { slow: { a: { min: 0, max: "pi" } }, potential: "-log(sin(a))" };
  expect((await run(model, { ...OPTIONS, chains: 8192 })).warnings).toEqual([]);
});

test("basins are split at barriers, and joined across a seam", () => {
  const peaks = (mass, periodic) =>
    findBasins(mass, periodic)
      .map(([peak]) => peak)
      .sort();
  expect(peaks([9, 1, 0.1, 2, 1.9, 2.1, 0.1, 8], false)).toEqual([0, 5, 7]);
  expect(peaks([9, 1, 0.1, 2, 1.9, 2.1, 0.1, 8], true)).toEqual([0, 5]);
});

describe.each(BACKENDS)("on %s a figure that is undefined is null, with a reason", (_, backend) => {
  async function runSmall(options) {
    const result = await run("three-atom", {
      ...LANGEVIN,
      adapter: undefined,
      ...backend,
      chains: 64,
      steps: 50,
      warmup: 0,
      ...options,
    });
    JSON.stringify(
      result,
      (key, value) => (typeof value === "number" && expect(value, key).toSatisfy(Number.isFinite), value),
    );
    return result.observables;
  }
  const unknown = { kCorr: null, ess: null, rHat: null };

  test("for a constant", async () => {
    const { constant, never } = await runSmall({ observe: { constant: "0.1", never: "theta > 3" } });
    expect(constant).toMatchObject({
      ...unknown,
      mean: 0.1,
      variance: 0,
      standardError: null,
      reason: expect.stringMatching(/same value/),
    });
    expect(never).toMatchObject({ ...unknown, mean: 0, standardError: null });
  });

  test("for one chain, one step, and chains that never moved", async () => {
    expect((await runSmall({ chains: 1, steps: 1 })).theta).toMatchObject({
      ...unknown,
      variance: null,
      reason: expect.stringMatching(/One chain/),
    });
    expect((await runSmall({ steps: 1 })).theta).toMatchObject({
      ...unknown,
      reason: expect.stringMatching(/One step/),
    });
    expect((await runSmall({ dt: 1e6 })).theta).toMatchObject({
      ...unknown,
      standardError: null,
      reason: expect.stringMatching(/No chain changed/),
    });
  });

  test("for an observable that is undefined at some samples", async () => {
    const observe = {
      partly: "log(r - 1)",
      below: "r < 1",
      guarded: "r > 1 ? sqrt(r - 1) : 0",
      huge: "exp(1000 * theta)",
    };
    const { partly, below, guarded, huge } = await runSmall({ observe, steps: 2100 });
    expect(partly).toMatchObject({ mean: null, undefinedSamples: expect.closeTo(below.mean * 64 * 2100, -1) });
    expect(huge).toMatchObject({ mean: null, undefinedSamples: 64 * 2100 });
    // E[√x; x > 0] is Γ(3/4) 2^(3/4) / (2 √(2π)) = 0.41109 for a standard normal, and the Jacobian adds 0.0043.
    expectAgreement(guarded, 0.1 * (0.41109 + 0.0043));
  });
});

test("a periodic variable with no direction has no mean", async () => {
  const { observables } = await run(
    { slow: { t: { min: 0, max: 360, periodic: true } }, potential: "cos(t * pi / 60)" },
    OPTIONS,
  );
  expect(observables.t).toMatchObject({ mean: null, circular: true, reason: expect.stringMatching(/no direction/) });
});
