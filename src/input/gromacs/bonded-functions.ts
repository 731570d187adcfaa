import type { Term } from "../../molecule/topology.js";

export interface BondedFunction {
  name: string;
  parameters: string[];
  /** Says what is wrong with the values, if anything is. */
  objection?: (values: number[]) => string | undefined;
  terms: (atoms: number[], values: number[]) => Term[];
}

/** Bonds, constraints, angles or dihedrals, with their functions by GROMACS's numbers. */
export interface BondedKind {
  name: "bond" | "constraint" | "angle" | "dihedral";
  atomCount: number;
  functions: Record<number, BondedFunction>;
  /** The names of the functions that GROMACS has and this reader refuses. */
  refused: Record<number, string>;
}

export const radians = (degrees: number): number => (degrees * Math.PI) / 180;

function bond(name: string, kind: "harmonic-bond" | "quartic-bond"): BondedFunction {
  return {
    name,
    parameters: ["the length", "the force constant"],
    objection: ([r0, k]) =>
      k === 0 || (r0 > 0 && k > 0) ? undefined : "a bond needs a positive length and force constant",
    terms: ([a, b], [r0, k]) => (k === 0 ? [] : [{ kind, atoms: [a, b], k, r0 }]),
  };
}

function angle(name: string, kind: "harmonic-angle" | "cosine-angle"): BondedFunction {
  return {
    name,
    parameters: ["the angle", "the force constant"],
    objection: ([theta0, k]) =>
      theta0 >= 0 && theta0 <= 180 && k >= 0
        ? undefined
        : "an angle needs 0 to 180 degrees and a force constant that is not negative",
    terms: ([a, b, c], [theta0, k]) => (k === 0 ? [] : [{ kind, atoms: [a, b, c], k, theta0: radians(theta0) }]),
  };
}

function periodic(name: string): BondedFunction {
  return {
    name,
    parameters: ["the phase", "the force constant", "the multiplicity"],
    objection: ([, , n]) => (Number.isInteger(n) ? undefined : "a dihedral's multiplicity must be a whole number"),
    // cos(−nφ − phase) is cos(nφ + phase), so n need never be negative.
    terms: ([a, b, c, d], [phase, k, n]) =>
      k === 0
        ? []
        : [
            {
              kind: "periodic-dihedral",
              atoms: [a, b, c, d],
              k,
              n: Math.abs(n),
              phase: radians(n < 0 ? -phase : phase),
            },
          ],
  };
}

function cosinePowers([i, j, k, l]: number[], c: number[]): Term[] {
  // Adding 0 turns −0, which JSON cannot hold, into 0.
  return c.some(Boolean) ? [{ kind: "ryckaert-bellemans", atoms: [i, j, k, l], c: c.map((value) => value + 0) }] : [];
}

const HARMONIC_ANGLE = angle("harmonic", "harmonic-angle");

export const BOND_WITHOUT_EXCLUSION = 6;
export const CONSTRAINT_WITHOUT_EXCLUSION = 2;

/** In kJ/(mol nm²): as stiff as the stiffer bonds of a force field, so that it shortens no time step. */
export const CONSTRAINT_STIFFNESS = 400_000;

export function stiffBond([a, b]: number[], [r0]: number[]): Term[] {
  return [{ kind: "harmonic-bond", atoms: [a, b], k: CONSTRAINT_STIFFNESS, r0 }];
}

function constraint(name: string): BondedFunction {
  const objection = ([r0]: number[]): string | undefined =>
    r0 > 0 ? undefined : "a constraint needs a positive length";
  return { name, parameters: ["the length"], objection, terms: stiffBond };
}

export const CONSTRAINTS: BondedKind = {
  name: "constraint",
  atomCount: 2,
  functions: { 1: constraint("a bond"), [CONSTRAINT_WITHOUT_EXCLUSION]: constraint("with no chemical bond") },
  refused: {},
};

export const BONDS: BondedKind = {
  name: "bond",
  atomCount: 2,
  functions: {
    1: bond("harmonic", "harmonic-bond"),
    2: bond("GROMOS", "quartic-bond"),
    5: { name: "connection", parameters: [], terms: () => [] },
    [BOND_WITHOUT_EXCLUSION]: bond("harmonic, with no chemical bond", "harmonic-bond"),
  },
  refused: { 3: "Morse", 4: "cubic", 7: "FENE", 8: "tabulated", 9: "tabulated", 10: "restraint" },
};

export const ANGLES: BondedKind = {
  name: "angle",
  atomCount: 3,
  functions: {
    1: HARMONIC_ANGLE,
    2: angle("GROMOS", "cosine-angle"),
    5: {
      name: "Urey-Bradley",
      parameters: [...HARMONIC_ANGLE.parameters, "the 1-3 distance", "its force constant"],
      objection: HARMONIC_ANGLE.objection,
      terms: (atoms, [theta0, kTheta, r0, k]) =>
        HARMONIC_ANGLE.terms(atoms, [theta0, kTheta]).concat(
          k === 0 ? [] : [{ kind: "harmonic-bond", atoms: [atoms[0], atoms[2]], k, r0 }],
        ),
    },
  },
  refused: { 3: "cross bond-bond", 4: "cross bond-angle", 6: "quartic", 8: "tabulated", 9: "linear", 10: "restricted" },
};

export const DIHEDRALS: BondedKind = {
  name: "dihedral",
  atomCount: 4,
  functions: {
    1: periodic("periodic"),
    2: {
      name: "harmonic improper",
      parameters: ["the angle", "the force constant"],
      terms: ([a, b, c, d], [phi0, k]) =>
        k === 0 ? [] : [{ kind: "harmonic-improper", atoms: [a, b, c, d], k, phi0: radians(phi0) }],
    },
    3: { name: "Ryckaert-Bellemans", parameters: ["C0", "C1", "C2", "C3", "C4", "C5"], terms: cosinePowers },
    4: periodic("periodic improper"),
    5: {
      name: "Fourier",
      parameters: ["F1", "F2", "F3", "F4"],
      terms: (atoms, [f1, f2, f3, f4]) =>
        cosinePowers(atoms, [f2 + (f1 + f3) / 2, (3 * f3 - f1) / 2, 4 * f4 - f2, -2 * f3, -4 * f4, 0]),
    },
    9: periodic("multiple periodic"),
  },
  refused: { 8: "tabulated", 10: "restricted", 11: "combined bending-torsion" },
};
