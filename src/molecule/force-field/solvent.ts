// The implicit solvent: generalised Born by Onufriev, Bashford and Case (OBC II), with the ACE surface term.
import { InputError, suggest } from "../../base/errors.js";
import type { Atom, Topology } from "../topology.js";

export interface SolventOptions {
  /** "vacuum" (the default) or "water". */
  solvent?: string;
  /** The solvent's dielectric constant, in place of water's 78.5. It implies a solvent. */
  dielectric?: number;
}

export interface Solvent {
  /** "water", or "implicit solvent" at another dielectric constant. */
  name: string;
  dielectric: number;
}

/** Lengths are in nm. */
export interface BornAtom {
  charge: number;
  radius: number;
  /** The radius less the dielectric offset. */
  inner: number;
  /** The radius of the sphere with which the atom keeps solvent from others. */
  screen: number;
  /** The surface energy, when the Born radius is `radius`. */
  surface: number;
}

export interface BornModel {
  /** The energy of two charges is this × q q′ / f, and that of one is half of this × q² / its Born radius. */
  prefactor: number;
  atoms: BornAtom[];
}

/** The Born radius is 1 / (1 / inner − tanh(αψ − βψ² + γψ³) / radius). */
export const OBC = { alpha: 1, beta: 0.8, gamma: 4.85 };

const SOLVENTS = ["vacuum", "water"];
const WATER_DIELECTRIC = 78.5;
const COULOMB = 138.935457644;
const DIELECTRIC_OFFSET = 0.009;
const PROBE_RADIUS = 0.14;
const SURFACE_TENSION = 2.25936;

/** The mbondi2 radii and the screening factors, as OpenMM assigns them. */
const BY_ELEMENT: Record<string, Atom["born"]> = {
  H: { radius: 0.12, scale: 0.85 },
  C: { radius: 0.17, scale: 0.72 },
  N: { radius: 0.155, scale: 0.79 },
  O: { radius: 0.15, scale: 0.85 },
  F: { radius: 0.15, scale: 0.88 },
  Si: { radius: 0.21, scale: 0.8 },
  P: { radius: 0.185, scale: 0.86 },
  S: { radius: 0.18, scale: 0.96 },
  Cl: { radius: 0.17, scale: 0.8 },
};
const OTHER_ELEMENT = { radius: 0.15, scale: 0.8 };
const HYDROGEN_ON_NITROGEN = { radius: 0.13, scale: 0.85 };

/** CH weighs 13.019, and carbon-13 weighs 13.003. */
const LIGHTEST_UNITED_CARBON = 13.01;

/** The solvent that these options ask for, or undefined for vacuum. */
export function solventOf({ solvent, dielectric }: SolventOptions): Solvent | undefined {
  if (solvent !== undefined && !SOLVENTS.includes(solvent)) {
    const advice = `${suggest(String(solvent), SOLVENTS)} For another solvent, give its dielectric constant.`;
    throw new InputError(`There is no solvent "${solvent}". ${advice}`, { key: "solvent" });
  }
  if (dielectric === undefined)
    return solvent === "water" ? { name: "water", dielectric: WATER_DIELECTRIC } : undefined;
  if (!Number.isFinite(dielectric) || dielectric < 1) {
    const reason = `It must be a number of at least 1, such as 4.8 for chloroform, and is ${dielectric}.`;
    throw new InputError(reason, { key: "dielectric" });
  }
  if (solvent === "vacuum") {
    throw new InputError("A vacuum has no dielectric constant to set. Leave out one of the two.", {
      key: "dielectric",
    });
  }
  return { name: dielectric === WATER_DIELECTRIC ? "water" : "implicit solvent", dielectric };
}

export function describeSolvent({ name, dielectric }: Solvent): string {
  return SOLVENTS.includes(name) ? name : `an ${name} of dielectric constant ${dielectric}`;
}

export function bornModelOf(topology: Topology, dielectric: number): BornModel {
  const atoms = topology.atoms.map(({ charge }, atom): BornAtom => {
    if (charge === undefined) throw unfit(topology, atom, "has no partial charge");
    const { radius, scale, hasSurface } = sphereOf(topology, atom);
    const inner = radius - DIELECTRIC_OFFSET;
    const surface = hasSurface ? 4 * Math.PI * SURFACE_TENSION * (radius + PROBE_RADIUS) ** 2 : 0;
    return { charge, radius, inner, screen: scale * inner, surface };
  });
  return { prefactor: -COULOMB * (1 - 1 / dielectric), atoms };
}

function sphereOf(topology: Topology, atom: number): { radius: number; scale: number; hasSurface: boolean } {
  const { element, mass, born } = topology.atoms[atom];
  const site = topology.sites?.find((each) => each.atom === atom);
  // A site is a charge with no volume. It is solvated with the radius of the atom that carries it.
  if (site) return { radius: sphereOf(topology, site.from[0]).radius, scale: 0, hasSurface: false };

  const neighbours = topology.bonds.filter((bond) => bond.includes(atom)).map(([i, j]) => i + j - atom);
  // A heavy carbon in a SMILES is an isotope.
  if (!topology.smiles && element === "C" && mass > LIGHTEST_UNITED_CARBON && neighbours.length < 4) {
    throw unfit(topology, atom, `has mass ${mass}, so it is a united atom that stands for its hydrogens too`);
  }
  if (born) {
    if (!(born.radius > DIELECTRIC_OFFSET)) throw unfit(topology, atom, `has a radius of ${born.radius} nm`);
    return { ...born, hasSurface: true };
  }
  if (element === "X") throw unfit(topology, atom, "is of no known element, as in a coarse-grained model");
  const isOnNitrogen = element === "H" && neighbours.some((other) => topology.atoms[other].element === "N");
  return { ...(isOnNitrogen ? HYDROGEN_ON_NITROGEN : (BY_ELEMENT[element] ?? OTHER_ELEMENT)), hasSurface: true };
}

function unfit({ atoms }: Topology, atom: number, fault: string): InputError {
  return new InputError(
    `The implicit solvent needs a radius and a charge for every atom, hydrogens included, and atom ${atom + 1} ` +
      `(${atoms[atom].name}) ${fault}. Give an all-atom topology or a SMILES, or stay in vacuum.`,
    { key: "solvent" },
  );
}
