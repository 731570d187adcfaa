// Virtual sites: their places, and the chain rule that hands their forces to the atoms that they are built from.
import { LEAST_SQUARE, type Site } from "../../../molecule/force-field/tables.js";
import { type Lanes, type Place, Triple } from "./lanes.js";
import type { Code, Row } from "./program.js";
import type { State } from "./state.js";

type Frame = Record<"site" | "origin" | "side", Place> &
  Record<"u" | "v" | "unitU" | "unitW", Triple> &
  Record<"inverseU" | "inverseW" | "a" | "b" | "c" | "along" | "across", Lanes>;

const inverseLength = (vector: Triple): Lanes => vector.dot(vector).atLeast(LEAST_SQUARE).sqrt().inverse();

function forEachArm(row: Row<Site>, state: State, write: (atom: Place, weight: Lanes) => void): void {
  row.forEach(
    ({ arms, origin }) => (arms.length > 0 ? arms : [{ atom: origin, weight: 0 }]),
    (arm) =>
      write(
        arm.place(({ atom }) => state.atom(atom)),
        arm.number(({ weight }) => weight),
      ),
  );
}

function frameOf(code: Code, state: State, row: Row<Site>): Frame {
  const [site, origin, side] = (["atom", "origin", "side"] as const).map((key) => row.place((s) => state.atom(s[key])));
  const [a, b, c, along, across] = (["a", "b", "c", "along", "across"] as const).map((key) =>
    row.number((s) => s[key]),
  );
  const start = origin.loadTriple();
  const u = Triple.zero(code);
  forEachArm(row, state, (atom, weight) => u.increase(atom.loadTriple().minus(start).times(weight)));
  const inverseU = inverseLength(u);
  const unitU = u.times(inverseU);
  const v = side.loadTriple().minus(start);
  const w = v.rejecting(unitU);
  const inverseW = inverseLength(w);
  return { site, origin, side, u, v, unitU, unitW: w.times(inverseW), inverseU, inverseW, a, b, c, along, across };
}

export function placeSites(code: Code, state: State, sites: Site[]): void {
  code.forEach(sites, (row) => {
    const { site, origin, u, v, unitU, unitW, a, b, c, along, across } = frameOf(code, state, row);
    const steps = [u.times(a), v.times(b), u.cross(v).times(c), unitU.times(along), unitW.times(across)];
    site.storeTriple(steps.reduce((sum, step) => sum.plus(step)).plus(origin.loadTriple()));
  });
}

export function spreadSiteForces(code: Code, state: State, sites: Site[]): void {
  code.forEach(sites.toReversed(), (row) => {
    const frame = frameOf(code, state, row);
    const { site, origin, side, u, v, unitU, unitW, inverseU, inverseW, a, b, c, along, across } = frame;
    const force = state.forceOn(site).loadTriple();
    const onW = force.times(across.times(inverseW)).rejecting(unitW);
    const throughW = v.times(onW.dot(unitU)).plus(onW.times(v.dot(unitU)));
    const throughUnitU = force.times(along).minus(throughW).times(inverseU).rejecting(unitU);
    const onU = throughUnitU.plus(force.times(a)).plus(v.cross(force).times(c));
    const onV = onW.rejecting(unitU).plus(force.times(b)).plus(force.cross(u).times(c));
    const handOver = (atom: Place, share: Triple): void => {
      state.forceOn(atom).addTriple(share);
      state.forceOn(origin).subtractTriple(share);
    };
    forEachArm(row, state, (atom, weight) => handOver(atom, onU.times(weight)));
    handOver(side, onV);
    state.forceOn(origin).addTriple(force);
    state.forceOn(site).storeTriple(Triple.zero(code));
  });
}
