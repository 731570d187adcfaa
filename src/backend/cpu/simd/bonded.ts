// The bonded terms, as functions of the skeleton's lengths, corners and twists.
import type { Dihedral, Spring, TermTables } from "../../../molecule/force-field/tables.js";
import { angleOf, complementOf, cosineSeries, sineSeries } from "./functions.js";
import type { Lanes } from "./lanes.js";
import type { Row } from "./program.js";
import { addTwistSlope, CORNER, EDGE, measureTwist, type Skeleton, type Twist } from "./skeleton.js";
import { summing, type Sweep, weighted } from "./state.js";

/** Within 1e-4 of a straight angle its force fades, since rounding would hide its direction. */
const LARGEST_INVERSE_SINE = 1e4;

/** A correction map, and where its patches lie in memory. */
export interface HeldMap {
  size: number;
  address: number;
}

/** Asks the skeleton for what the terms need, and returns the function that writes their loops. */
export function bondedTerms(tables: TermTables, skeleton: Skeleton, maps: HeldMap[]): (sweep: Sweep) => void {
  const onEdge = ({ atoms, k, rest }: Spring): EdgeSpring => ({
    k,
    rest,
    edge: skeleton.edge(atoms[0], atoms[1]).address,
  });
  const onCorner = ({ atoms, k, rest }: Spring): CornerSpring => ({ k, rest, ...skeleton.angle(atoms) });
  const [bonds, quarticBonds] = [tables.bonds.map(onEdge), tables.quarticBonds.map(onEdge)];
  const [angles, cosineAngles] = [tables.angles.map(onCorner), tables.cosineAngles.map(onCorner)];
  const impropers = tables.impropers.map(({ atoms, k, rest }) => ({ k, rest, twist: skeleton.twist(atoms) }));
  const waves = tables.dihedrals.filter(({ cos }) => cos.length > 0).map((row) => wavesOf(row, skeleton));
  const constant = tables.dihedrals.reduce((sum, row) => sum + row.constant, 0);
  const cmaps = tables.cmaps.map(({ atoms, map }) => ({
    ...maps[map],
    twists: [skeleton.twist(atoms), skeleton.twist(atoms.slice(1))],
  }));

  return (sweep) => {
    sweep.code.at(sweep.state[sweep.part]).store(sweep.code.constant(constant));
    stretch(sweep, bonds, quarticBonds);
    bend(sweep, angles, cosineAngles);
    twistImpropers(sweep, impropers);
    // Each shape of series has a loop of its own, which ends at its real degree.
    for (const shape of new Set(waves.map(shapeOf))) {
      const alike = waves.filter((row) => shapeOf(row) === shape);
      sumWaves(sweep, alike);
    }
    lookUpMaps(sweep, cmaps);
  };
}

type EdgeSpring = Omit<Spring, "atoms"> & { edge: number };
type CornerSpring = Omit<Spring, "atoms"> & { corner: number; sign: number };
type TwistSpring = Omit<Spring, "atoms"> & { twist: Twist };

/** `measure` gives how far a spring is from rest, and what to do with the energy's derivative by that. */
function springs<T extends { k: number }>(
  sweep: Sweep,
  rows: T[],
  measure: (row: Row<T>) => [Lanes, (slope: Lanes) => void],
): void {
  if (rows.length === 0) return;
  summing(sweep, 0.5, (sum) =>
    sweep.code.forEach(rows, (row) => {
      const [strain, addSlope] = measure(row);
      const slope = strain.times(row.number(({ k }) => k));
      sum.increase(slope.times(strain));
      if (sweep.withForces) addSlope(weighted(sweep, slope));
    }),
  );
}

function stretch(sweep: Sweep, harmonic: EdgeSpring[], quartic: EdgeSpring[]): void {
  springs(sweep, harmonic, (row) => {
    const edge = row.place(({ edge }) => edge);
    const length = edge.slot(EDGE.length).load();
    return [length.minus(row.number(({ rest }) => rest)), (slope) => edge.slot(EDGE.byLength).add(slope)];
  });
  springs(sweep, quartic, (row) => {
    const edge = row.place(({ edge }) => edge);
    const length = edge.slot(EDGE.length).load();
    const strain = length.squared().minus(row.number(({ rest }) => rest));
    return [strain, (slope) => edge.slot(EDGE.byLength).add(slope.times(length.plus(length)))];
  });
}

