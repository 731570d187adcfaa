// United-atom butane with the parameters of the paper's Table 5, in its units: kelvin and ångström.
import { constant } from "../../expression/node.js";
import { substitute } from "../../expression/traverse.js";
import type { Model } from "../../model/model.js";
import { buildInConvention, type Convention } from "./build-molecule.js";
import type { Term, Topology } from "../topology.js";

const BOND = { k: 1.17e6, r0: 1.53 };
const ANGLE = { k: 62500, theta0: (112 * Math.PI) / 180 };
const TORSION = [1031.36, 2037.82, 158.52, -3227.7, 0, 0];
const MASSES = [15.035, 14.027, 14.027, 15.035];
const BONDS = [0, 1, 2].map((i): [number, number] => [i, i + 1]);

/** Unlike other topologies, this one has lengths in ångström and energies in kelvin. */
export const BUTANE: Topology = {
  name: "butane",
  atoms: MASSES.map((mass, i) => ({ name: `C${i + 1}`, residue: "BUT", residueNumber: 1, element: "C", mass })),
  bonds: BONDS,
  terms: [
    ...BONDS.map((atoms): Term => ({ kind: "harmonic-bond", atoms, ...BOND })),
    ...[0, 1].map((i): Term => ({ kind: "harmonic-angle", atoms: [i, i + 1, i + 2], ...ANGLE })),
    { kind: "ryckaert-bellemans", atoms: [0, 1, 2, 3], c: TORSION },
  ],
};

/** The paper has trans at 0, and so the gauche wells near ±2π/3. */
const PAPER: Convention = {
  kJPerMol: 0.0083144626,
  torsionZero: Math.PI,
  nameOf: () => "phi",
  conformers: (name) => ({
    trans: `abs(${name}) <= pi/3`,
    gauche_plus: `${name} > pi/3`,
    gauche_minus: `${name} < -pi/3`,
  }),
};

/** `beta` is in 1/K. */
export function buildButane({ beta = 0.01 }: { beta?: number } = {}): Model {
  const model = buildInConvention(BUTANE, { beta }, PAPER);
  // Each variable has a term of its own, so the reconstruction is exact, and so is the torsion term as the free energy.
  const fast = model.fast.map((variable) => {
    const [k, rest] = variable.max === Infinity ? [BOND.k, BOND.r0] : [ANGLE.k, ANGLE.theta0];
    return { ...variable, mean: constant(rest), sd: constant(1 / Math.sqrt(beta * k)) };
  });
  const [symbols, means] = [fast.map(({ symbol }) => symbol), fast.map(({ mean }) => mean)];
  const [freeEnergy] = substitute([model.potential], symbols, means);
  const observables = new Map([
    ...model.observables,
    ["gauche", "abs(phi) > pi/3"],
    ["bond", "distance(1, 2)"],
    ["angle", "angle(1, 2, 3)"],
  ]);
  return { ...model, fast, freeEnergy, observables, prefersLearning: false };
}
