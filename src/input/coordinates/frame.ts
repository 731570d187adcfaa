import { InputError } from "../../base/errors.js";
import { countAt, errorAt, isNumber, quote, type Line } from "../gromacs/line.js";

export type Vector = [number, number, number];

export interface FrameAtom {
  /** The element where the file gives one, and otherwise the atom's name. */
  label: string;
  /** Where the file has names beside its labels. */
  name?: string;
  residue?: string;
  residueNumber?: number;
  /** In nm. */
  position: Vector;
  line: Line;
}

export interface Frame {
  atoms: FrameAtom[];
  /** The edges of a periodic box in nm, the first along x and the second in the xy plane. */
  box?: [Vector, Vector, Vector];
  /** A name only hints at an element. */
  hasOnlyNames?: boolean;
  notes?: string[];
}

/** Reads the first frame from the lines of a file. */
export type FrameReader = (rows: string[], file: string) => Frame;

export const ANGSTROMS_PER_NM = 10;

export function lineAt(rows: string[], index: number, file: string): Line {
  return { file, number: index + 1, fields: (rows[index] ?? "").trim().split(/\s+/) };
}

export function declaredCount(rows: string[], index: number, file: string): number {
  const line = lineAt(rows, index, file);
  const count = countAt(line, 0, "the number of atoms");
  if (rows.length >= 2 + count) return count;
  throw new InputError(
    `${count} atoms are declared, but the file ends at line ${rows.length}. ` +
      "Check that it is complete and has its title line.",
    { file, line: line.number },
  );
}

export function vectorOf(texts: string[], unitsPerNm: number, line: Line): Vector {
  const [x, y, z] = texts.slice(0, 3).map((text) => {
    if (isNumber(text.trim())) return Number(text) / unitsPerNm;
    throw errorAt(line, `the coordinate ${quote(text.trim())} is not a number. Write it like -1.234.`);
  });
  return [x, y, z];
}

export function distance(a: Vector, b: Vector): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/** From three lengths in ångström and three angles in degrees, which are right angles if left out. */
export function cellBox(cell: number[]): Frame["box"] {
  const values = [...cell, 90, 90, 90].slice(0, cell.length === 0 ? 0 : 6);
  const [a, b, c] = values.slice(0, 3).map((length) => length / ANGSTROMS_PER_NM);
  const [cosAlpha, cosBeta, cosGamma] = values.slice(3, 6).map((degrees) => Math.cos((degrees * Math.PI) / 180));
  const sinGamma = Math.sqrt(1 - cosGamma ** 2);
  const [cx, cy] = [c * cosBeta, (c * (cosAlpha - cosBeta * cosGamma)) / sinGamma];
  return boxOf(a, b * cosGamma, b * sinGamma, cx, cy, Math.sqrt(c ** 2 - cx ** 2 - cy ** 2));
}

/** A box with no volume stands for no box. */
export function boxOf(ax: number, bx: number, by: number, cx: number, cy: number, cz: number): Frame["box"] {
  if (!(ax > 0 && by > 0 && cz > 0)) return undefined;
  return [
    [ax, 0, 0],
    [bx, by, 0],
    [cx, cy, cz],
  ];
}
