// GROMACS 2026 puts the outer atoms of AMBER's impropers in the order of LEaP, which changes their angles.
import type { AtomType } from "./atoms.js";
import { functionTypeAt, type Line } from "./line.js";
import { linesOf } from "./sections.js";
import type { MoleculeType } from "./system.js";
import { matches, type TypeTable, WILDCARD } from "./type-table.js";

const IMPROPER_FUNCTIONS = [2, 4];

type TypeOf = (name: string) => Pick<AtomType, "name" | "bondedType"> | undefined;

/** One instance must see a topology's molecule types in order: the first improper of each type is left as it is. */
export class LeapOrder {
  private readonly seen = new Set<string>();

  constructor(
    private readonly table: TypeTable,
    private readonly typeOf: TypeOf,
  ) {}

  /** The new order of the atoms, counted from 0, for the lines of `[ dihedrals ]` that have one. */
  reorder({ sections }: MoleculeType): Map<Line, number[]> {
    const types = linesOf(sections, "atoms").map((line) => this.typeOf(line.fields[1]));
    const orders = new Map<Line, number[]>();
    for (const line of linesOf(sections, "dihedrals").filter((each) => each.followsLeap)) {
      const functionType = functionTypeAt(line, 4);
      if (!IMPROPER_FUNCTIONS.includes(functionType)) continue;
      const atoms = line.fields.slice(0, 4).map((field) => Number(field) - 1);
      const bondedTypes = (): string[] => atoms.map((atom) => types[atom]?.bondedType ?? "");
      const entry = this.table.entryFor(bondedTypes(), functionType);
      const [source] = entry?.lines.values() ?? [];
      if (!entry || Number(source.line.fields[source.start + 1]) === 0) continue;

      if (!matches(entry.types, bondedTypes())) atoms.reverse();
      const corners = atoms.map((atom, i) => ({ atom, type: entry.types[i] === WILDCARD ? "" : types[atom]!.name }));
      const [a, b, c, d] = corners.map(({ type }) => type);
      if (a > d || (a === d && b > c)) corners.reverse();
      const key = `${functionType} ${corners.map(({ type }) => type).join(" ")}`;
      if (this.seen.has(key)) {
        const outer = corners
          .toSpliced(2, 1)
          .sort((p, q) => (p.type === q.type ? p.atom - q.atom : p.type < q.type ? -1 : 1));
        orders.set(
          line,
          outer.toSpliced(2, 0, corners[2]).map(({ atom }) => atom),
        );
      }
      this.seen.add(key);
    }
    return orders;
  }
}
