import seedrandom from "seedrandom";
import { describe, expect, test } from "vitest";
import { createSampler, loadModel, run } from "../../src/node/index.js";
import { alkaneAverages, chainPositions, normalsFrom } from "../support/alkanes.js";
import { ADAPTERS, BACKENDS, codesOf, FAST } from "../support/backends.js";
import { exactChain, kCorrOf } from "../support/exact-chain.js";
import { expectAgreement, quadrature, rate } from "../support/statistics.js";
import { measure, topologyEnergy } from "../support/topology-energy.js";

const { abs, cos, log, PI, sin } = Math;
const CIRCLE = [[-PI, PI]];

describe("butane", () => {
  // The paper's Table 5.
  const torsion = (phi) => 1031.36 + 2037.82 * cos(phi) + 158.52 * cos(phi) ** 2 - 3227.7 * cos(phi) ** 3;
  const [bond, angle] = [
    { k: 1.17e6, rest: 1.53 },
    { k: 62500, rest: (112 * PI) / 180 },
  ];
  const observe = { square: "phi^2", x: "phi" };
  const squareAt = (beta) =>
    quadrature(
      (phi) => beta * torsion(phi),
      (phi) => phi * phi,
      CIRCLE,
    );
  const exact = (proposal, beta, steps) => {
    const energy = (phi) => beta * torsion(phi);
    const slope = proposal === "langevin" ? (phi) => (energy(phi + 1e-6) - energy(phi - 1e-6)) / 2e-6 : undefined;
    return exactChain({
      energy,
      guess: energy,
      slope,
      step: 5e-4 / beta,
      range: CIRCLE[0],
      periodic: true,
      nodes: steps > 1 ? 400 : 1500,
      steps,
    });
  };
  const paper = { seed: "butane", ...FAST, dt: 5e-4, observe, chains: 4096 };

  test.each(["langevin", "brownian"])(
    "at β = 1/300 the %s proposal has the exact rate, ⟨φ²⟩ and K_corr",
    async (proposal) => {
      const result = await run("butane", {
        ...paper,
        proposal,
        set: { beta: "1/300" },
        measure: "internal",
        steps: 5000,
        warmup: 0,
      });
      expectAgreement(rate(result, "macro"), exact(proposal, 1 / 300, 1).macro);
      expect(result.acceptance.micro).toBe(1);
      expectAgreement(result.observables.square, squareAt(1 / 300));
      expectAgreement(kCorrOf(result, "x"), exact(proposal, 1 / 300, 5000).kCorr);
    },
  );

  test.each(["langevin", "brownian"])(
    "at β = 0.01 the %s proposal has the exact rate, bond and angle",
    async (proposal) => {
      const result = await run("butane", { ...paper, proposal, steps: 2000, warmup: 200 });
      expectAgreement(rate(result, "macro"), exact(proposal, 0.01, 1).macro);
      expectAgreement(
        result.observables.bond,
        quadrature(
          (r) => 0.005 * bond.k * (r - bond.rest) ** 2 - 2 * log(r),
          (r) => r,
          [[1.4, 1.7]],
        ),
      );
      expectAgreement(
        result.observables.angle,
        quadrature(
          (a) => 0.005 * angle.k * (a - angle.rest) ** 2 - log(sin(a)),
          (a) => a,
          [[1, 3]],
        ),
      );
      expect(codesOf(result)).toContain("not-mixed");
    },
  );

  test("by default it mixes at once, and has the exact gauche mass", async () => {
    const result = await run("butane", { seed: "butane", observe, chains: 4096, steps: 1000 });
    expect(result.observables.x.kCorr).toBeLessThan(3);
    expectAgreement(
      result.observables.gauche,
      quadrature(
        (phi) => 0.01 * torsion(phi),
        (phi) => abs(phi) > PI / 3,
        CIRCLE,
        60_000,
      ),
    );
    expect(result.warnings).toEqual([]);
  });

  test("σ²(φ) is that of finite differences, and the effective proposal samples ⟨φ²⟩", async () => {
    const result = await run("butane", {
      ...paper,
      dt: undefined,
      proposal: "effective",
      temperature: 300,
      steps: 1000,
    });
    expectAgreement(result.observables.square, squareAt(1 / 300));

    const normal = normalsFrom(seedrandom("sigma"));
    const squaredGradient = (phi) => {
      const [bonds, angles] = [
        [bond, 3],
        [angle, 2],
      ].map(([{ k, rest }, length]) => Array.from({ length }, () => rest + normal() * Math.sqrt(300 / k)));
      const x = chainPositions(bonds, angles, [phi + PI]).flat();
      const turn = (i, h) => measure(x.with(i, x[i] + h), [0, 1, 2, 3]);
      const weight = [...bonds.map((r) => r * r), ...angles.map(sin)].reduce((a, b) => a * b);
      return [weight, x.reduce((sum, _, i) => sum + (sin(turn(i, 1e-6) - turn(i, -1e-6)) / 2e-6) ** 2, 0)];
    };
    const nodes = [0, 64, 128].map((node) => result.dynamics[node]);
    for (const { z, diffusion } of nodes) {
      const samples = Array.from({ length: 1000 }, () => squaredGradient(z[0]));
      const total = samples.reduce((sum, [weight]) => sum + weight, 0);
      const mean = samples.reduce((sum, [weight, value]) => sum + weight * value, 0) / total;
      const standardError =
        Math.sqrt(samples.reduce((sum, [weight, value]) => sum + (weight * (value - mean)) ** 2, 0)) / total;
      // The table's own draws are as many, and antithetic.
      expectAgreement({ mean, standardError }, diffusion[0][0], standardError);
    }
    expect(nodes[0].diffusion[0][0]).toBeGreaterThan(1.5 * nodes[2].diffusion[0][0]);
  });
});

