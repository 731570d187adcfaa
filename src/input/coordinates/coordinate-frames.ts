import { InputError } from "../../base/errors.js";
import { countAt, errorAt, isNumber, quote, type Line } from "../gromacs/line.js";

export type Vector = [number, number, number];

export interface FrameAtom {
  /** The element where the file gives one, and otherwise the atom's name. */
  label: string;
  /** In nm. */
  position: Vector;
  line: Line;
}

export interface Frame {
  atoms: FrameAtom[];
  /** The edges of a periodic box in nm, the first along x and the second in the xy plane. */
  box?: [Vector, Vector, Vector];
}

export const ANGSTROMS_PER_NM = 10;

export function readGroFrame(rows: string[], file: string): Frame {
  const count = declaredCount(rows, 1, file);
  const atoms = rows.slice(2, 2 + count).map((row, index): FrameAtom => {
    const line = lineAt(rows, index + 2, file);
    // The spacing of the decimal points gives the width of the columns, whose numbers may touch.
    const point = row.indexOf(".", 20);
    const width = row.indexOf(".", point + 1) - point;
    const columns = [0, 1, 2].map((axis) => row.slice(20 + axis * width, 20 + (axis + 1) * width));
    const isAligned = /^ *\d+$/.test(row.slice(15, 20)) && columns.every((text) => isNumber(text.trimStart()));
    if (isAligned && columns.every((text) => text.indexOf(".") === point - 20)) {
      return { label: row.slice(10, 15).trim(), position: vectorOf(columns, 1, line), line };
    }
    // A line that was typed may have lost its columns. Velocities may follow the position.
    const start = line.fields.length - (line.fields.length >= 9 ? 6 : 3);
    if (start < 3 || !/^\d+$/.test(line.fields[start - 1]) || !/[.,]/.test(line.fields[start])) {
      throw errorAt(line, "expected a residue, an atom name, an atom number and x, y, z. Check the count on line 2.");
    }
    return { label: line.fields[start - 2], position: vectorOf(line.fields.slice(start), 1, line), line };
  });

  const boxLine = lineAt(rows, 2 + count, file);
  if (boxLine.fields[0] === "") return { atoms };
  if (![3, 9].includes(boxLine.fields.length) || !boxLine.fields.every(isNumber)) {
    throw errorAt(boxLine, `expected a box of 3 or 9 numbers after ${count} atoms. Check the count on line 2.`);
  }
  const [ax, by, cz, , , bx = 0, , cx = 0, cy = 0] = boxLine.fields.map(Number);
  return { atoms, box: boxOf(ax, bx, by, cx, cy, cz) };
}

export function readPdbFrame(rows: string[], file: string): Frame {
  const frame: Frame = { atoms: [] };
  let chosenLocation: string | undefined;
  for (const [index, row] of rows.entries()) {
    if (/^(END|MODEL)/.test(row) && frame.atoms.length > 0) break;
    if (row.startsWith("CRYST1")) frame.box = crystalBox(row);
    if (!/^(ATOM|HETATM)/.test(row)) continue;
    const line = lineAt(rows, index, file);
    const columns = [30, 38, 46].map((start) => row.slice(start, start + 8));
    // A shifted column would still read as a number, but as another one.
    const point = columns[0].indexOf(".");
    if (point < 0 || columns.some((text) => text.indexOf(".") !== point) || /[-\d]/.test(row[29]) || row[54] === ".") {
      throw errorAt(line, "x, y and z are not in columns 31 to 54. Restore the PDB columns, or use an .xyz file.");
    }
    const location = row[16].trim();
    if (location && location !== (chosenLocation ??= location)) continue;
    const label = /^[a-z]+$/i.exec(row.slice(76, 78).trim())?.[0] ?? row.slice(12, 16).trim();
    frame.atoms.push({ label, position: vectorOf(columns, ANGSTROMS_PER_NM, line), line });
  }
  return frame;
}

export function readXyzFrame(rows: string[], file: string): Frame {
  const count = declaredCount(rows, 0, file);
  const atoms = rows.slice(2, 2 + count).map((_, index): FrameAtom => {
    const line = lineAt(rows, index + 2, file);
    if (line.fields.length < 4) throw errorAt(line, "expected an element and x, y, z. Check the count on line 1.");
    return { label: line.fields[0], position: vectorOf(line.fields.slice(1), ANGSTROMS_PER_NM, line), line };
  });
  const next = lineAt(rows, 2 + count, file);
  if (next.fields.length >= 4 && next.fields.slice(1, 4).every(isNumber)) {
    throw errorAt(next, `there are more atoms than the ${count} that line 1 declares. Correct the count.`);
  }
  const lattice = /Lattice="([^"]*)"/i.exec(rows[1] ?? "")?.[1];
  if (!lattice) return { atoms };
  const [ax, ay, az, bx, by, bz, cx, cy, cz] = lattice
    .trim()
    .split(/\s+/)
    .map((text) => Number(text) / ANGSTROMS_PER_NM);
  return { atoms, box: ay === 0 && az === 0 && bz === 0 ? boxOf(ax, bx, by, cx, cy, cz) : undefined };
}

function lineAt(rows: string[], index: number, file: string): Line {
  return { file, number: index + 1, fields: (rows[index] ?? "").trim().split(/\s+/) };
}

function declaredCount(rows: string[], index: number, file: string): number {
  const line = lineAt(rows, index, file);
  const count = countAt(line, 0, "the number of atoms");
  if (rows.length >= 2 + count) return count;
  throw new InputError(
    `${count} atoms are declared, but the file ends at line ${rows.length}. ` +
      "Check that it is complete and has its title line.",
    { file, line: line.number },
  );
}

function vectorOf(texts: string[], unitsPerNm: number, line: Line): Vector {
  const [x, y, z] = texts.slice(0, 3).map((text) => {
    if (isNumber(text.trim())) return Number(text) / unitsPerNm;
    throw errorAt(line, `the coordinate ${quote(text.trim())} is not a number. Write it like -1.234.`);
  });
  return [x, y, z];
}

function crystalBox(row: string): Frame["box"] {
  const values = row.slice(6, 54).trim().split(/\s+/).map(Number);
  const [a, b, c] = values.slice(0, 3).map((length) => length / ANGSTROMS_PER_NM);
  const [cosAlpha, cosBeta, cosGamma] = values.slice(3, 6).map((degrees) => Math.cos((degrees * Math.PI) / 180));
  const sinGamma = Math.sqrt(1 - cosGamma ** 2);
  const [cx, cy] = [c * cosBeta, (c * (cosAlpha - cosBeta * cosGamma)) / sinGamma];
  return boxOf(a, b * cosGamma, b * sinGamma, cx, cy, Math.sqrt(c ** 2 - cx ** 2 - cy ** 2));
}

/** A box with no volume stands for no box. */
function boxOf(ax: number, bx: number, by: number, cx: number, cy: number, cz: number): Frame["box"] {
  if (!(ax > 0 && by > 0 && cz > 0)) return undefined;
  return [
    [ax, 0, 0],
    [bx, by, 0],
    [cx, cy, cz],
  ];
}
