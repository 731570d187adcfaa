import { expect, test } from "vitest";
import { objectiveOf } from "../../src/molecule/force-field/forces.js";
import { forceFieldOf } from "../../src/molecule/force-field/tables.js";
import { hydration } from "../../src/node/index.js";
import { codesOf } from "../support/backends.js";
import { cli } from "../support/cli.js";
import { deviation, expectAgreement, quadrature, SIGMAS } from "../support/statistics.js";

const KT = 0.00831446261815324 * 300;
const SPRING = { k: 3000, r0: 0.3 };

/** Two opposite charges on a soft spring, which the solvent pulls apart: the more so, the larger they are. */
function dipole(charge) {
  const atom = (name, sign) => ({
    name,
    element: name,
    mass: 16,
    charge: sign * charge,
    residue: "D",
    residueNumber: 1,
  });
  const terms = [{ kind: "harmonic-bond", atoms: [0, 1], ...SPRING }];
  const topology = { name: "dipole", atoms: [atom("N", 1), atom("O", -1)], bonds: [[0, 1]], terms };
  return { kind: "molecule", topology, coordinates: [0, 0, 0, SPRING.r0, 0, 0] };
}

/** By quadrature over the distance, and by the vacuum's mean of the solvent's energy, which is not enough. */
function truthFor({ topology }, dielectric) {
  const objective = objectiveOf(forceFieldOf({ ...topology, terms: [] }, { solvent: { dielectric } }));
  const solvent = (r) => objective(Float64Array.of(0, 0, 0, r, 0, 0), new Float64Array(6));
  const inVacuum = (r) => (SPRING.k * (r - SPRING.r0) ** 2) / (2 * KT) - 2 * Math.log(r);
  const mean = (f) => quadrature(inVacuum, f, [[0.05, 0.9]], 4000);
  return { exact: -KT * Math.log(mean((r) => Math.exp(-solvent(r) / KT))), firstOrder: mean(solvent) };
}

test.each([
  ["in water", 0.35, {}],
  ["at another dielectric constant, in float64", 0.4, { dielectric: 4.8, backend: "cpu" }],
])("a dipole %s has the free energy of quadrature, to the error asked for", async (_, charge, options) => {
  const report = await hydration(dipole(charge), { seed: 1, error: 0.02, ...options });
  const { exact, firstOrder } = truthFor(dipole(charge), options.dielectric ?? 78.5);
  const estimate = { mean: report.freeEnergy, standardError: report.standardError };
  expectAgreement(estimate, exact);
  expect(deviation(estimate, firstOrder)).toBeGreaterThan(2 * SIGMAS);
  expect(report.standardError).toBeLessThanOrEqual(0.02);
  expect(report.runs.map(({ dielectric }) => dielectric)).toEqual([null, options.dielectric ?? 78.5]);
  expect(report.notes.at(-1)).toMatch(options.dielectric ? /not been compared .* another solvent/ : /about 10 kJ/);
  expect(report.warnings).toEqual([]);
});

test("poor overlap is mended with states in between, and warns where none are allowed", async () => {
  const report = await hydration(dipole(1.2), { seed: 1 });
  expectAgreement({ mean: report.freeEnergy, standardError: report.standardError }, truthFor(dipole(1.2), 78.5).exact);
  expect(report.runs.length).toBeGreaterThan(2);
  expect(report.standardError).toBeLessThanOrEqual(0.1);
  expect(report.warnings).toEqual([]);
  expect(codesOf(await hydration(dipole(1.2), { seed: 1, steps: 200, intermediates: 0 }))).toEqual(["poor-overlap"]);
});

test.each([
  ["three-atom", {}, /only a molecule/],
  ["CCO", { solvent: "vacuum" }, /must end in a solvent/],
  ["CCO", { steps: 100, error: 1 }, /not both/],
  ["CCO", { chains: 1 }, /from 2/],
  ["CCO", { eror: 1 }, /"error"/],
])("%s with %j is refused", (model, options, message) => expect(hydration(model, options)).rejects.toThrow(message));

test("the command refuses united atoms as bad input", async () => {
  const { status, stderr } = await cli("hydration examples/pentane.top");
  expect([status, stderr]).toEqual([2, expect.stringMatching(/united atom/)]);
});
