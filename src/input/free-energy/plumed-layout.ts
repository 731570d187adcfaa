import { InputError } from "../../base/errors.js";
import { parseCell } from "./cells.js";
import { plainLayout } from "./plain-layout.js";
import type { DeclaredAxis, Layout, Line, RawTable, SlowRange } from "./types.js";

/** A PLUMED grid, or undefined if the file has no `#! FIELDS` line. */
export function plumedLayout(table: RawTable, slow: SlowRange[]): Layout | undefined {
  const fieldsLine = table.header.find(({ text }) => /^#!\s*FIELDS\s/.test(text));
  if (!fieldsLine) return undefined;
  const { file, columns } = table;
  const fields = fieldsLine.text.replace(/^#!\s*FIELDS\s+/, "").split(/\s+/);
  if (fields[0] === "time") {
    throw new InputError("this is a time series, such as HILLS or COLVAR. Make a grid with plumed sum_hills.", {
      file,
      line: fieldsLine.line,
    });
  }
  if (fields.length !== columns.length) {
    throw new InputError(
      `the row has ${columns.length} cells, and FIELDS (line ${fieldsLine.line}) names ${fields.length}. ` +
        "Give every row one number for each field.",
      { file, line: table.lines[0] },
    );
  }
  const settings = new Map<string, Line>();
  for (const { text, line } of table.header) {
    const setting = /^#!\s*SET\s+(\S+)\s+(\S+)/.exec(text);
    if (setting) settings.set(setting[1], { text: setting[2], line });
  }
  const common = { format: "a PLUMED grid", defaultUnit: "kJ/mol" } as const;
  const dimensions = fields.findIndex((field) => !settings.has(`min_${field}`) && !settings.has(`nbins_${field}`));
  if (dimensions === 0) return { ...plainLayout(table, slow, fields), ...common };
  if (dimensions < 0) {
    throw new InputError("every field is a coordinate. Add a column for the free energy.", {
      file,
      line: fieldsLine.line,
    });
  }
  const axes = fields.slice(0, dimensions).map((title, index) => ({
    index,
    title,
    coordinates: columns[index],
    declared: declaredAxis(title, settings, { file, line: fieldsLine.line }),
  }));
  const title = fields[dimensions];
  const notes = title.endsWith(".bias")
    ? [`"${title}" is read as a free energy. A bias has the opposite sign: use plumed sum_hills, or free-energy.dat.`]
    : [];
  return { ...common, axes, energy: { index: dimensions, title }, unitLines: table.header, notes };
}

function declaredAxis(field: string, settings: Map<string, Line>, place: { file: string; line: number }): DeclaredAxis {
  function read<Value>(key: string, expected: string, parse: (text: string) => Value | undefined): Value {
    const setting = settings.get(`${key}_${field}`);
    const value = setting && parse(setting.text);
    if (value !== undefined) return value;
    throw new InputError(`${key}_${field} is missing or unreadable. Write "#! SET ${key}_${field}" and ${expected}.`, {
      ...place,
      line: setting?.line ?? place.line,
    });
  }
  const bins = read("nbins", "a whole number", (text) => (/^\d+$/.test(text) ? Number(text) : undefined));
  return {
    min: read("min", "a number", parseBound),
    max: read("max", "a number", parseBound),
    // Some of PLUMED's writers count the nodes, and others the intervals between them.
    counts: [bins, bins + 1],
    periodic: read("periodic", "true or false", (text) =>
      /^(true|false)$/i.test(text) ? /^t/i.test(text) : undefined,
    ),
    line: place.line,
  };
}

/** A number, or a multiple of π such as `-pi`, `2*pi` or `pi/2`. */
function parseBound(text: string): number | undefined {
  const multiple = /^([+-]?)([\d.]*)\*?pi(?:\/([\d.]+))?$/i.exec(text);
  const value = multiple
    ? (Number(multiple[1] + (multiple[2] || "1")) * Math.PI) / Number(multiple[3] ?? 1)
    : parseCell(text);
  return Number.isFinite(value) ? value : undefined;
}
