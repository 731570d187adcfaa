// Hamiltonian Monte Carlo in Cartesian coordinates, which moves the fast variables.
import shader from "../../../../shaders/molecule/moves/relaxation.wgsl?raw";
import { LANES, objectiveOf } from "../../../molecule/force-field/forces.js";
import { logUniform, normalPair } from "../../variates.js";
import type { Move, Twin } from "../move.js";
import type { Molecule, MoveSettings, Round } from "../round.js";
import { fraction, type Rung } from "../rung.js";

export interface RelaxationSettings extends MoveSettings {
  /** Leapfrog steps in one attempt. */
  steps: number;
  /** The last rung takes this many times as many steps, the one before it a third of that, and so on. */
  flight: number;
  /** In radians of the fastest vibration, roughly. */
  timeStep: number;
  /** The solvent pushes at every this-many-th step, that many times as hard. */
  solventStride: number;
  inverseMasses: number[];
}

const STEPS = 24;
/**
 * A ring twists by its own momentum, so where that takes more rounds than this, the last rungs fly for longer: up to
 * this many times, and less in a large molecule.
 */
const SLOW_PUCKER = 17;
const LONGEST_FLIGHT = 16;
const SOLVENT_STRIDE = 3;
const FIRST_TIME_STEP = 0.45;
const WANTED_ACCEPTANCE = 0.75;

export const relaxation: Move<RelaxationSettings> = {
  name: "relaxation",
  rigid: false,
  shader,

  settle(molecule, _, last) {
    const solventStride = molecule.field.solvent ? SOLVENT_STRIDE : 1;
    if (!last) {
      const inverseMasses = inverseMassesOf(molecule);
      return { attempts: 1, steps: STEPS, flight: 1, timeStep: FIRST_TIME_STEP, solventStride, inverseMasses };
    }
    // The share that is rejected grows as the square of the step.
    const rejected = 1 - Math.min(...last.experience.acceptance(this.name));
    const factor = rejected > 0.95 ? 0.4 : Math.min(1.3, Math.sqrt((1 - WANTED_ACCEPTANCE) / rejected));
    const longest = Math.min(LONGEST_FLIGHT, Math.floor(1000 / molecule.field.atoms));
    const flight = last.experience.puckerSlowness() > SLOW_PUCKER ? longest : last.settings.flight;
    return { ...last.settings, flight, timeStep: Number((last.settings.timeStep * factor).toPrecision(3)) };
  },

  table: ({ ladder }, settings) => [
    settings.timeStep,
    settings.solventStride,
    ...settings.inverseMasses,
    ...ladder.map((_, rung) => stepsOn(settings, ladder, rung)),
  ],

  evaluations(settings, ladder, rung) {
    const steps = stepsOn(settings, ladder, rung);
    return { forces: steps + 1, solvent: steps / settings.solventStride + 1 };
  },

  twin(round, settings): Twin {
    const [kinetic, logUniforms] = [new Float64Array(LANES), new Float64Array(LANES)];
    const { solventStride, inverseMasses } = settings;
    const masses = inverseMasses.map((inverse) => inverse && 1 / inverse);
    const drawVelocities = velocityDrawer(round, inverseMasses);
    return (rung, accepted) => {
      const { forces, lanes } = rung;
      const steps = stepsOn(settings, round.ladder, rung.index);
      centre(rung);
      forces.positions.set(rung.positions);
      forces.inverseMasses.set(inverseMasses);
      forces.softness.fill(rung.softness);
      for (let lane = 0; lane < lanes; lane++) {
        const head = rung.random(lane, 0);
        logUniforms[lane] = logUniform(head[1]);
        forces.timeSteps[lane] = settings.timeStep * jitter(head[0], rung.birth);
        drawVelocities(rung, lane);
        kinetic[lane] = kineticEnergy(forces.velocities, masses, lane);
      }
      forces.evaluate(solventStride);
      for (let lane = 0; lane < lanes; lane++) rung.keep(lane);
      for (let step = 1; step <= steps; step++) {
        forces.push(step === 1 ? 0.5 : 1, 1);
        forces.evaluate(step % solventStride === 0 ? solventStride : 0);
      }
      forces.push(0.5, 0);
      for (let lane = 0; lane < lanes; lane++) {
        const rise = rung.rise(lane) + round.beta * (kineticEnergy(forces.velocities, masses, lane) - kinetic[lane]);
        if (!(logUniforms[lane] <= -rise && rung.trial[lane].keeps(round.anatomy))) continue;
        rung.keep(lane);
        accepted[lane]++;
      }
    };
  },
};

