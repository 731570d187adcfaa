// What a section of the page is made of, and tables that set our figures beside the exact and the published ones.
import { type Cell, csvLine } from "../../output/csv.js";
import { figure, withError } from "../../base/figures.js";
import type { Warning } from "../../model/model.js";
import { showInterval } from "../../output/gain-text.js";
import type { Interval } from "../../analysis/gain/intervals.js";

/** `name` is the stem of its files. */
export interface Table {
  name: string;
  title: string;
  header: string[];
  rows: string[][];
  /** The warnings of its runs, in words. */
  remarks: string[];
  csv: string;
}

export interface Chart {
  name: string;
  caption: string;
  svg: string;
  csv: string;
}

export interface Section {
  title: string;
  introduction: string;
  tables: Table[];
  charts: Chart[];
  /** Why our figures and the paper's differ. */
  reasons: string[];
}

const COLUMNS = {
  macro: "macro accepted",
  micro: "micro accepted",
  gauche: "gauche share",
  kCorr: "K_corr",
  variance: "Var of the mean",
  runTimeGain: "run-time gain",
  varianceGain: "variance gain",
  totalGain: "total gain",
};
type Column = keyof typeof COLUMNS;
const SHARES: Column[] = ["macro", "micro", "gauche"];

const FLATTERED = "The variance of chains that have not mixed flatters MALA.";

export interface Row {
  setting: string;
  ours: Partial<Record<Column, Interval>>;
  exact?: Partial<Record<Column, number>>;
  paper?: Partial<Record<Column, number>>;
  warnings: Warning[];
}

export function csvOf(header: string[], rows: Cell[][]): string {
  return [header, ...rows].map(csvLine).join("");
}

export function comparisonTable(name: string, title: string, rows: Row[]): Table {
  const lines = rows.flatMap((row) =>
    (["ours", "exact", "paper"] as const).flatMap((source) =>
      row[source] ? [{ setting: row.setting, source, figures: row[source] }] : [],
    ),
  );
  const shown = (Object.keys(COLUMNS) as Column[]).filter((key) => lines.some(({ figures }) => key in figures));
  const bounds = (entry?: Interval | number): Cell[] =>
    typeof entry === "object" ? [entry.value, entry.low, entry.high] : [entry ?? null, null, null];
  return {
    name,
    title,
    header: ["setting", "source", ...shown.map((key) => COLUMNS[key])],
    rows: lines.map(({ setting, source, figures }) => [
      source === "ours" ? setting : "",
      source,
      ...shown.map((key) => showEntry(key, figures[key])),
    ]),
    remarks: remarksOn(rows),
    csv: csvOf(
      ["setting", "source", ...shown.flatMap((key) => [key, `${key}Low`, `${key}High`])],
      lines.map(({ setting, source, figures }) => [setting, source, ...shown.flatMap((key) => bounds(figures[key]))]),
    ),
  };
}

function showEntry(column: Column, entry?: Interval | number): string {
  if (entry === undefined) return "";
  const isShare = SHARES.includes(column);
  if (typeof entry === "number")
    return isShare ? String(Number(entry.toFixed(5))) : figure(entry, column === "kCorr" ? 4 : 5);
  const { value, low, high } = entry;
  if (!isShare || value === null || low === null || high === null) return showInterval(entry);
  return withError(value, Math.max(value - low, high - value));
}

function remarksOn(rows: Row[]): string[] {
  const codes = new Set(rows.flatMap(({ warnings }) => warnings.map(({ code }) => code)));
  const warned = [...codes].map((code) => {
    const settings = rows.filter(({ warnings }) => warnings.some((warning) => warning.code === code));
    const where = settings.length === rows.length ? "every row" : settings.map(({ setting }) => setting).join("; ");
    return `Warning ${code}: ${where}.${code === "mala-not-mixed" ? ` ${FLATTERED}` : ""}`;
  });
  const reasons = rows.flatMap(({ ours }) => Object.values(ours).flatMap(({ reason }) => reason ?? []));
  return [...warned, ...[...new Set(reasons)].map((reason) => `Undefined figure. ${reason}`)];
}
