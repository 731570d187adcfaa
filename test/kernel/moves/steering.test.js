// Indirect reconstruction, against quadrature and a transfer matrix.
import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { Graphs } from "../../../src/kernel/formula/graphs.js";
import { Steerer } from "../../../src/kernel/formula/moves/steering.js";
import { loadModel, run } from "../../../src/node/index.js";
import { codesOf, FAST } from "../../support/backends.js";
import { CPU, expectShardsToMerge, plannedOnce, SOME_ENGINES } from "../../support/engines.js";
import { phi4Moments } from "../../support/example-truths.js";
import { deviation, expectAgreement, quadrature, SIGMAS } from "../../support/statistics.js";

const { atan2, cos, exp, hypot, sin } = Math;

afterEach(() => vi.restoreAllMocks());

/** The gradient of z changes in length, its wall cuts off mass, and Ā is wrong. */
const CURVED = {
  coordinates: { x: -1, y: 0 },
  slow: { z: { of: "x * exp(y)", min: -1.5, max: 3 } },
  potential: "(x^2 - 1)^2 + 0.3 * x + 4 * (y - 0.2 * x)^2",
  freeEnergy: "z^2 / 3",
  observables: { y: "y", square: "y^2" },
};
/** In z and y, where the wall is straight. The Jacobian is exp(−y). */
const overCurved = (f) =>
  quadrature((z, y) => ((x) => (x * x - 1) ** 2 + 0.3 * x + 4 * (y - 0.2 * x) ** 2 + y)(z * exp(-y)), f, [
    [-1.5, 3],
    [-2.5, 2.5],
  ]);

describe("with two steering steps", () => {
  const [z, y, square] = [overCurved((z) => z), overCurved((_, y) => y), overCurved((_, y) => y * y)];
  let sample;
  beforeAll(async () => {
    sample = await plannedOnce(CURVED, { seed: "steering", chains: 512, warmup: 1500, steeringSteps: 2, ...CPU });
  });

  test.each(SOME_ENGINES)("the law is exact on %s", async (_, engine) => {
    const { observables, proposal, logWeightError } = await sample(engine, 1500);
    expect(proposal.steering.steps).toBe(2);
    expectAgreement(observables.z, z);
    expectAgreement(observables.y, y);
    expectAgreement(observables.square, square);
    expect(logWeightError).toBeLessThan(1e-4);
  });

  test("it fails without the kinetic energy", async () => {
    vi.spyOn(Steerer.prototype, "kineticEnergy").mockReturnValue(0);
    const { observables } = await sample(CPU, 300);
    expect(deviation(observables.square, square)).toBeGreaterThan(SIGMAS);
  });

  test("it fails if Ā is not divided out once", async () => {
    const { kernel } = Graphs.prototype;
    vi.spyOn(Graphs.prototype, "kernel").mockImplementation(function (tuned) {
      const honest = kernel.call(this, tuned);
      return { ...honest, rebuild: { ...honest.rebuild, lacksEnergy: true } };
    });
    expect(deviation((await sample(CPU, 300)).observables.z, z)).toBeGreaterThan(SIGMAS);
  });
});

test("an angle is steered across its seam", async () => {
  const model = {
    coordinates: { x: 1, y: 0 },
    slow: { t: { of: "atan2(y, x)", min: "-pi", max: "pi", periodic: true } },
    potential: "20 * (hypot(x, y) - 1)^2 - 3 * cos(2 * t) + 0.5 * x + 0.3 * y",
    observables: { x: "x", s: "sin(t)" },
  };
  const energy = (x, y) => 20 * (hypot(x, y) - 1) ** 2 - 3 * cos(2 * atan2(y, x)) + 0.5 * x + 0.3 * y;
  const over = (f) =>
    quadrature(energy, f, [
      [-2.5, 2.5],
      [-2.5, 2.5],
    ]);
  const { observables, warnings } = await run(model, { seed: "steering", chains: 256, steps: 400 });
  expectAgreement(
    observables.x,
    over((x) => x),
  );
  expectAgreement(
    observables.s,
    over((x, y) => sin(atan2(y, x))),
  );
  expect(warnings).toEqual([]);
});

test("a well that lies against a wall leaves no chain stuck, whatever lies behind the wall", async () => {
  const model = {
    coordinates: { x: 0.5, y: 0 },
    slow: { z: { of: "x", min: 0, max: 1 } },
    potential: "3 * x + y^2 * (1 + x)",
  };
  const result = await run(model, { seed: "steering", chains: 512, steps: 400, ...FAST });
  expectAgreement(
    result.observables.z,
    quadrature(
      (x) => 3 * x + Math.log(1 + x) / 2,
      (x) => x,
      [[0, 1]],
    ),
  );
  expect(codesOf(result)).toEqual(["range-cutoff"]);
});

test("the φ⁴ field agrees with its transfer matrix", async () => {
  const field = await loadModel("examples/phi4-field.yaml");
  const { observables, warnings } = await run(field, {
    seed: "steering",
    chains: 256,
    steps: 1000,
    warmup: 500,
    ...FAST,
  });
  const { mean, square } = phi4Moments();
  expectAgreement(observables.m, mean);
  expectAgreement(observables.square, square);
  expect(warnings).toEqual([]);
});

test("shards and checkpoints hold the positions", () =>
  expectShardsToMerge(CURVED, { seed: 1, proposal: "brownian", dt: 0.1, steeringSteps: 4 }));
