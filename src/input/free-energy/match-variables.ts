import { InputError } from "../../base/errors.js";
import type { CoordinateColumn, RawTable, SlowRange } from "./types.js";

const GREEK: Record<string, string> = { φ: "phi", ϕ: "phi", ψ: "psi", θ: "theta", χ: "chi", ω: "omega", ξ: "xi" };

/** The slow variable that a column's title names, whatever unit or PLUMED component follows the name. */
export function variableNamedBy(title: string | undefined, slow: SlowRange[]): SlowRange | undefined {
  if (title === undefined) return undefined;
  const name = title.replace(/[([/,].*/, "").trim();
  const stem = name.replace(/[\s_]+(?:in )?(?:deg(?:rees?)?|rad(?:ians?)?)$|\..*/i, "");
  const spell = (word: string): string => word.toLowerCase().replace(/[α-ϕ]/g, (letter) => GREEK[letter] ?? letter);
  return (
    slow.find((variable) => variable.name === name) ??
    slow.find((variable) => spell(variable.name) === spell(name)) ??
    slow.find((variable) => spell(variable.name) === spell(stem))
  );
}

export function describeColumn({ index, title }: { index: number; title?: string }): string {
  return `column ${index + 1}${title ? ` ("${title}")` : ""}`;
}

/** The slow variable of each coordinate column: by name, and then by order if the table spans them all. */
export function matchVariables(
  table: RawTable,
  axes: CoordinateColumn[],
  slow: SlowRange[],
): { variables: SlowRange[]; note: string } {
  const place = { file: table.file, line: axes[0].declared?.line ?? table.lines[0] };
  const names = slow.map((variable) => variable.name).join(", ");
  const mismatch = `the table has ${axes.length} dimension(s), and the model has ${slow.length} slow variable(s) (${names}).`;
  if (axes.length > Math.min(slow.length, 2)) {
    throw new InputError(`${mismatch} Give a table over ${slow.length > 1 ? "one or two of them" : names}.`, place);
  }
  const named = axes.map((axis) => variableNamedBy(axis.title, slow));
  if (named[0] !== undefined && named[0] === named[1]) {
    throw new InputError(`two columns name "${named[0].name}". Title each with its own variable: ${names}.`, place);
  }
  if (axes.length < slow.length && named.includes(undefined)) {
    const unnamed = describeColumn(axes[named.indexOf(undefined)]);
    throw new InputError(`${mismatch} To cover only some of them, title ${unnamed} with its variable's name.`, place);
  }
  const unclaimed = slow.filter((variable) => !named.includes(variable));
  let next = 0;
  const variables = named.map((variable) => variable ?? unclaimed[next++]);
  const matches = axes.map(
    (axis, i) => `${describeColumn(axis)} is ${variables[i].name}, by ${named[i] ? "name" : "order"}`,
  );
  return { variables, note: matches.join("; ") };
}
