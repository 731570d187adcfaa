export type Separator = "," | ";" | "\t" | " ";

const NUMBER = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[ed][+-]?\d+)?$/i;
// As C, Python, R, Fortran and spreadsheets spell a value that is missing or infinite.
const NO_VALUE = /^(?:[+-]?(?:inf|infinity|∞|nan(?:\(\w*\))?|1\.#\w+)|#?n\/?a|#num!|#div\/0!|null|none|\*+|)$/i;

/** A cell's number, NaN if the cell says that it has none, and undefined if it holds other text. */
export function parseCell(cell: string): number | undefined {
  const text = cell.replaceAll("−", "-");
  if (!NUMBER.test(text)) return NO_VALUE.test(text) ? NaN : undefined;
  const value = Number(text.replace(",", ".").replace(/d/i, "e"));
  return Number.isFinite(value) ? value : NaN;
}

/** The trimmed cells of a line, without their quotes. The separator " " stands for any run of white space. */
export function splitCells(text: string, separator: Separator): string[] {
  const pieces = separator === " " ? text.trim().split(/\s+/) : splitOutsideQuotes(text, separator);
  return pieces.map((piece) => piece.replaceAll('"', "").trim());
}

function splitOutsideQuotes(text: string, separator: Separator): string[] {
  const cells: string[] = [];
  let isQuoted = false;
  for (const piece of text.split(separator)) {
    if (isQuoted) cells[cells.length - 1] += separator + piece;
    else cells.push(piece);
    if (piece.includes('"') && piece.split('"').length % 2 === 0) isQuoted = !isQuoted;
  }
  return cells;
}

/** The separator of a row of numbers. A comma comes last, because it may be a decimal mark. */
export function detectSeparator(row: string): Separator {
  if (row.includes(";")) return ";";
  // Only single tabs mark cells, which may be empty. Runs of them align columns.
  if (row.includes("\t") && !/^\s|\t\t|[\d.] +[-\d.]|,\s/.test(row)) return "\t";
  const words = splitCells(row, " ");
  const hasDecimalCommas = words.length > 1 && !/,\s|\s,|",/.test(row);
  return row.includes(",") && !hasDecimalCommas ? "," : " ";
}