const isTrans = (phi) => abs(phi) > (2 * PI) / 3;

describe("pentane at 300 K", async () => {
  const pentane = await loadModel("examples/pentane.top");
  const observe = {
    trans: "abs(dihedral(1, 2, 3, 4)) > 2*pi/3",
    length: "distance(1, 5)",
    bond: "distance(1, 2)",
    angle: "angle(1, 2, 3)",
  };
  const [energy, trans, length] = alkaneAverages(
    pentane.topology,
    ({ energy, torsions, atoms }) => [energy, isTrans(torsions[0]), measure(atoms.flat(), [0, 4])],
    100_000,
  );

  test.each(BACKENDS)("has the averages of importance sampling on %s", async (_, backend) => {
    const result = await run(pentane, { seed: 1, temperature: 300, observe, ...backend, chains: 1024, steps: 400 });
    expectAgreement(result.observables.energy, ...energy);
    expectAgreement(result.observables.trans, ...trans);
    expectAgreement(result.observables.C2_C3_C4_C5_trans, ...trans);
    expectAgreement(result.observables.length, ...length);
    expect(result.warnings).toEqual([]);
  });

  test("has the same bond and angle under MALA", async () => {
    const options = { seed: 1, observe, ...FAST, chains: 2048, steps: 2000 };
    const [mm, mala] = [await run(pentane, options), await run(pentane, { ...options, method: "mala" })];
    for (const name of ["bond", "angle"])
      expectAgreement(mala.observables[name], mm.observables[name].mean, mm.observables[name].standardError);
  });
});

test("decane has the torsion populations of importance sampling", async () => {
  const decane = await loadModel("examples/decane.top");
  const truths = alkaneAverages(decane.topology, ({ energy, torsions }) => [energy, ...torsions.map(isTrans)], 100_000);
  const result = await run(decane, { seed: 1, chains: 1024, steps: 1000 });
  const names = Object.keys(result.observables).filter((name) => /^energy$|_trans$/.test(name));
  expect(names).toHaveLength(8);
  names.forEach((name, i) => expectAgreement(result.observables[name], ...truths[i]));
  expect(result.warnings).toEqual([]);
});

test.each([
  ["examples/methylcyclohexane.top", { backend: "cpu" }],
  ["examples/ethanol.top", { backend: "cpu", method: "mala" }],
  ...ADAPTERS.map((adapter) => [
    "examples/icosane.top",
    { adapter, freeEnergy: "model", reconstruction: "model", proposal: "independent" },
  ]),
])("the energy of a drawn conformation of %s is the force field's (%j)", async (path, options) => {
  const molecule = await loadModel(path);
  const sampler = await createSampler(molecule, { seed: 1, chains: 16, warmup: 20, ...options });
  let draw;
  await sampler
    .advance({ steps: 1, draws: { chains: 16, every: 1, onDraws: ([first]) => (draw = first) } })
    .finally(() => sampler.dispose());
  const summed = sampler.chainStatistics().observables.get("energy").mean;
  for (let chain = 0; chain < 16; chain++) {
    const energy = topologyEnergy(molecule.topology, draw.positions(chain));
    expect(draw.values.get("energy")[chain]).toBeCloseTo(energy, 4);
    expect(summed[chain] / energy).toBeCloseTo(1, 4);
  }
});
