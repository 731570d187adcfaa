import { InputError } from "../../base/errors.js";
import { parseCell, splitCells } from "./cells.js";
import { findTitles } from "./plain-layout.js";
import type { DeclaredAxis, Layout, Line, RawTable, SlowRange } from "./types.js";

/**
 * A Colvars multicolumn grid, or undefined if the file lacks its header: `# dimensions`, then
 * `# lower-edge width bins periodic` for each axis.
 */
export function colvarsLayout(table: RawTable, slow: SlowRange[]): Layout | undefined {
  const { file, header, columns } = table;
  const start = header.findIndex(({ text }, i) => /^#\s*[1-9]$/.test(text) && numbersOf(header[i + 1]).length > 1);
  if (start < 0) return undefined;
  const [dimensions] = numbersOf(header[start]);
  if (/\.z?(?:grad|count)$/i.test(file)) {
    throw new InputError("this Colvars file holds gradients or counts. Give the .pmf file of the same run.", {
      file,
      line: header[start].line,
    });
  }
  if (columns.length !== dimensions + 1) {
    throw new InputError(
      `the row has ${columns.length} cells, and the header asks for ${dimensions} coordinate(s) and one free energy. ` +
        "Give the .pmf file as Colvars wrote it.",
      { file, line: table.lines[0] },
    );
  }
  // Colvars writes no titles, but a user may add a line of them.
  const titles = findTitles({ ...table, header: header.filter((line) => numbersOf(line).length === 0) }, slow);
  const axes = columns.slice(0, dimensions).map((coordinates, index) => ({
    index,
    coordinates,
    title: titles.at(index),
    declared: declaredAxis(header[start + 1 + index] ?? header[start], file),
  }));
  const energy = { index: dimensions, title: titles.at(dimensions) };
  return { format: "a Colvars grid", axes, energy, unitLines: header, notes: [] };
}

/** The numbers of a comment that holds nothing else. */
function numbersOf(comment: Line | undefined): number[] {
  if (!comment?.text.startsWith("#")) return [];
  const numbers = splitCells(comment.text.slice(1), " ").map((cell) => parseCell(cell) ?? NaN);
  return numbers.every(Number.isFinite) ? numbers : [];
}

function declaredAxis(comment: Line, file: string): DeclaredAxis {
  const numbers = numbersOf(comment);
  const [min, width, bins, periodic] = numbers;
  if (numbers.length !== 4 || width <= 0 || !Number.isInteger(bins) || (periodic !== 0 && periodic !== 1)) {
    throw new InputError('the Colvars header is broken. Give each axis a line "# lower-edge width bins 0-or-1".', {
      file,
      line: comment.line,
    });
  }
  return { min, max: min + bins * width, counts: [bins], periodic: periodic === 1, line: comment.line };
}
