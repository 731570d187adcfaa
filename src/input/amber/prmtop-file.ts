// The %FLAG sections of an AMBER topology, in Fortran's fixed columns.
import { InputError } from "../../base/errors.js";
import { decodeText, type InputFile } from "../../base/text.js";
import { isNumber, quote } from "../gromacs/line.js";

/** Of the whole system, with its solvent. */
export const MAX_SYSTEM_ATOMS = 500_000;

interface Section {
  line: number;
  /** The width of a column. */
  width?: number;
  rows: { text: string; line: number }[];
}

const REWRITE = "Write the file again with tleap or ParmEd.";

/** A section is parsed when it is asked for. A flag may also have the prefix CHARMM_, which chamber gives it. */
export class PrmtopFile {
  readonly name: string;
  private readonly sections = new Map<string, Section>();

  constructor(file: InputFile) {
    this.name = file.name;
    let section: Section | undefined;
    for (const [index, text] of decodeText(file).split("\n").entries()) {
      const flag = /^\s*%FLAG\s+(?:CHARMM_)?(\S+)/.exec(text)?.[1];
      if (flag && this.has(flag)) {
        throw new InputError(`%FLAG ${flag} occurs twice. ${REWRITE}`, { file: file.name, line: index + 1 });
      } else if (flag) {
        this.sections.set(flag, (section = { line: index + 1, rows: [] }));
      } else if (section && /^\s*%FORMAT/.test(text)) {
        section.width = Number(/[aief](\d+)/i.exec(text.replace(/.*%FORMAT/, ""))?.[1]);
      } else if (section && text.trim() !== "" && !/^\s*%COMMENT/.test(text)) {
        section.rows.push({ text: text.trimEnd(), line: index + 1 });
      }
    }
    if (!this.has("POINTERS")) {
      throw new InputError(`there is no %FLAG POINTERS, so this is no topology of AMBER 7 or later. ${REWRITE}`, {
        file: file.name,
      });
    }
  }

  has(flag: string): boolean {
    return this.sections.has(flag);
  }

  error(flag: string, reason: string): InputError {
    return new InputError(`%FLAG ${flag}: ${reason}`, { file: this.name, line: this.sections.get(flag)?.line });
  }

  names(flag: string, count: number): string[] {
    const { rows, width } = this.section(flag);
    return this.counted(
      flag,
      rows.flatMap(({ text }) => columnsOf(text, width || 4)),
      count,
    );
  }

  numbers(flag: string, count?: number): number[] {
    const { rows, width } = this.section(flag);
    const values = rows.flatMap(({ text, line }) => {
      // Numbers that fill their columns touch, and a file that was edited may have lost its columns.
      const columns = width && text.length % width === 0 ? columnsOf(text, width) : [""];
      return (columns.every(isNumber) ? columns : text.trim().split(/\s+/)).map((cell) => {
        if (isNumber(cell)) return Number(cell) + 0;
        throw new InputError(`${quote(cell)} in %FLAG ${flag} is not a number. ${REWRITE}`, { file: this.name, line });
      });
    });
    return this.counted(flag, values, count);
  }

  /** A section that a file may leave out, with `fallback` for each of its values. */
  optional(flag: string, count: number, fallback: number): number[] {
    return this.has(flag) ? this.numbers(flag, count) : Array(count).fill(fallback);
  }

  /** `count` rows of `width` numbers. */
  table(flag: string, count: number, width: number): number[][] {
    const values = this.numbers(flag, count * width);
    return Array.from({ length: count }, (_, row) => values.slice(row * width, (row + 1) * width));
  }

  /** The entry of `values` that a number in section `flag` names, counted from 1. */
  entry<Value>(values: Value[], number: number, flag: string): Value {
    if (Number.isInteger(number) && number >= 1 && number <= values.length) return values[number - 1];
    throw this.error(flag, `it refers to entry ${number} of ${values.length}. ${REWRITE}`);
  }

  private section(flag: string): Section {
    const section = this.sections.get(flag);
    if (section) return section;
    throw this.error(flag, `the section is missing, so the file may be cut short. ${REWRITE}`);
  }

  private counted<Value>(flag: string, values: Value[], count = values.length): Value[] {
    if (values.length === count) return values;
    throw this.error(flag, `expected ${count} values and found ${values.length}, so the file is damaged. ${REWRITE}`);
  }
}

function columnsOf(text: string, width: number): string[] {
  return Array.from({ length: Math.ceil(text.length / width) }, (_, i) =>
    text.slice(i * width, (i + 1) * width).trim(),
  );
}

const POINTERS = {
  atoms: 0,
  types: 1,
  bondsWithHydrogen: 2,
  anglesWithHydrogen: 4,
  dihedralsWithHydrogen: 6,
  lesCopies: 9,
  exclusions: 10,
  residues: 11,
  otherBonds: 12,
  otherAngles: 13,
  otherDihedrals: 14,
  bondTypes: 15,
  angleTypes: 16,
  dihedralTypes: 17,
  perturbed: 20,
};
export type Counts = Record<keyof typeof POINTERS, number>;

export function readCounts(file: PrmtopFile): Counts {
  const values = file.numbers("POINTERS");
  const entries = Object.entries(POINTERS).map(([name, index]) => [name, values[index]] as const);
  if (!entries.every(([, count]) => Number.isInteger(count) && count >= 0)) {
    throw file.error("POINTERS", `expected some 31 counts. ${REWRITE}`);
  }
  const counts = Object.fromEntries(entries) as Counts;
  if (counts.atoms >= 1 && counts.atoms <= MAX_SYSTEM_ATOMS) return counts;
  throw file.error(
    "POINTERS",
    `there are ${counts.atoms} atoms, and the limit is ${MAX_SYSTEM_ATOMS}. Strip the solvent.`,
  );
}
