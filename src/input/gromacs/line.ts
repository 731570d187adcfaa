import { InputError } from "../../base/errors.js";

/** One line after preprocessing, split at white space. It is never empty. */
export interface Line {
  file: string;
  /** A binary file has none. */
  number?: number;
  fields: string[];
  /** Whether _FF_AMBER_LEAP_ATOM_REORDERING is defined here. */
  followsLeap?: boolean;
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export function errorAt(line: Line, reason: string): InputError {
  return new InputError(reason, { file: line.file, line: line.number });
}

/** A field in quotes, cut to a length that suits a message. */
export function quote(field: string): string {
  return `"${field.length > 60 ? `${field.slice(0, 60)}…` : field}"`;
}

export function isNumber(field: string): boolean {
  return DECIMAL.test(field) && Number.isFinite(Number(field));
}

export function numberAt(line: Line, index: number, what: string): number {
  const field = fieldAt(line, index, what);
  if (isNumber(field)) return Number(field);
  const remedy = /^[a-z_]\w*$/i.test(field)
    ? "If it is a macro, #define it or #include its force field before this line."
    : "Write it like 0.154 or 1.2e-3, and start a comment with a semicolon.";
  throw errorAt(line, `${what} must be a number, not ${quote(field)}. ${remedy}`);
}

export function countAt(line: Line, index: number, what: string): number {
  const field = fieldAt(line, index, what);
  if (/^\+?\d{1,15}$/.test(field)) return Number(field);
  throw errorAt(line, `${what} must be a whole number from 0, not ${quote(field)}. Check the order of the columns.`);
}

export function fieldAt(line: Line, index: number, what: string): string {
  if (index < line.fields.length) return line.fields[index];
  throw errorAt(line, `${what} is missing. Add it as column ${index + 1}.`);
}

/**
 * Where the numbers from column `start` on end. GROMACS takes the text after them for a comment. A word that starts
 * like a number is not such text, so that a damaged number is refused.
 */
export function numbersEnd({ fields }: Line, start: number): number {
  let end = start;
  while (/^([+−-]?[.,]?\d|[+-]?(nan|inf)$)/i.test(fields[end] ?? "")) end++;
  return end;
}

/** A line that ends after its atoms has function 1. */
export function functionTypeAt(line: Line, column: number): number {
  return numbersEnd(line, column) > column ? countAt(line, column, "the function type") : 1;
}

/** The first `count` fields as distinct atoms, counted from 0. */
export function atomsAt(line: Line, count: number, atomCount: number): number[] {
  const atoms = Array.from({ length: count }, (_, index) => atomAt(line, index, atomCount));
  if (new Set(atoms).size === count) return atoms;
  throw errorAt(
    line,
    `an atom occurs twice in ${line.fields.slice(0, count).join(" ")}. Give ${count} different atoms.`,
  );
}

export function atomAt(line: Line, index: number, atomCount: number): number {
  const atom = countAt(line, index, "an atom number");
  if (atom >= 1 && atom <= atomCount) return atom - 1;
  throw errorAt(line, `there is no atom ${atom}. Use the numbers of [ atoms ], 1 to ${atomCount}.`);
}

/** The named parameters from column `start` on. A free-energy state B may follow if it repeats state A. */
export function parametersAt(line: Line, start: number, names: readonly string[]): number[] {
  const end = Math.max(numbersEnd(line, start), start + names.length);
  const values = line.fields.slice(start, end).map((_, index) => numberAt(line, start + index, "a parameter"));
  if (values.length < names.length || values.length > 2 * names.length) {
    throw errorAt(line, `expected ${names.length} parameters and found ${values.length}. Give ${names.join(", ")}.`);
  }
  if (values.slice(names.length).some((value, index) => value !== values[index])) {
    throw errorAt(
      line,
      `parameters for a free-energy state B are not supported. Keep only the first ${names.length}: ${names.join(", ")}.`,
    );
  }
  return values.slice(0, names.length);
}
