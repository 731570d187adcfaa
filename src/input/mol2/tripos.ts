// The atoms and bonds of a MOL2 record, as they are written.
import { InputError } from "../../base/errors.js";
import { ANGSTROMS_PER_NM, type Frame, type FrameAtom, vectorOf } from "../coordinates/frame.js";
import { countAt, errorAt, isNumber, type Line, quote } from "../gromacs/line.js";

export interface TriposAtom extends FrameAtom {
  name: string;
  /** Of SYBYL, such as "C.ar", or of a force field, such as "ca". */
  type: string;
  element: string;
  residue: string;
  residueNumber: number;
  partialCharge: number;
}

export interface TriposBond {
  atoms: [number, number];
  order: number;
  /** It may be single or double, and `order` is only the first guess. */
  isOpen?: boolean;
}

const ORDERS = new Map(Object.entries({ 1: 1, am: 1, 2: 2, 3: 3 }));
const OPEN_TYPES = ["ar", "du", "un"];

/** Reads the first molecule. `firstLine` is the number that the first row has in the file. */
export function parseTripos(rows: string[], file: string, firstLine = 1): { atoms: TriposAtom[]; bonds: TriposBond[] } {
  const sections = sectionsOf(rows, file, firstLine);
  const [atomLines, bondLines] = ["ATOM", "BOND"].map((name) => sections.get(name) ?? []);
  if (atomLines.length === 0) {
    throw new InputError("there are no atoms under @<TRIPOS>ATOM. Check that this is a MOL2 file.", {
      file,
      line: firstLine,
    });
  }
  const counts = sections
    .get("MOLECULE")
    ?.slice(0, 2)
    .findLast(({ fields }) => fields.every(isNumber));
  if (counts && [atomLines, bondLines].some((lines, i) => lines.length !== Number(counts.fields[i] ?? lines.length))) {
    const found = `${atomLines.length} atoms and ${bondLines.length} bonds`;
    throw errorAt(counts, `these counts are not those of the ${found} that follow. Check that the file is complete.`);
  }

  const places = new Map<number, number>();
  const atoms = atomLines.map((line, place) => {
    const id = countAt(line, 0, "the atom's number");
    if (places.has(id)) throw errorAt(line, `there is an atom ${id} already. Give each its own number.`);
    places.set(id, place);
    return atomOf(line);
  });
  const joined = new Set<string>();
  const bonds = bondLines.flatMap((line): TriposBond[] => {
    const [a, b] = [1, 2].map((column) => places.get(countAt(line, column, "an atom's number")));
    if (a === undefined || b === undefined || a === b)
      throw errorAt(line, "a bond must join two atoms of @<TRIPOS>ATOM.");
    const type = line.fields.at(3)?.toLowerCase() ?? "";
    if (type === "nc") return [];
    const isOpen = OPEN_TYPES.includes(type);
    if (!isOpen && !ORDERS.has(type)) throw errorAt(line, `the bond type is ${quote(type)}. Use 1, 2, 3, am or ar.`);
    if (joined.has(`${a} ${b}`)) throw errorAt(line, "these atoms have a bond already. Remove one of the two.");
    joined.add(`${a} ${b}`).add(`${b} ${a}`);
    return [{ atoms: [a, b], order: ORDERS.get(type) ?? 2, isOpen }];
  });
  return { atoms, bonds };
}

export function readMol2Frame(rows: string[], file: string): Frame {
  return { atoms: parseTripos(rows, file).atoms };
}

function sectionsOf(rows: string[], file: string, firstLine: number): Map<string, Line[]> {
  const sections = new Map<string, Line[]>();
  let current: Line[] = [];
  for (const [index, row] of rows.entries()) {
    const text = row.trim();
    const name = /^@<TRIPOS>(\w+)/i.exec(text)?.[1].toUpperCase();
    if (name === "MOLECULE" && sections.has(name)) break;
    if (name) sections.set(name, (current = []));
    else if (text && !text.startsWith("#"))
      current.push({ file, number: firstLine + index, fields: text.split(/\s+/) });
  }
  return sections;
}

function atomOf(line: Line): TriposAtom {
  if (line.fields.length < 6) throw errorAt(line, "expected an atom's number, name, x, y, z and type.");
  const [, name, , , , type, residueNumber, residue = "", charge] = line.fields;
  const element = elementOf(type);
  return {
    name,
    type,
    element,
    label: element,
    position: vectorOf(line.fields.slice(2), ANGSTROMS_PER_NM, line),
    residue: /^[a-z]+/i.exec(residue)?.[0] ?? "MOL",
    residueNumber: /^\d{1,9}$/.test(residueNumber) ? Number(residueNumber) : 1,
    partialCharge: Number(charge) || 0,
    line,
  };
}

/** SYBYL's "Ca" is calcium, and GAFF's "ca" and AMBER's "CA" are carbon. */
function elementOf(type: string): string {
  const symbol = /^([A-Z][a-z]?)(\.|$)/.exec(type)?.[1] ?? /^(cl|br|si|se|fe|zn|mg|lp)$|[a-z]/i.exec(type)?.[0] ?? "*";
  return symbol[0].toUpperCase() + symbol.slice(1).toLowerCase();
}
