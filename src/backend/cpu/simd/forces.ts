// `Forces` in float32, as a WebAssembly SIMD module that is written for the molecule in a few milliseconds.
import { type Forces, LANES } from "../../../molecule/force-field/forces.js";
import type { ForceField } from "../../../molecule/force-field/tables.js";
import { bondedTerms } from "./bonded.js";
import { BornSweeps } from "./born.js";
import { Triple } from "./lanes.js";
import { sumPairs } from "./pairs.js";
import { type Code, Program } from "./program.js";
import { placeSites, spreadSiteForces } from "./sites.js";
import { Skeleton } from "./skeleton.js";
import { State } from "./state.js";

type Stage = "placeSites" | "softEnergy" | "energy" | "forces" | "solventEnergy" | "solventForces" | "spreadSites";
type Exports = Record<Stage | "push", (first?: number, second?: number) => void>;

export function createSimdForces(field: ForceField): Forces {
  const program = new Program();
  const state = new State(program, field.atoms);
  defineVacuum(program, state, field);
  const solvent = field.solvent && new BornSweeps(program, state, field.solvent);
  program.define("solventEnergy", (code) => solvent?.write(code, false));
  program.define("solventForces", (code) => solvent?.write(code, true));
  program.define("placeSites", (code) => placeSites(code, state, field.sites));
  program.define("spreadSites", (code) => spreadSiteForces(code, state, field.sites));
  program.define("push", (code) => push(code, state));

  const { memory, exports } = program.instantiate();
  const run = exports as Exports;
  const view = (address: number, length: number): Float32Array => new Float32Array(memory, address, length);
  const coordinates = 3 * field.atoms * LANES;
  const hasSites = field.sites.length > 0;
  return {
    lanes: LANES,
    positions: view(state.positions, coordinates),
    velocities: view(state.velocities, coordinates),
    forces: view(state.forces, coordinates),
    inverseMasses: view(state.inverseMasses, field.atoms),
    softness: view(state.softness, LANES).fill(1),
    timeSteps: view(state.timeSteps, LANES),
    hard: view(state.hard, LANES),
    soft: view(state.soft, LANES),
    evaluate(solventWeight) {
      if (hasSites) run.placeSites(0, 0);
      run.forces(0, 0);
      if (field.solvent && solventWeight !== 0) run.solventForces(solventWeight, 0);
      if (hasSites) run.spreadSites(0, 0);
    },
    energies(softOnly) {
      if (hasSites) run.placeSites(0, 0);
      if (softOnly) run.softEnergy(0, 0);
      else run.energy(0, 0);
      if (field.solvent) run.solventEnergy(0, 0);
    },
    push: run.push,
  };
}

function defineVacuum(program: Program, state: State, field: ForceField): void {
  const corners = [field.hard, field.soft].flatMap(({ angles, cosineAngles }) => [...angles, ...cosineAngles]);
  const bonds = new Set(corners.flatMap(({ atoms: [i, j, k] }) => [Skeleton.key(i, j), Skeleton.key(j, k)]));
  const skeleton = new Skeleton(program, state, bonds);
  const maps = field.maps.map(({ size, patches }) => ({
    size,
    address: program.hold(Float32Array.from(patches).buffer),
  }));
  const bonded = new Map<"hard" | "soft", ReturnType<typeof bondedTerms>>();
  const sumTerms = (code: Code, withForces: boolean): void => {
    skeleton.measure(code, withForces);
    for (const [part, write] of bonded) write({ code, state, part, withForces });
    if (withForces) skeleton.addForces(code);
    for (const part of bonded.keys()) sumPairs({ code, state, part, withForces }, field[part].pairs);
  };

  // The soft energy is written while the skeleton still holds only what the soft terms need.
  bonded.set("soft", bondedTerms(field.soft, skeleton, maps));
  program.define("softEnergy", (code) => sumTerms(code, false));
  bonded.set("hard", bondedTerms(field.hard, skeleton, maps));
  program.define("energy", (code) => sumTerms(code, false));
  program.define("forces", (code) => {
    code.forEach(state.atoms, (row) => state.forceOn(row.place(state.atom)).storeTriple(Triple.zero(code)));
    sumTerms(code, true);
  });
}

function push(code: Code, state: State): void {
  const [kick, drift] = [0, 1].map((index) => code.parameter(index).times(code.at(state.timeSteps).load()));
  code.forEach(state.atoms, (row) => {
    const atom = row.place(state.atom);
    const response = kick.times(row.place((index) => state.inverseMasses + 4 * index).loadToAll());
    const velocity = state.velocityOf(atom).loadTriple().plus(state.forceOn(atom).loadTriple().times(response));
    state.velocityOf(atom).storeTriple(velocity);
    atom.addTriple(velocity.times(drift));
  });
}
