// How many rungs a ladder has, and where.
import { meanAndVariance } from "../../analysis/statistics/moments.js";
import { MAX_RUNGS, type Molecule } from "../../kernel/molecule/round.js";
import type { Trace } from "./trace.js";

/** On the last rung the soft terms are as weak as this kT makes them, in kJ/mol: that of 3,000 K. */
const HOTTEST = 25;
/** In standard deviations of the soft energy. Neighbours this far apart exchange at about 0.4. */
const SPACING = 1.15;

const rounded = (softness: number): number => Number(softness.toPrecision(3));

export function firstLadder({ beta, anatomy: { rotors, ringTorsions, amines } }: Molecule): number[] {
  const freedoms = rotors.length + ringTorsions.length + amines.length;
  const last = 1 / (beta * HOTTEST);
  if (freedoms === 0 || last > 0.8) return [1];
  const gaps = Math.min(MAX_RUNGS - 1, Math.ceil(0.5 * Math.sqrt(freedoms) * -Math.log(last)));
  return Array.from({ length: gaps + 1 }, (_, rung) => rounded(last ** (rung / gaps)));
}

/** Rungs at equal steps of thermodynamic length, between the same ends. */
export function evenLadder({ round: { ladder, beta }, softEnergies }: Trace): number[] {
  const means = softEnergies.map((energies) => meanAndVariance(energies).mean);
  const lengths = [0];
  for (let rung = 1; rung < ladder.length; rung++) {
    const divergence = beta * (ladder[rung - 1] - ladder[rung]) * (means[rung] - means[rung - 1]);
    lengths.push(lengths[rung - 1] + Math.sqrt(Math.max(divergence, 0.01)));
  }
  const whole = lengths.at(-1)!;
  if (whole === 0) return ladder;
  const gaps = Math.max(1, Math.min(MAX_RUNGS - 1, Math.round(whole / SPACING)));
  return Array.from({ length: gaps + 1 }, (_, rung) => {
    const length = (whole * rung) / gaps;
    const below = Math.min(
      ladder.length - 2,
      lengths.findLastIndex((other) => other <= length),
    );
    const part = (length - lengths[below]) / (lengths[below + 1] - lengths[below]);
    return rounded(ladder[below] * (ladder[below + 1] / ladder[below]) ** part);
  });
}
