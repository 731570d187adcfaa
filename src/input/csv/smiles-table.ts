// Molecules from a spreadsheet: a column of SMILES, and perhaps one of names.
import { dsvFormat } from "d3-dsv";
import { InputError } from "../../base/errors.js";
import { decodeText, type InputFile } from "../../base/text.js";
import { looksLikeSmiles } from "../smiles/recognise.js";
import type { MoleculeRecord } from "../structure/molecule-record.js";

/** Titles and remarks may stand above the header. */
const HEADER_ROWS = 20;
const SEPARATORS = ["\t", ",", ";"];

/** The best first. */
const SMILES_TITLES = [/^iso(meric)?[\s_-]*smiles$/i, /^smiles$/i, /^(\w+[\s_.-]*)?smiles([\s_.-]*\(?\w+\)?)?$/i];
const NAME_TITLES = [/^name$/i, /name$/i, /^(title|compound|molecule|ligand)/i, /id$/i];

interface Row {
  cells: string[];
  line: number;
}

/** A row whose SMILES is blank is kept, so that it fails in its place. */
export function tableRecords(file: InputFile): MoleculeRecord[] {
  const text = decodeText(file);
  const readings = SEPARATORS.map((separator) => rowsOf(text, separator));
  const layouts = readings.flatMap((rows) => byHeader(rows) ?? []);
  const [layout] = (layouts.length > 0 ? layouts : readings.flatMap((rows) => byContent(rows) ?? [])).sort(
    (a, b) => b.width - a.width,
  );
  if (!layout) {
    throw new InputError('no column holds SMILES. Give the table a header row, and title that column "smiles".', {
      file: file.name,
    });
  }
  const swallowing = layout.rows.find((row) => holdsOtherRows(row, layout));
  if (swallowing) {
    const cause = "a quote that opens in this row is not closed, and takes in the molecules below it";
    throw new InputError(`${cause}. Close it, or remove it.`, { file: file.name, line: swallowing.line });
  }
  return layout.rows.map(({ cells, line }) => ({
    format: "smiles",
    name: nameIn(cells, layout).replace(/\s*\n\s*/g, " "),
    text: cells[layout.smiles] ?? "",
    file: file.name,
    line,
  }));
}

interface Layout {
  rows: Row[];
  width: number;
  smiles: number;
  name: number;
}

function holdsOtherRows({ cells }: Row, { smiles, width }: Layout): boolean {
  const isRow = (parts: string[]): boolean => parts.length >= width && looksLikeSmiles(parts[smiles].trim());
  return cells.some((cell) =>
    cell
      .split("\n")
      .slice(1)
      .some((line) => isRow(line.split(/[\t,;]/))),
  );
}

/** A name such as 1,2-dichloroethane spills over the last column if it has no quotes. */
function nameIn(cells: string[], { name, width }: Layout): string {
  return name === width - 1 ? cells.slice(name).filter(Boolean).join() : (cells[name] ?? "");
}

function byHeader(rows: Row[]): Layout | undefined {
  const columnOf = (cells: string[], titles: RegExp[]): number =>
    titles.map((title) => cells.findIndex((cell) => title.test(cell.replace(/^#\s*/, "")))).find((i) => i >= 0) ?? -1;
  // A title such as "Drug SMILES" looks like a header of one column, so the widest row is taken.
  const [header] = rows
    .slice(0, HEADER_ROWS)
    .filter(({ cells }) => columnOf(cells, SMILES_TITLES) >= 0)
    .sort((a, b) => b.cells.filter(Boolean).length - a.cells.filter(Boolean).length);
  if (!header) return undefined;
  const { cells } = header;
  const isData = (row: Row): boolean => row.line > header.line && row.cells.join() !== cells.join() && !isRemark(row);
  return {
    rows: rows.filter(isData),
    width: cells.length,
    smiles: columnOf(cells, SMILES_TITLES),
    name: columnOf(cells, NAME_TITLES),
  };
}

function byContent(all: Row[]): Layout | undefined {
  const rows = all.filter((row) => !isRemark(row));
  const cells = rows[0]?.cells ?? [];
  const smiles = cells.findIndex(looksLikeSmiles);
  return smiles < 0 ? undefined : { rows, width: cells.length, smiles, name: smiles === 0 ? 1 : 0 };
}

/** A name may start with a # too, but then more cells follow. */
function isRemark({ cells }: Row): boolean {
  return cells[0].startsWith("#") && !cells.slice(1).some(looksLikeSmiles);
}

/** Without the empty ones. */
function rowsOf(text: string, separator: string): Row[] {
  let next = 1;
  const rows = dsvFormat(separator).parseRows(text, (cells) => {
    const line = next;
    next += cells.join("").split("\n").length;
    return { cells: cells.map((cell) => cell.trim()), line };
  });
  return rows.filter(({ cells }) => cells.some(Boolean));
}
