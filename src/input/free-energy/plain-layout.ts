import { splitCells } from "./cells.js";
import { variableNamedBy } from "./match-variables.js";
import type { CoordinateColumn, Layout, Line, RawTable, SlowRange } from "./types.js";

const ENERGY_TITLE = /free|energy|pmf|fes|^(?:Δ|delta[ _]?)?[afgw](?![a-z])/i;
const AUXILIARY_TITLE = /^d\w*\/d|^der|deriv|grad|force|err|std|sigma|uncert|^sd$|\+\/?-|±|count|prob|^p$/i;

/** Columns or CSV. With no header to say so, the coordinates are the columns that tell the rows apart. */
export function plainLayout(table: RawTable, slow: SlowRange[], titles: string[] = findTitles(table, slow)): Layout {
  const all = table.columns.map((coordinates, index) => ({ index, coordinates, title: titles.at(index) || undefined }));
  const isFiller = ({ index, coordinates }: CoordinateColumn): boolean =>
    titles[index] === "" && (index === 0 || coordinates.every(Number.isNaN));
  // pandas and R write row numbers under an empty title, and spreadsheets keep empty columns.
  const meaningful = all.filter((column) => !isFiller(column));
  const columns = joinBinEdges(meaningful.length > 1 ? meaningful : all);
  const axes = chooseAxes(columns, slow);
  const others = columns.filter((column) => !axes.includes(column));
  const candidates = others.filter(({ title = "" }) => !AUXILIARY_TITLE.test(title));
  const { index, title } = candidates.find(({ title = "" }) => ENERGY_TITLE.test(title)) ?? candidates[0] ?? others[0];
  return { format: "plain columns", axes, energy: { index, title }, unitLines: table.header, notes: [] };
}

/** The column titles in the header, commented or not, or none. */
export function findTitles({ header, columns }: RawTable, slow: SlowRange[]): string[] {
  const readings = header.toReversed().flatMap(readAsTitles);
  const fitting = readings.filter((titles) => titles.length === columns.length);
  const namesVariable = (title: string): boolean => variableNamedBy(title, slow) !== undefined;
  const named = fitting.find((titles) => titles.some(namesVariable));
  if (named) return named;
  // A title of several words, such as "psi phi free energy", splits into too many.
  const loose = readings.find((titles) => titles.length > 1 && titles.slice(0, 2).every(namesVariable));
  if (loose) return [...loose.slice(0, columns.length - 1), loose.slice(columns.length - 1).join(" ")];
  return fitting[0] ?? [];
}

function readAsTitles({ text }: Line): string[][] {
  if (text.startsWith("@")) return [];
  const bare = text.replace(/^(?:[#%]+!?|\/\/)\s*(?:(?:FIELDS|columns?:)\s*)?/i, "");
  const delimited = ([";", "\t", ","] as const).map((separator) => splitCells(bare, separator));
  const spaced = [/\s{2,}/, /\s+(?![\s([])/].map((gap) => bare.replaceAll('"', "").split(gap));
  return [...delimited, ...spaced].map((titles) => titles.slice(0, titles.findLastIndex(Boolean) + 1));
}

/** Replaces a column of lower bin edges, and one of upper edges after it, with the bin centres. */
function joinBinEdges(columns: CoordinateColumn[]): CoordinateColumn[] {
  if (columns.length < 3) return columns;
  const [lower, upper, ...rest] = columns;
  if (!areBinEdges(lower.coordinates, upper.coordinates)) return columns;
  const coordinates = lower.coordinates.map((edge, row) => (edge + upper.coordinates[row]) / 2);
  const title = lower.title?.replace(/[_ ](?:lo|low|lower|left|min|from|start)\b/i, "");
  return [{ index: lower.index, coordinates, title }, ...joinBinEdges(rest)];
}

function areBinEdges(lower: number[], upper: number[]): boolean {
  const width = upper[0] - lower[0];
  const isOneBin = (gap: number): boolean => Math.abs(gap - width) < 0.2 * width;
  if (!lower.every((edge, row) => isOneBin(upper[row] - edge))) return false;
  const edges = [...new Set(lower)].sort((a, b) => a - b);
  return isOneBin(edges[1] - edges[0]);
}

function chooseAxes(columns: CoordinateColumn[], slow: SlowRange[]): CoordinateColumn[] {
  const named = columns.filter((column) => variableNamedBy(column.title, slow));
  if (named.length > 0 && named.length < columns.length && tellRowsApart(named)) return named;
  let dimensions = 1;
  while (dimensions < columns.length - 1 && !tellRowsApart(columns.slice(0, dimensions))) dimensions++;
  return columns.slice(0, dimensions);
}

/** A further axis would repeat every point. A few repeats are a fault, which is reported later with its line. */
function tellRowsApart(columns: CoordinateColumn[]): boolean {
  const points = columns[0].coordinates.map((_, row) => columns.map((column) => column.coordinates[row]).join());
  return new Set(points).size > 0.7 * points.length;
}
