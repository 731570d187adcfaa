import { InputError } from "../../base/errors.js";
import { describeColumn } from "./match-variables.js";
import type { CoordinateColumn, DeclaredAxis, Nodes, RawTable } from "./types.js";

/** How far rounding may move a coordinate from its node, in spacings. A missing node moves one further. */
export const ROUNDING = 0.2;

/** One axis in the file's own coordinates. */
export interface FileAxis extends Nodes {
  column: CoordinateColumn;
  nodeOfRow: number[];
}

export function lastNode({ first, spacing, count }: Nodes): number {
  return first + (count - 1) * spacing;
}

export function formatNumber(value: number): string {
  return Math.abs(value) < 1e-12 ? "0" : String(Number(value.toPrecision(6)));
}

/** The even grid that the rows lie on, in whatever order they come. Each node must have exactly one row. */
export function findLattice(table: RawTable, columns: CoordinateColumn[]): FileAxis[] {
  const axes = columns.map((column) => findAxis(table, column));
  const lineOfNode = new Map<number, number>();
  table.lines.forEach((line, row) => {
    const node = axes.reduce((index, axis) => index * axis.count + axis.nodeOfRow[row], 0);
    const earlier = lineOfNode.get(node);
    if (earlier !== undefined) {
      const reason = `the row repeats the coordinates of line ${earlier}. Give each node once, with its free energy.`;
      throw new InputError(reason, { file: table.file, line });
    }
    lineOfNode.set(node, line);
  });
  if (lineOfNode.size < axes.reduce((product, axis) => product * axis.count, 1)) {
    let missing = 0;
    while (lineOfNode.has(missing)) missing++;
    const indices = [Math.floor(missing / axes[1].count), missing % axes[1].count];
    const point = axes.map((axis, i) => formatNumber(axis.first + indices[i] * axis.spacing));
    throw new InputError(
      `${lineOfNode.size} rows do not fill a grid of ${axes[0].count} × ${axes[1].count}: (${point.join(", ")}) has none. ` +
        "The table is ragged or truncated: give every node a row, with inf if it was not visited.",
      { file: table.file, line: lineOfNode.get(missing - 1) ?? table.lines[0] },
    );
  }
  return axes;
}

function findAxis(table: RawTable, column: CoordinateColumn): FileAxis {
  const { file, lines } = table;
  const { coordinates } = column;
  const name = describeColumn(column);
  const blankRow = coordinates.findIndex(Number.isNaN);
  if (blankRow >= 0) {
    throw new InputError(`${name} is a coordinate and has no value. Give it a finite number.`, {
      file,
      line: lines[blankRow],
    });
  }
  const levels = distinctLevels(coordinates);
  if (levels.length < 2) {
    throw new InputError(`${name} has one value, and an axis needs two or more. Give the whole table.`, {
      file,
      line: lines.at(-1),
    });
  }
  const fitted = fitNodes(levels);
  const isOnNode = (level: number, i: number): boolean =>
    Math.abs(level - fitted.first - i * fitted.spacing) <= ROUNDING * fitted.spacing;
  if (!levels.every(isOnNode)) {
    const after = afterOddestGap(levels);
    throw new InputError(
      `${name} is not evenly spaced: it steps from ${levels[after - 1]} to ${levels[after]}. ` +
        "Give every node of an even grid, with enough digits, and inf where it was not visited.",
      { file, line: lines[coordinates.indexOf(levels[after])] },
    );
  }
  const nodes = column.declared ? declaredNodes(table, name, fitted, column.declared) : fitted;
  return { ...nodes, column, nodeOfRow: coordinates.map((x) => Math.round((x - fitted.first) / fitted.spacing)) };
}

/** The sorted values, with those that differ only by floating-point noise taken as one. */
function distinctLevels(coordinates: number[]): number[] {
  const sorted = [...new Set(coordinates)].sort((a, b) => a - b);
  const noise = 2e-7 * (sorted[sorted.length - 1] - sorted[0]);
  return sorted.filter((level, i) => i === 0 || level - sorted[i - 1] > noise);
}

/** Least squares, so that the rounding of the coordinates averages out. */
function fitNodes(levels: number[]): Nodes {
  const count = levels.length;
  const middle = (count - 1) / 2;
  const mean = levels.reduce((sum, level) => sum + level, 0) / count;
  const moment = levels.reduce((sum, level, i) => sum + (i - middle) * (level - mean), 0);
  const spacing = (12 * moment) / (count * (count ** 2 - 1));
  return { first: mean - middle * spacing, spacing, count };
}

function afterOddestGap(levels: number[]): number {
  const gaps = levels.slice(1).map((level, i) => level - levels[i]);
  const median = gaps.toSorted((a, b) => a - b)[(gaps.length - 1) >> 1];
  return (
    1 + gaps.reduce((oddest, gap, i) => (Math.abs(gap - median) > Math.abs(gaps[oddest] - median) ? i : oddest), 0)
  );
}

/** The header's nodes, which have more digits than the rows, once the rows are seen to agree with them. */
function declaredNodes({ file, lines }: RawTable, name: string, fitted: Nodes, declared: DeclaredAxis): Nodes {
  const { min, max, counts } = declared;
  const { count } = fitted;
  const bin = (max - min) / count;
  const bothEdges = { first: min, spacing: (max - min) / (count - 1), count };
  const lowerEdges = { first: min, spacing: bin, count };
  const centres = { first: min + bin / 2, spacing: bin, count };
  const agrees = (nodes: Nodes): boolean =>
    Math.max(Math.abs(nodes.first - fitted.first), Math.abs(lastNode(nodes) - lastNode(fitted))) <= ROUNDING * bin;
  const nodes = [bothEdges, lowerEdges, centres].find(agrees);
  if (nodes && counts.includes(count)) return nodes;
  throw new InputError(
    `${name} has ${count} nodes from ${formatNumber(fitted.first)} to ${formatNumber(lastNode(fitted))}, and the header ` +
      `(line ${declared.line}) declares ${counts[0]} bins from ${formatNumber(min)} to ${formatNumber(max)}. ` +
      "The table is truncated or was edited: write it again.",
    { file, line: lines.at(-1) },
  );
}
