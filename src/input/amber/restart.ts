// AMBER's coordinates: .inpcrd and .rst7, as text or as NetCDF.
import { NetCDFReader } from "netcdfjs";
import { InputError } from "../../base/errors.js";
import { ANGSTROMS_PER_NM, cellBox, type Frame, lineAt, type Vector } from "../coordinates/frame.js";
import { countAt, errorAt, isNumber, type Line, quote } from "../gromacs/line.js";
import { MAX_SYSTEM_ATOMS } from "./prmtop-file.js";

/** The positions may be followed by as many velocities, and by a box of 3 or 6 numbers. */
export function readRestartFrame(rows: string[], file: string): Frame {
  const countLine = lineAt(rows, 1, file);
  const count = countAt(countLine, 0, "the number of atoms");
  const [values, lines]: [number[], Line[]] = [[], []];
  for (let index = 2; index < rows.length; index++) {
    const line = lineAt(rows, index, file);
    // Numbers that fill their twelve columns touch.
    const isSpaced = rows[index].trimEnd().length % 12 !== 0 || line.fields.every(isNumber);
    for (const cell of (isSpaced ? line.fields : (rows[index].match(/.{12}/g) ?? [])).map((text) => text.trim())) {
      if (cell === "") continue;
      if (!isNumber(cell)) throw errorAt(line, `${quote(cell)} is not a number. Write the file again with cpptraj.`);
      if (values.push(Number(cell)) % 3 === 1) lines.push(line);
    }
  }
  const rest = values.length - 3 * count;
  const boxSize = [0, 3, 6].find((size) => rest === size || rest === 3 * count + size);
  if (boxSize === undefined) {
    throw errorAt(
      countLine,
      `${count} atoms are declared, and ${values.length} numbers follow. Check that the file is whole.`,
    );
  }
  return frameOf(values.slice(0, 3 * count), values.slice(values.length - boxSize), (atom) => lines[atom]);
}

/** What sander and pmemd write by default. Of a trajectory, the first frame is taken. */
export function readNetcdfFrame(bytes: Uint8Array, file: string): Frame {
  const { positions, cell } = readNetcdf(bytes);
  if (positions.length > 0 && positions.every(Number.isFinite))
    return frameOf(positions, cell, () => ({ file, fields: [] }));
  throw new InputError("this NetCDF file has no coordinates that can be read. Convert it to text with cpptraj.", {
    file,
  });
}

function readNetcdf(bytes: Uint8Array): { positions: number[]; cell: number[] } {
  try {
    const reader = new NetCDFReader(bytes);
    const read = (name: string, count: number): number[] =>
      reader.dataVariableExists(name) ? (reader.getDataVariable(name).flat().slice(0, count) as number[]) : [];
    const atoms = Math.min(reader.dimensions.find(({ name }) => name === "atom")?.size ?? 0, MAX_SYSTEM_ATOMS);
    return { positions: read("coordinates", 3 * atoms), cell: [...read("cell_lengths", 3), ...read("cell_angles", 3)] };
  } catch {
    // The library's errors speak of buffers, and not of the file.
    return { positions: [], cell: [] };
  }
}

function frameOf(positions: number[], cell: number[], lineOf: (atom: number) => Line): Frame {
  const atoms = Array.from({ length: Math.floor(positions.length / 3) }, (_, atom) => ({
    label: "",
    position: positions.slice(3 * atom, 3 * atom + 3).map((x) => x / ANGSTROMS_PER_NM) as Vector,
    line: lineOf(atom),
  }));
  return { atoms, box: cellBox(cell) };
}
