import { InputError } from "../../base/errors.js";
import { decodeText, type InputFile } from "../../base/text.js";
import { detectSeparator, parseCell, splitCells } from "./cells.js";
import type { Line, RawTable } from "./types.js";

/** Enough for 1024 × 1024 cells with both ends of each axis. */
export const MAX_TABLE_ROWS = 1025 ** 2;
export const MAX_TABLE_COLUMNS = 64;
const MAX_HEADER_LINES = 1000;
const MAX_LINE_LENGTH = 4096;

const BLANK = /^[\s,;"]*$/;
const COMMENT = /^[\s"]*(?:[#@%&]|\/\/)/;
const STARTS_WITH_NUMBER = /^[\s"]*[+−-]?[.,]?\d[\d.,]*(?:[ed][+-]?\d+)?(?:[\s,;"]|$)/i;

/** Splits a text file into its header and a rectangle of numbers, in which NaN marks a cell with no value. */
export function readRawTable(input: InputFile): RawTable {
  const file = input.name;
  const { header, rows } = sortLines(decodeText(input), file);
  if (rows.length === 0) {
    throw new InputError("there are no rows of numbers. Each row needs its coordinates, then a free energy.", {
      file,
      line: header.at(-1)?.line ?? 1,
    });
  }
  if (header.length > 0 && isDamagedRow(header[header.length - 1].text, rows[0].text))
    rows.unshift(...header.splice(-1));
  const columns = parseColumns(rows, file);
  if (columns.length < 2) {
    throw new InputError("there is one column. Each row needs its coordinates, then a free energy.", {
      file,
      line: rows[0].line,
    });
  }
  return { file, header, columns, lines: rows.map((row) => row.line) };
}

function sortLines(text: string, file: string): { header: Line[]; rows: Line[] } {
  const header: Line[] = [];
  const rows: Line[] = [];
  for (let start = 0, line = 1; start < text.length; line++) {
    const lineBreak = text.indexOf("\n", start);
    const content = text.slice(start, lineBreak < 0 ? undefined : lineBreak);
    start += content.length + 1;
    if (BLANK.test(content)) continue;
    const isComment = COMMENT.test(content);
    if (content.length > MAX_LINE_LENGTH && !isComment) {
      throw new InputError(`the line is over the limit of ${MAX_LINE_LENGTH} characters. Give one node a line.`, {
        file,
        line,
      });
    }
    if (rows.length === 0 && !STARTS_WITH_NUMBER.test(content)) {
      header.push({ text: content.slice(0, MAX_LINE_LENGTH).trim(), line });
    } else if (!isComment) {
      rows.push({ text: content.replace(/\s#(?:\s.*)?$/, ""), line });
    }
    if (header.length > MAX_HEADER_LINES) {
      const reason = `${MAX_HEADER_LINES} lines have passed with no row of numbers. Give a table, or shorten its header.`;
      throw new InputError(reason, { file, line });
    }
    if (rows.length > MAX_TABLE_ROWS) {
      throw new InputError(`the table is over the limit of ${MAX_TABLE_ROWS} rows. Use a coarser grid.`, {
        file,
        line,
      });
    }
  }
  return { header, rows };
}

/** A first row whose first cell is not a number would otherwise pass for a title, and be lost. */
function isDamagedRow(text: string, nextRow: string): boolean {
  const separator = detectSeparator(nextRow);
  const [, ...rest] = splitCells(text, separator);
  const isSameWidth = rest.length > 0 && rest.length === splitCells(nextRow, separator).length - 1;
  return !COMMENT.test(text) && isSameWidth && rest.every((cell) => Number.isFinite(parseCell(cell)));
}

function parseColumns(rows: Line[], file: string): number[][] {
  const separator = detectSeparator(rows[0].text);
  const firstCells = splitCells(rows[0].text, separator);
  if (firstCells.length > MAX_TABLE_COLUMNS) {
    const reason = `there are ${firstCells.length} columns, and the limit is ${MAX_TABLE_COLUMNS}. Give one node a line.`;
    throw new InputError(reason, { file, line: rows[0].line });
  }
  const columns: number[][] = firstCells.map(() => []);
  const fewestCells = firstCells.findLastIndex(Boolean) + 1;
  const lastCells = splitCells(rows[rows.length - 1].text, separator);
  const isRemark = firstCells.map(
    (cell, index) => index > 1 && parseCell(cell) === undefined && !Number.isFinite(parseCell(lastCells[index] ?? "")),
  );
  let usedColumns = 0;
  let decimalMark: string | undefined;

  for (const { text, line } of rows) {
    const cells = splitCells(text, separator);
    const filledCells = cells.findLastIndex(Boolean) + 1;
    if (cells.length < fewestCells || filledCells > columns.length) {
      throw new InputError(
        `the row has ${cells.length} cell(s), and the first row (line ${rows[0].line}) has ${columns.length}. ` +
          "The table is ragged or truncated: give every row the same columns, with nan for a missing value.",
        { file, line },
      );
    }
    usedColumns = Math.max(usedColumns, filledCells);
    columns.forEach((column, index) => {
      const cell = cells[index] ?? "";
      const value = isRemark[index] ? NaN : parseCell(cell);
      if (value === undefined) {
        const reason = `"${cell.slice(0, 40)}" in column ${index + 1} is not a number. Correct it, or start the line with #.`;
        throw new InputError(reason, { file, line });
      }
      const mark = Number.isNaN(value) ? undefined : /[.,]/.exec(cell)?.[0];
      decimalMark ??= mark;
      if (mark !== undefined && mark !== decimalMark) {
        throw new InputError(
          `"${cell}" has "${mark}" where earlier numbers have "${decimalMark}", so one may group thousands. ` +
            "Use one decimal mark, and no grouping.",
          { file, line },
        );
      }
      column.push(value);
    });
  }
  return columns.slice(0, usedColumns);
}
