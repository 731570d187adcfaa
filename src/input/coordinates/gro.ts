import { errorAt, isNumber } from "../gromacs/line.js";
import { boxOf, declaredCount, type Frame, type FrameAtom, lineAt, vectorOf } from "./frame.js";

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
      const residue = { residue: row.slice(5, 10).trim(), residueNumber: Number(row.slice(0, 5)) };
      return { label: row.slice(10, 15).trim(), ...residue, position: vectorOf(columns, 1, line), line };
    }
    // A line that was typed may have lost its columns. Velocities may follow the position.
    const start = line.fields.length - (line.fields.length >= 9 ? 6 : 3);
    if (start < 3 || !/^\d+$/.test(line.fields[start - 1]) || !/[.,]/.test(line.fields[start])) {
      throw errorAt(line, "expected a residue, an atom name, an atom number and x, y, z. Check the count on line 2.");
    }
    return { label: line.fields[start - 2], position: vectorOf(line.fields.slice(start), 1, line), line };
  });

  const boxLine = lineAt(rows, 2 + count, file);
  if (boxLine.fields[0] === "") return { atoms, hasOnlyNames: true };
  if (![3, 9].includes(boxLine.fields.length) || !boxLine.fields.every(isNumber)) {
    throw errorAt(boxLine, `expected a box of 3 or 9 numbers after ${count} atoms. Check the count on line 2.`);
  }
  const [ax, by, cz, , , bx = 0, , cx = 0, cy = 0] = boxLine.fields.map(Number);
  return { atoms, hasOnlyNames: true, box: boxOf(ax, bx, by, cx, cy, cz) };
}
