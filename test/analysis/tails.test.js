import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { paretoShape } from "../../src/analysis/statistics/pareto.js";
import { run } from "../../src/node/index.js";
import { codesOf } from "../support/backends.js";
import { expectAgreement } from "../support/statistics.js";

test.each([-0.3, 0.2, 0.5, 1])("k̂ finds the shape %d of a generalised Pareto law", (shape) => {
  const random = seedrandom("pareto");
  const weights = Array.from({ length: 40_000 }, () => (random() ** -shape - 1) / shape);
  // The estimate rests on the 600 largest.
  expectAgreement({ mean: paretoShape(weights), standardError: (1 + shape) / Math.sqrt(600) }, shape);
});

test.each([
  [0.3, true],
  [0.9, false],
  [1, false],
  [2, false],
])("a normal that is %d times as wide as its variable has a heavy tail: %s", async (sd, isHeavy) => {
  const fast = Object.fromEntries(["a", "b", "c"].map((name) => [name, { mean: 0, sd }]));
  const model = { slow: { x: {} }, fast, potential: "(x^2 + a^2 + b^2 + c^2) / 2", freeEnergy: "x^2 / 2" };
  const result = await run(model, { seed: 1, backend: "cpu", chains: 64, steps: 200, proposal: "independent" });
  expect(codesOf(result).includes("heavy-tails")).toBe(isHeavy);
});
