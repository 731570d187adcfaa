// A round as the numbers of `struct Table` in shaders/molecule/chain.wgsl.
import type { Schedule } from "../../../kernel/backend.js";
import { layoutOf, type MoleculeKernel } from "../../../kernel/molecule/kernel.js";
import type { Move } from "../../../kernel/molecule/move.js";
import { moveNamed, MOVES } from "../../../kernel/molecule/moves.js";
import { type Round, rungWords } from "../../../kernel/molecule/round.js";
import type { Wall } from "../../../molecule/geometry/shape.js";

/** The move of each attempt in a round, and its place among the round's moves. */
export function attemptsIn({ moves }: Round): { move: Move; index: number }[] {
  return moves.flatMap(({ name, attempts }, index) => Array(attempts).fill({ move: moveNamed(name), index }));
}

export function tableOf(kernel: MoleculeKernel, schedule: Schedule): Float32Array {
  const { round } = kernel;
  const { ladder, moves, anatomy } = round;
  const parts: number[][] = [];
  let length = 0;
  const add = (part: number[]): number => (parts.push(part), (length += part.length) - part.length);
  const walls = (list: readonly Wall[]): number[] => [
    list.length,
    ...list.flatMap(({ atoms, sign }) => [...atoms, sign]),
  ];

  const starts = moves.map((settings) => add(moveNamed(settings.name).table(round, settings)));
  const attempts = attemptsIn(round);
  // A staged rigid move is counted in two of its passes.
  const finishes = attempts.length + (schedule === "staged" ? attempts.filter(({ move }) => move.rigid).length : 0);
  const head = [
    add(ladder),
    add(attempts.flatMap(({ move, index }) => [MOVES.indexOf(move), index, starts[index], +!!move.softOnly])),
    add(walls(anatomy.hands)),
    add(walls(anatomy.sides)),
    ...[ladder.length, attempts.length, finishes, anatomy.atomCount, anatomy.root, round.macroSteps],
    ...[rungWords(round), layoutOf(kernel).words, round.beta],
  ];
  return Float32Array.from([head, ...parts].flat());
}
