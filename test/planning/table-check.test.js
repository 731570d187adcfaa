import { expect, test } from "vitest";
import { run } from "../../src/node/index.js";

const OPTIONS = { backend: "cpu", chains: 4, steps: 2, warmup: 0, seed: 1, proposal: "independent" };
const ANGLES = Array.from({ length: 72 }, (_, i) => -Math.PI + (i * Math.PI) / 36);

async function mismatchesOf(model, energyAt) {
  const content = ["# energy unit: kT", ...ANGLES.map((phi) => `${phi} ${energyAt(phi)}`)].join("\n");
  const { warnings } = await run(model, { ...OPTIONS, freeEnergy: { name: "table.dat", content } });
  return warnings.filter(({ code }) => code === "table-mismatch").map(({ message }) => message);
}

/** The paper's torsion term at its β, with trans at 0. */
const butane = (phi) =>
  [1031.36, 2037.82, 158.52, -3227.7].reduce((sum, c, n) => sum + 0.01 * c * Math.cos(phi) ** n, 0);

test.each([
  ["with trans at ±π", (phi) => butane(phi + Math.PI), /shifted by half a period/],
  ["as a bias", (phi) => -butane(phi), /only .* in common/],
  ["off by a sixth of a turn", (phi) => butane(phi + 1), /Check its columns/],
])("butane's table %s warns", async (_, energyAt, message) => {
  expect(await mismatchesOf("butane", energyAt)).toEqual([expect.stringMatching(message)]);
});

test.each([
  ["as it is", butane],
  ["flattened", (phi) => butane(phi) / 20],
  ["flat", () => 0],
  ["a little shifted", (phi) => butane(phi + 0.1)],
])("butane's table %s does not", async (_, energyAt) => expect(await mismatchesOf("butane", energyAt)).toEqual([]));

test("a table with the other sign of the angle says so", async () => {
  const model = { slow: { phi: { min: "-pi", max: "pi", periodic: true } }, potential: "-10 * cos(phi - 1)" };
  expect(await mismatchesOf(model, (phi) => -10 * Math.cos(phi + 1))).toEqual([expect.stringMatching(/mirrored/)]);
});
