import type { Move } from "./move.js";
import { amineInversion } from "./moves/amine-inversion.js";
import { flap } from "./moves/flap.js";
import { relaxation } from "./moves/relaxation.js";
import { ringInversion } from "./moves/ring-inversion.js";
import { turn } from "./moves/turn.js";
import type { Molecule, Tuning } from "./round.js";

/** In the order of a round. Relaxation comes first, since it computes the energies afresh. */
export const MOVES: readonly Move[] = [relaxation, turn, ringInversion, amineInversion, flap];

export function moveNamed(name: string): Move {
  return MOVES.find((move) => move.name === name)!;
}

/** The multiply-adds of one round of one chain. */
export function workOf(molecule: Molecule, { ladder, moves }: Tuning): number {
  const { work } = molecule.field;
  const each = moves.flatMap((settings) =>
    ladder
      .flatMap((_, rung) => Object.entries(moveNamed(settings.name).evaluations(settings, ladder, rung)))
      .map(([kind, count]) => settings.attempts * count * work[kind as keyof typeof work]),
  );
  return each.reduce((a, b) => a + b);
}
