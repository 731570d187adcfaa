import { countAt, errorAt, numbersEnd, type Line } from "./line.js";
import type { Remarks } from "./remarks.js";

/** A line that holds parameters from column `start` on. */
export interface ParameterLine {
  line: Line;
  start: number;
}

interface Entry {
  types: string[];
  /** Keyed by their values. There is more than one only for dihedral function 9. */
  lines: Map<string, ParameterLine>;
  /** A later function 9 line that contradicts this entry. It is an error only if the entry is used. */
  conflict?: Line;
  /** A line that grompp reads in another way, or that its versions disagree on. */
  doubt?: { line: Line; text: string };
}

export const WILDCARD = "X";
const HARMONIC_IMPROPER = 2;
const MULTIPLE_PERIODIC = 9;

/**
 * Parameters by function and atom types, in either direction, with the precedence of `gmx grompp`.
 * Values are read only when used, because a force field also holds functions that this reader refuses.
 */
export class TypeTable {
  private readonly byFunction = new Map<number, Map<string, Entry>>();
  private readonly isDihedral: boolean;
  private latestPeriodic?: Entry;

  constructor(lines: Line[], atomCount: number) {
    this.isDihedral = atomCount === 4;
    for (const line of lines) {
      const named = this.isDihedral && /^\d$/.test(line.fields[2] ?? "") ? 2 : atomCount;
      const functionType = countAt(line, named, "the function type");
      const types = line.fields.slice(0, named);
      this.add(named < atomCount ? widen(types, functionType) : types, functionType, line, named + 1);
    }
  }

  /** Among dihedrals the entry with the fewest wildcards wins, and among those the first. */
  entryFor(types: string[], functionType: number): Entry | undefined {
    const entries = this.entriesFor(functionType);
    let best = entries.get(keyOf(types));
    if (!best && this.isDihedral) {
      const reversed = types.toReversed();
      for (const entry of entries.values()) {
        const fits = matches(entry.types, types) || matches(entry.types, reversed);
        if (fits && (!best || wildcardCount(entry) < wildcardCount(best))) best = entry;
      }
    }
    return best;
  }

  find(types: string[], functionType: number, remarks?: Remarks): ParameterLine[] {
    const best = this.entryFor(types, functionType);
    if (best?.doubt) remarks?.doubt(best.doubt.line, best.doubt.text);
    const found = [...(best?.lines.values() ?? [])];
    if (!best?.conflict) return found;
    const first = found[0].line;
    throw errorAt(
      best.conflict,
      `the dihedral type ${best.types.join(" ")} already has other parameters at ${first.file}:${first.number}. ` +
        "Keep the function 9 lines of one type next to each other, or remove one set.",
    );
  }

  private add(types: string[], functionType: number, line: Line, start: number): void {
    const entries = this.entriesFor(functionType);
    const entry = entries.get(keyOf(types));
    const values = line.fields.slice(start, numbersEnd(line, start)).map(Number).join(" ");
    const lines = new Map([[values, { line, start }]]);
    if (!entry) {
      const added = { types, lines };
      entries.set(keyOf(types), added);
      if (entries === this.entriesFor(MULTIPLE_PERIODIC)) this.latestPeriodic = added;
    } else if (!this.isDihedral || functionType !== MULTIPLE_PERIODIC) {
      if (entry.lines.size > 1) entry.doubt = { line, text: replacesBlock(types, entry.lines.size) };
      // The later values hold, at the earlier line's rank.
      entry.lines = lines;
    } else {
      const continuesBlock = entry === this.latestPeriodic && entry.types.join(" ") === types.join(" ");
      if (entry.lines.has(values)) entry.doubt ??= continuesBlock ? { line, text: repeatsTerm(types) } : undefined;
      else if (continuesBlock) entry.lines.set(values, { line, start });
      else entry.conflict ??= line;
    }
  }

  private entriesFor(functionType: number): Map<string, Entry> {
    // Dihedral functions 1 and 9 are one function to GROMACS.
    const shared = this.isDihedral && functionType === MULTIPLE_PERIODIC ? 1 : functionType;
    const entries = this.byFunction.get(shared) ?? new Map<string, Entry>();
    this.byFunction.set(shared, entries);
    return entries;
  }
}

function repeatsTerm(types: string[]): string {
  return (
    `this line repeats a term of the dihedral type ${types.join(" ")}. It is counted once here, as in older versions ` +
    "of GROMACS, while grompp 2026 counts it twice. Remove the line, or double its force constant."
  );
}

function replacesBlock(types: string[], count: number): string {
  return (
    `this function 1 line replaces the ${count} function 9 lines of the dihedral type ${types.join(" ")}. It is ` +
    `counted once here, while grompp counts it ${count} times. Give it function 9 to add it, or remove the others.`
  );
}

/** Two types name the outer atoms of a harmonic improper, and the inner atoms of any other dihedral. */
function widen([first, second]: string[], functionType: number): string[] {
  return functionType === HARMONIC_IMPROPER ? [first, WILDCARD, WILDCARD, second] : [WILDCARD, first, second, WILDCARD];
}

function keyOf(types: string[]): string {
  const [forward, backward] = [types.join(" "), types.toReversed().join(" ")];
  return forward < backward ? forward : backward;
}

export function matches(pattern: string[], types: string[]): boolean {
  return pattern.every((type, index) => type === WILDCARD || type === types[index]);
}

function wildcardCount({ types }: Entry): number {
  return types.filter((type) => type === WILDCARD).length;
}
