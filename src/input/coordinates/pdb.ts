import { errorAt } from "../gromacs/line.js";
import { ANGSTROMS_PER_NM, cellBox, type Frame, type FrameAtom, lineAt, vectorOf } from "./frame.js";

interface PdbAtom extends FrameAtom {
  /** The chain, the residue's number and its insertion code. */
  residueId: string;
  location: string;
  occupancy: number;
}

export function readPdbFrame(rows: string[], file: string): Frame {
  const atoms: PdbAtom[] = [];
  let box: Frame["box"];
  for (const [index, row] of rows.entries()) {
    if (/^(END|MODEL)/.test(row) && atoms.length > 0) break;
    if (row.startsWith("CRYST1")) box = cellBox(row.slice(6, 54).trim().split(/\s+/).map(Number));
    if (!/^(ATOM|HETATM)/.test(row)) continue;
    const line = lineAt(rows, index, file);
    const columns = [30, 38, 46].map((start) => row.slice(start, start + 8));
    // A shifted column would still read as a number, but as another one.
    const point = columns[0].indexOf(".");
    if (point < 0 || columns.some((text) => text.indexOf(".") !== point) || /[-\d]/.test(row[29]) || row[54] === ".") {
      throw errorAt(line, "x, y and z are not in columns 31 to 54. Restore the PDB columns, or use an .xyz file.");
    }
    const name = row.slice(12, 16).trim();
    atoms.push({
      label: /^[a-z]+$/i.exec(row.slice(76, 78).trim())?.[0] ?? name,
      name,
      residue: row.slice(17, 21).trim(),
      residueNumber: Number(row.slice(22, 26)),
      position: vectorOf(columns, ANGSTROMS_PER_NM, line),
      line,
      residueId: row.slice(21, 27),
      location: row[16].trim(),
      occupancy: Number(row.slice(54, 60)) || 0,
    });
  }
  const kept = withLikeliestLocations(atoms);
  if (kept.length === atoms.length) return { atoms, box };
  const locations = [...new Set(kept.map(({ location }) => location).filter(Boolean))].join(" and ");
  return {
    atoms: kept,
    box,
    notes: [`Of the alternate locations in ${file}, ${locations} has the most occupancy, and is used.`],
  };
}

/** Chosen for a whole residue, so that its atoms fit one another. A tie goes to the first. */
function withLikeliestLocations(atoms: PdbAtom[]): PdbAtom[] {
  const alternates = atoms.filter(({ location }) => location !== "");
  const totals = new Map<string, { sum: number; count: number }>();
  for (const { residueId, location, occupancy } of alternates) {
    const { sum = 0, count = 0 } = totals.get(residueId + location) ?? {};
    totals.set(residueId + location, { sum: sum + occupancy, count: count + 1 });
  }
  const meanOccupancy = ({ residueId, location }: PdbAtom): number => {
    const { sum, count } = totals.get(residueId + location)!;
    return sum / count;
  };
  const best = new Map<string, PdbAtom>();
  for (const atom of alternates) {
    const rival = best.get(atom.residueId + atom.name);
    if (!rival || meanOccupancy(atom) > meanOccupancy(rival) + 1e-9) best.set(atom.residueId + atom.name, atom);
  }
  return atoms.filter(
    (atom) => atom.location === "" || best.get(atom.residueId + atom.name)!.location === atom.location,
  );
}
