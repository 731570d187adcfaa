// What a run keeps fixed, as the user is told of it.
import type { Anatomy } from "./anatomy.js";
import { type BondGraph, numbered } from "./bond-graph.js";
import type { Lock } from "./locks.js";
import { describe, type Torsion } from "./torsions.js";

/** Atoms count from 1. */
export type Kept =
  /** The sign of the volume of `atoms`, which are the centre's neighbours, and itself first if it has three. */
  | { kind: "hand"; centre: number; atoms: number[]; sign: number }
  /** Whether the dihedral of `atoms` stays within 90° of 0 or of 180°. */
  | { kind: Lock["kind"]; atoms: number[]; isomer: "cis" | "trans" };

const isomerOf = (sign: number): "cis" | "trans" => (sign > 0 ? "cis" : "trans");

export function keptIn({ hands, sides }: Anatomy): Kept[] {
  const counted = (atoms: readonly number[]): number[] => atoms.map((atom) => atom + 1);
  return [
    ...hands.map(({ centre, atoms, sign }): Kept => ({
      kind: "hand",
      centre: centre + 1,
      atoms: counted(atoms),
      sign,
    })),
    ...sides.map(({ kind, atoms, sign }): Kept => ({ kind, atoms: counted(atoms), isomer: isomerOf(sign) })),
  ];
}

export function noteOnChosenCentres(graph: BondGraph, centres: readonly number[]): string[] {
  const note =
    `No coordinates gave the chirality at ${centres.map((atom) => graph.label(atom)).join(", ")}. ` +
    "A built geometry follows the topology's impropers, makes amino acids L, and is otherwise arbitrary. " +
    "Give coordinates to choose the stereoisomer.";
  return centres.length > 0 ? [note] : [];
}

export function notesOnSides({ sides }: Anatomy, torsions: readonly Torsion[]): string[] {
  const noteOn = (chosen: Anatomy["sides"], lead: string, remedy: string): string[] => {
    const each = chosen.map(({ atoms, sign }) => {
      const torsion = torsions.find((other) => other.atoms === atoms);
      return `${torsion ? describe(torsion) : numbered(atoms)} stays ${isomerOf(sign)}`;
    });
    return each.length > 0 ? [`${lead} keep their isomer: ${each.join(", ")}.${remedy}`] : [];
  };
  const [amides, others] = [true, false].map((wanted) => sides.filter(({ kind }) => (kind === "amide") === wanted));
  return [...noteOn(amides, "Amides", " To sample both, add --amides sample."), ...noteOn(others, "Double bonds", "")];
}
