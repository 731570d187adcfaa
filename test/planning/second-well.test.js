import { expect, test } from "vitest";
import { run } from "../../src/node/index.js";

const TINY = { seed: "wells", chains: 8, steps: 4, warmup: 0, dt: 0.1, backend: "cpu" };
const model = (fast, energy) => ({ slow: { z: {} }, fast, potential: `z^2 + ${energy}`, freeEnergy: "z^2" });
const warningOf = async (given) => (await run(given, TINY)).warnings.find(({ code }) => code === "second-well");
const NARROW = { mean: 1, sd: 0.05 };

test.each([
  ["a mirror image", { y: NARROW }, "50 * (y^2 - 1)^2"],
  ["a narrow one far off", { y: { mean: 0, sd: 0.01 } }, "min(5000 * y^2, 5000 * (y - 37)^2 + 1)"],
  ["one that opens for some z", { y: NARROW }, "min(200 * (y - 1)^2, 200 * (y - 3)^2 + 10 - 8 * z)"],
  [
    "one that two variables reach together",
    { x: NARROW, y: NARROW },
    "25 * (x^2 - 1)^2 + 25 * (y^2 - 1)^2 + 20 * (x - y)^2",
  ],
])("a second well is found: %s", async (_, fast, energy) => {
  expect((await warningOf(model(fast, energy))).message).toMatch(
    /variable [xy] has a second well near .* Make [xy] slow/,
  );
});

test.each([
  ["is 20 kT higher", { y: NARROW }, "50 * (y^2 - 1)^2 - 10 * y"],
  ["a bound shuts out", { y: { ...NARROW, min: 0 } }, "50 * (y^2 - 1)^2"],
  ["the normal covers", { y: { mean: 0, sd: 1 } }, "3 * (y^2 - 1)^2"],
  ["is a periodic image", { y: { mean: 0, sd: 0.1 } }, "-100 * cos(y)"],
  ["is the only one", { y: { mean: 0.9, sd: 0.05 } }, "200 * (y - 1)^2 + 100 * (y - 1)^4"],
])("a well that %s is not warned of", async (_, fast, energy) => {
  expect(await warningOf(model(fast, energy))).toBeUndefined();
});

test.each([
  [20, "is warned of", /coordinate y has a second well.* Add a reaction coordinate/],
  [1.5, "is crossed", /^$/],
])("a barrier of %d kT that no reaction coordinate sees %s", async (barrier, _, message) => {
  const steered = {
    coordinates: { x: 0, y: 1 },
    slow: { z: { of: "x" } },
    potential: `x^2 + ${barrier} * (y^2 - 1)^2`,
  };
  expect((await warningOf(steered))?.message ?? "").toMatch(message);
});