function stepsOn({ steps, flight }: RelaxationSettings, ladder: number[], rung: number): number {
  return steps * Math.max(1, Math.round(flight / 3 ** (ladder.length - 1 - rung)));
}

/** No vibration stays in step with a step that varies. Now and then a short one frees a chain from a stiff corner. */
function jitter(bits: number, birth: boolean): number {
  return (0.8 + 0.4 * fraction(bits)) * ((bits & 15) === 0 || birth ? 0.5 : 1);
}

/** A molecule that wandered off would lose its bonds in float32. */
function centre({ positions, round }: Rung): void {
  const root = 3 * LANES * round.anatomy.root;
  for (let first = 0; first < 3 * LANES; first++) {
    const origin = positions[root + first];
    for (let at = first; at < positions.length; at += 3 * LANES) positions[at] -= origin;
  }
}

function velocityDrawer({ beta }: Round, inverseMasses: number[]): (rung: Rung, lane: number) => void {
  const spreads = inverseMasses.map((inverse) => Math.sqrt(inverse / beta));
  const normals = new Float64Array(4);
  return (rung, lane) => {
    const { velocities } = rung.forces;
    for (let atom = 0; atom < spreads.length; atom++) {
      const bits = rung.random(lane, 1 + atom);
      normalPair(bits[0], bits[1] >>> 12, normals, 0, 1);
      normalPair(bits[2], bits[3] >>> 12, normals, 2, 1);
      for (let axis = 0; axis < 3; axis++) velocities[(3 * atom + axis) * LANES + lane] = spreads[atom] * normals[axis];
    }
  };
}

function kineticEnergy(velocities: ArrayLike<number>, masses: number[], lane: number): number {
  let twice = 0;
  for (let atom = 0, at = lane; atom < masses.length; atom++, at += 3 * LANES)
    twice += masses[atom] * (velocities[at] ** 2 + velocities[at + LANES] ** 2 + velocities[at + 2 * LANES] ** 2);
  return twice / 2;
}

const DIFFERENCE_STEP = 1e-5;

/** Masses are free to choose. With each as large as the stiffness that holds its atom, none limits the step alone. */
function inverseMassesOf({ field, resting }: Molecule): number[] {
  const objective = objectiveOf({ ...field, solvent: undefined });
  const gradientAt = (point: number[]): Float64Array => {
    const gradient = new Float64Array(point.length);
    objective(Float64Array.from(point), gradient);
    return gradient;
  };
  const here = gradientAt(resting);
  const stiffnesses = Array.from({ length: field.atoms }, (_, atom) => {
    const own = [3 * atom, 3 * atom + 1, 3 * atom + 2];
    const block = own.flatMap((i) => {
      const there = gradientAt(resting.with(i, resting[i] + DIFFERENCE_STEP));
      return own.map((j) => (there[j] - here[j]) / DIFFERENCE_STEP);
    });
    return Math.hypot(...block);
  });
  const least = Math.max(...stiffnesses) / 20;
  return stiffnesses.map((stiffness, atom) =>
    field.sites.some((site) => site.atom === atom) ? 0 : Number((1 / Math.max(stiffness, least)).toPrecision(2)),
  );
}
