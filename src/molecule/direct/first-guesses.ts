// A first free energy and a first reconstruction, from the force field at the reference geometry.
import { compile, toFunction } from "../../expression/emit-js.js";
import { constant, type Node, sum, symbol, symbols } from "../../expression/node.js";
import type { BondGraph } from "../chemistry/bond-graph.js";
import { energyOf, type Interaction } from "../force-field/interactions.js";
import { InternalGeometry } from "../geometry/internal-geometry.js";
import type { Objective } from "../geometry/minimise.js";
import { addHarmonic, emptySeries, seriesAt } from "../force-field/torsion-series.js";
import { turnOf } from "../geometry/vectors.js";
import type { ZMatrix } from "../geometry/z-matrix.js";

const SCAN_POINTS = 36;
const HIGHEST_HARMONIC = 6;
/** Harmonics below this many kT are not worth their cost. */
const LEAST_AMPLITUDE = 0.02;
/** The widest normal, in radians or as a fraction of a bond, for a coordinate that nothing holds. */
const WIDEST_SD = 0.5;
const DIFFERENCE_STEP = 1e-3;

const SCAN_ANGLES = Array.from({ length: SCAN_POINTS }, (_, i) => (2 * Math.PI * i) / SCAN_POINTS);

/** The dihedral terms and 1-4 pairs that reach across the bond j–k. */
export function interactionsAcross(graph: BondGraph, all: readonly Interaction[], [j, k]: number[]): Interaction[] {
  const [near, far] = [graph.others(j, k), graph.others(k, j)];
  const touches = (atoms: readonly number[], side: number[]): boolean => atoms.some((atom) => side.includes(atom));
  return all.filter(({ atoms }) => touches(atoms, near) && touches(atoms, far));
}

/** The energy of the interactions at equal steps of one torsion, with all other coordinates held. */
export function scanTorsion(
  zMatrix: ZMatrix,
  values: readonly number[],
  index: number,
  interactions: readonly Interaction[],
): number[] {
  const angle = symbol();
  const geometry = new InternalGeometry(zMatrix, values.map(constant).with(index, angle));
  const energy = toFunction([angle], [sum(interactions.map((interaction) => energyOf(geometry, interaction)))]);
  return SCAN_ANGLES.map((value) => energy([value])[0]);
}

/** A short Fourier series through the energies of `scanTorsion`. */
export function fitScan(energies: readonly number[], angle: Node, beta: number): Node {
  const series = emptySeries();
  for (let order = 1; order <= HIGHEST_HARMONIC; order++) {
    const [a, b] = [Math.cos, Math.sin].map((wave) => {
      const amplitude =
        (2 / SCAN_POINTS) * energies.reduce((total, e, i) => total + e * wave(order * SCAN_ANGLES[i]), 0);
      return beta * Math.abs(amplitude) < LEAST_AMPLITUDE ? 0 : amplitude;
    });
    addHarmonic(series, order, a, b);
  }
  return seriesAt(series.even, series.odd, turnOf(angle));
}

export interface Normal {
  mean: number;
  sd: number;
}

/** For each coordinate, a normal about its value, as wide as the diagonal of the Hessian implies. */
export function harmonicNormals(
  zMatrix: ZMatrix,
  values: readonly number[],
  energy: Objective,
  beta: number,
): Normal[] {
  const variables = symbols(values.length);
  const place = compile(variables, new InternalGeometry(zMatrix, variables).positions());
  const [positions, unusedGradient] = [0, 0].map(() => new Float64Array(3 * zMatrix.rows.length));
  const energyAt = (point: readonly number[]): number => {
    place(Float64Array.from(point), positions);
    return energy(positions, unusedGradient);
  };

  const centre = energyAt(values);
  return values.map((value, i) => {
    const scale = zMatrix.coordinates[i].kind === "bond" ? value : 1;
    const step = DIFFERENCE_STEP * scale;
    const [below, above] = [-step, step].map((shift) => energyAt(values.with(i, value + shift)));
    const curvature = Math.max((above - 2 * centre + below) / step ** 2, 1 / (beta * (WIDEST_SD * scale) ** 2));
    return { mean: value, sd: 1 / Math.sqrt(beta * curvature) };
  });
}
