import { errorAt } from "../gromacs/line.js";
import { ANGSTROMS_PER_NM, crystalBox, type Frame, lineAt, vectorOf } from "./frame.js";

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
