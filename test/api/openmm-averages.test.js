// Whole runs, from topology to averages, against OpenMM's. scripts/fixtures/openmm-averages.py wrote the fixture.
import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { loadModel, run } from "../../src/node/index.js";
import { expectAgreement } from "../support/statistics.js";

const fixture = JSON.parse(readFileSync("test/fixtures/openmm-averages.json", "utf8"));

describe.each([
  ["ethanol", "examples/ethanol.top"],
  ["alanine-dipeptide", "alanine-dipeptide"],
])("%s beside OpenMM", (name, model) => {
  const averages = Object.entries(fixture[name].averages).map(([expression, openmm], i) => ({
    key: `average${i}`,
    expression,
    openmm,
  }));
  let result;

  beforeAll(async () => {
    const observe = Object.fromEntries(averages.map(({ key, expression }) => [key, expression]));
    result = await run(await loadModel(model), { temperature: fixture.temperature, steps: 1000, seed: 1, observe });
  });

  test("runs with no warning", () => expect(result.warnings).toEqual([]));

  test.each(averages)("agrees on $expression", ({ key, openmm }) => {
    const ours = result.observables[key];
    expectAgreement(ours, openmm.mean, openmm.standardError);
    // A wide error bar of ours would agree with anything.
    expect(ours.standardError).toBeLessThan(openmm.standardError);
  });
});
