import { InputError } from "../../base/errors.js";
import type { GridAxis } from "../../model/grid.js";
import { formatNumber, lastNode, ROUNDING, type FileAxis } from "./lattice.js";
import { describeColumn } from "./match-variables.js";
import type { Nodes, RawTable, SlowRange } from "./types.js";

const DEGREE = Math.PI / 180;

export interface ModelAxis {
  axis: GridAxis;
  /** How many of the file's nodes lie before the first node of `axis`. */
  skipped: number;
  notes: string[];
}

/** A file's axis in the model's coordinates, if it covers the variable's range. */
export function toModelAxis(table: RawTable, source: FileAxis, variable: SlowRange): ModelAxis {
  const { name, min, max, periodic } = variable;
  const { count, column } = source;
  const inRadians = { first: source.first * DEGREE, spacing: source.spacing * DEGREE, count };
  const inDegrees = isInDegrees(source, inRadians, variable);
  const nodes = inDegrees ? inRadians : { first: source.first, spacing: source.spacing, count };
  const notes = inDegrees ? [`${name} is read in degrees and converted to radians.`] : [];
  const extent = `from ${formatNumber(source.first)} to ${formatNumber(lastNode(source))}${inDegrees ? " degrees" : ""}`;
  const refuse = (cause: string, node: number): InputError =>
    new InputError(
      `${describeColumn(column)} runs ${extent}, and ${name} from ${formatNumber(min)} to ${formatNumber(max)}: ${cause}`,
      { file: table.file, line: table.lines[source.nodeOfRow.indexOf(node)] },
    );

  if (!Number.isFinite(max - min)) {
    notes.push(`${name} is unbounded and the table runs ${extent}. Beyond that the free energy is extrapolated.`);
  } else if (!covers(nodes, variable)) {
    throw refuse(
      "the grid misses part of the range, or is truncated. Extend it, with inf where nothing was visited.",
      !periodic && nodes.first - min > max - lastNode(nodes) ? 0 : count - 1,
    );
  }
  if (!periodic) return { axis: { variable: name, ...nodes, periodic }, skipped: 0, notes };

  const period = max - min;
  const perPeriod = Math.round(period / nodes.spacing);
  const surplus = count - perPeriod;
  if (perPeriod < 2 || surplus > (column.declared?.periodic ? 1 : perPeriod + 1)) {
    throw refuse("the periods differ. Give a table over one period, in radians or degrees.", count - 1);
  }
  if (surplus === 1) notes.push(`The last node of ${name} repeats the first, and is dropped.`);
  if (surplus > 1) notes.push(`The table runs ${extent}, more than a period of ${name}. Its middle period is used.`);
  if (Math.abs(perPeriod * nodes.spacing - period) > ROUNDING * nodes.spacing) {
    notes.push(`The spacing does not divide the period of ${name}. Nodes are moved by up to a quarter of a cell.`);
  }
  const skipped = Math.floor(surplus / 2);
  const spacing = period / perPeriod;
  // Stretching about the middle moves the nodes least.
  const first = nodes.first + skipped * nodes.spacing + ((perPeriod - 1) / 2) * (nodes.spacing - spacing);
  return { axis: { variable: name, first, spacing, count: perPeriod, periodic }, skipped, notes };
}

function covers(nodes: Nodes, { min, max, periodic }: SlowRange): boolean {
  if (periodic) return Math.round((max - min) / nodes.spacing) <= nodes.count;
  const reach = (1 + ROUNDING) * nodes.spacing;
  return nodes.first - reach <= min && lastNode(nodes) + reach >= max;
}

function isInDegrees(source: FileAxis, inRadians: Nodes, variable: SlowRange): boolean {
  const title = source.column.title ?? "";
  const { min, max } = variable;
  const fitsRadians = Math.max(-min, max) <= 2 * Math.PI + 0.01;
  if (/(?<![a-z])rad(?:ians?)?(?![a-z])|[([](?:nm|Å|angstroms?)[)\]]/i.test(title) && covers(source, variable)) {
    // Old versions of gmx wham label every coordinate "nm", so a length counts only where the range may be one.
    if (/rad/i.test(title) || !hasAngleBounds(variable)) return false;
  }
  // A bounded range that is too wide for radians belongs to a model that works in degrees itself.
  if (/(?<![a-z])deg(?:rees?)?(?![a-z])|°/i.test(title)) return fitsRadians || !Number.isFinite(max - min);
  if (!fitsRadians || Math.max(-source.first, lastNode(source)) <= 4 * Math.PI) return false;
  if (hasAngleBounds(variable)) return true;
  const spansHalfTurns = [source.count - 1, source.count].some((cells) =>
    [180, 360].some((span) => Math.abs(span / source.spacing - cells) < ROUNDING),
  );
  return covers(inRadians, variable) && (spansHalfTurns || !covers(source, variable));
}

/** Bounds that are multiples of 30° mark an angle. */
function hasAngleBounds({ min, max }: SlowRange): boolean {
  return [min, max].every((bound) => Math.abs(Math.sin(6 * bound)) < 0.01);
}