function bend(sweep: Sweep, harmonic: CornerSpring[], cosine: CornerSpring[]): void {
  springs(sweep, harmonic, (row) => {
    const corner = row.place(({ corner }) => corner);
    const read = (slot: number): Lanes => corner.slot(slot).load();
    const complement = complementOf(read(CORNER.cos), read(CORNER.sin));
    return [
      complement.minus(row.number(({ rest, sign }) => sign * (Math.PI / 2 - rest))),
      (slope) => corner.slot(CORNER.byCos).add(slope.times(read(CORNER.inverseSin).atMost(LARGEST_INVERSE_SINE))),
    ];
  });
  springs(sweep, cosine, (row) => {
    const corner = row.place(({ corner }) => corner);
    const cos = corner.slot(CORNER.cos).load();
    return [cos.minus(row.number(({ rest, sign }) => sign * rest)), (slope) => corner.slot(CORNER.byCos).add(slope)];
  });
}

function twistImpropers(sweep: Sweep, rows: TwistSpring[]): void {
  springs(sweep, rows, (row) => {
    const { cos, sin } = measureTwist(row, ({ twist }) => twist);
    const restCos = row.number(({ rest, twist }) => twist.cosSign * Math.cos(rest));
    const restSin = row.number(({ rest, twist }) => twist.sinSign * Math.sin(rest));
    const strain = angleOf(cos.times(restCos).plus(sin.times(restSin)), sin.times(restCos).minus(cos.times(restSin)));
    return [strain, (slope) => addTwistSlope(row, ({ twist }) => twist, slope)];
  });
}

/** A Fourier series in the twist's own angle. */
type Waves = Pick<Dihedral, "cos" | "sin"> & { twist: Twist };

const shapeOf = ({ cos, sin }: Waves): string => `${cos.length} ${sin.some(Boolean)}`;

function wavesOf({ atoms, cos, sin }: Dihedral, skeleton: Skeleton): Waves {
  const twist = skeleton.twist(atoms);
  const { cosSign, sinSign } = twist;
  return {
    twist,
    cos: cos.map((c, i) => c * cosSign ** (i + 1)),
    sin: sin.map((s, i) => s * sinSign * cosSign ** i),
  };
}

function sumWaves(sweep: Sweep, rows: Waves[]): void {
  const hasSines = rows[0].sin.some(Boolean);
  summing(sweep, 1, (sum) =>
    sweep.code.forEach(rows, (row) => {
      const { cos, sin } = measureTwist(row, ({ twist }) => twist);
      const column = (kind: "cos" | "sin", factor: (n: number) => number): Lanes[] =>
        rows[0].cos.map((_, i) => row.number((waves) => waves[kind][i] * factor(i + 1)));
      const [plain, rising, falling] = [() => 1, (n: number) => n, (n: number) => -n];
      sum.increase(cosineSeries(cos, column("cos", plain)));
      if (hasSines) sum.increase(sineSeries(cos, sin, column("sin", plain)));
      if (!sweep.withForces) return;
      const ofCosines = sineSeries(cos, sin, column("cos", falling));
      const slope = hasSines ? ofCosines.plus(cosineSeries(cos, column("sin", rising))) : ofCosines;
      addTwistSlope(row, ({ twist }) => twist, weighted(sweep, slope));
    }),
  );
}

const cubic = ([a, b, c, d]: Lanes[], t: Lanes): Lanes => d.times(t).plus(c).times(t).plus(b).times(t).plus(a);
const cubicSlope = ([, b, c, d]: Lanes[], t: Lanes): Lanes => d.times(t).times(3).plus(c).plus(c).times(t).plus(b);

function lookUpMaps(sweep: Sweep, rows: (HeldMap & { twists: Twist[] })[]): void {
  if (rows.length === 0) return;
  summing(sweep, 1, (sum) =>
    sweep.code.forEach(rows, (row) => {
      const size = row.number(({ size }) => size);
      const [x, y] = [0, 1].map((which) => {
        const { cos, sin } = measureTwist(row, ({ twists }) => twists[which]);
        const cosine = cos.times(row.number(({ twists }) => twists[which].cosSign));
        const sine = sin.times(row.number(({ twists }) => twists[which].sinSign));
        const turns = angleOf(cosine, sine).times(0.5 / Math.PI);
        const place = turns.plus(0.5).times(size);
        const cell = place.apply("floor").atLeast(0).atMost(size.minus(1));
        return { cell, fraction: place.minus(cell) };
      });
      const patch = row.place(({ address }) => address).gather(x.cell.times(size).plus(y.cell).times(16), 16);
      const lines = [0, 4, 8, 12].map((start) => patch.slice(start, start + 4));
      const values = lines.map((line) => cubic(line, y.fraction));
      sum.increase(cubic(values, x.fraction));
      if (!sweep.withForces) return;
      const rises = lines.map((line) => cubicSlope(line, y.fraction));
      [cubicSlope(values, x.fraction), cubic(rises, x.fraction)].forEach((slope, which) => {
        const scale = row.number(
          ({ size, twists }) => (twists[which].cosSign * twists[which].sinSign * size) / (2 * Math.PI),
        );
        addTwistSlope(row, ({ twists }) => twists[which], weighted(sweep, slope.times(scale)));
      });
    }),
  );
}
