// The paper's experiments, each as options for a sampler and as a chain for the exact calculation.
import type { KernelOptions } from "../../planning/options.js";
import type { SlowChain } from "./grid-chain.js";

export interface Setting {
  label: string;
  options: KernelOptions;
  chain: SlowChain;
}

/** The paper leaves out the Jacobian, and discards no step. */
const AS_PUBLISHED = { measure: "internal", warmup: 0 } as const;
const SUPERSCRIPTS = "¹²³";

export const WELL_OFFSET = 0.3838;

export const FREE_ENERGIES = [
  { offset: WELL_OFFSET, tilt: 0 },
  { offset: WELL_OFFSET + 0.1, tilt: 0 },
  { offset: WELL_OFFSET, tilt: 1 },
].map(({ offset, tilt }, i) => ({
  label: `Ā${SUPERSCRIPTS[i]}`,
  expression: `104 * ((theta - pi/2)^2 - ${offset}^2)^2 + ${tilt} * cos(theta)`,
  at: (theta: number): number => 104 * ((theta - Math.PI / 2) ** 2 - offset ** 2) ** 2 + tilt * Math.cos(theta),
}));

function threeAtom(proposal: SlowChain["proposal"], reconstructionVariance: 1 | 2): Setting[] {
  const dt = 0.01;
  return FREE_ENERGIES.map(({ label, expression, at }) => ({
    label: `${proposal === "langevin" ? "Langevin" : "Brownian"}, ${label}, ν̄${SUPERSCRIPTS[reconstructionVariance - 1]}`,
    options: {
      ...AS_PUBLISHED,
      proposal,
      dt,
      freeEnergy: expression,
      reconstructionVariance,
      start: { theta: "pi/2" },
    },
    chain: {
      range: [0, Math.PI],
      periodic: false,
      beta: 1,
      dt,
      proposal,
      freeEnergy: FREE_ENERGIES[0].at,
      approximation: at,
      doubledVariance: reconstructionVariance === 2,
    },
  }));
}

export const LANGEVIN = threeAtom("langevin", 1);
export const BROWNIAN = threeAtom("brownian", 1);
export const WIDENED = threeAtom("langevin", 2);
/** The two settings that the paper follows over ε. */
export const [EXACT, INEXACT] = [LANGEVIN[0], WIDENED[1]];

export const EPSILONS = [1e-3, 1e-4, 1e-5, 1e-6];
export const TABLE_EPSILONS = [1e-4, 1e-6];

export function threeAtomMala(epsilon: number): KernelOptions {
  return { ...AS_PUBLISHED, method: "mala", dt: epsilon, start: { theta: "pi/2", a: 1, r: 1 } };
}

/** `x` is φ as a plain number, whose mean the paper estimates. */
const FROM_TRANS = { ...AS_PUBLISHED, start: { phi: 0 }, observe: { x: "phi" } };
const BUTANE_DT = 5e-4;

function torsionEnergy(phi: number): number {
  const cos = Math.cos(phi);
  return 1031.36 + 2037.82 * cos + 158.52 * cos ** 2 - 3227.7 * cos ** 3;
}

export const BUTANE: Setting = {
  label: "mM-MCMC",
  options: { ...FROM_TRANS, proposal: "langevin", dt: BUTANE_DT },
  chain: {
    range: [-Math.PI, Math.PI],
    periodic: true,
    beta: 0.01,
    dt: BUTANE_DT,
    proposal: "langevin",
    freeEnergy: torsionEnergy,
    approximation: torsionEnergy,
    doubledVariance: false,
  },
};
export const BUTANE_INDEPENDENT: KernelOptions = { ...FROM_TRANS, proposal: "independent" };

export function butaneMala(dt: number): KernelOptions {
  return { ...FROM_TRANS, method: "mala", dt };
}
