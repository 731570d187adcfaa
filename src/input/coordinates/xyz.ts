import { errorAt, isNumber } from "../gromacs/line.js";
import { ANGSTROMS_PER_NM, boxOf, declaredCount, type Frame, type FrameAtom, lineAt, vectorOf } from "./frame.js";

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
