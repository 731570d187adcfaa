// CMAP: a table of energies over two consecutive dihedrals, as in CHARMM and ff19SB.
import type { Term } from "../../molecule/topology.js";
import type { Particle } from "./atoms.js";
import { atomsAt, countAt, errorAt, functionTypeAt, numberAt, numbersEnd, type Line } from "./line.js";

export const MAX_MAP_SIZE = 360;

export function readCorrectionMaps(
  lines: Line[],
  typeLines: Line[],
  particles: Particle[],
): { terms: Term[]; maps: number[][] } {
  const used: Line[] = [];
  const terms = lines.map((line): Term => {
    const [a, b, c, d, e] = atomsAt(line, 5, particles.length);
    if (functionTypeAt(line, 5) !== 1 || numbersEnd(line, 6) > 6) {
      throw errorAt(line, "a [ cmap ] line takes five atoms and function 1. Remove the rest.");
    }
    const chain = [a, b, c, d, e].map((atom) => particles[atom]);
    const type = typeLines.find(({ fields }) => chain.every((particle, i) => fits(fields[i], particle)));
    if (!type) {
      const names = chain.map(({ type, atom }) => `${type.bondedType} (${atom.residue})`).join(", ");
      throw errorAt(line, `no map fits ${names}. Add one to [ cmaptypes ], or #include the force field's cmap.itp.`);
    }
    if (!used.includes(type)) used.push(type);
    return { kind: "cmap", atoms: [a, b, c, d, e], map: used.indexOf(type) };
  });
  return { terms, maps: used.map(readMap) };
}

/** ff19SB adds a residue to the type, as in "XC-ALA", or "C-*" for any. */
function fits(pattern: string | undefined, { type, atom }: Particle): boolean {
  return ["", "-*", `-${atom.residue}`].some((suffix) => pattern === type.bondedType + suffix);
}

function readMap(line: Line): number[] {
  const [rows, columns] = [6, 7].map((index) => countAt(line, index, "the size of the map"));
  if (rows !== columns || rows < 4 || rows > MAX_MAP_SIZE) {
    throw errorAt(line, `the map has ${rows} × ${columns} nodes. Give a square one, with 4 to ${MAX_MAP_SIZE} a side.`);
  }
  const count = numbersEnd(line, 8) - 8;
  if (count !== rows ** 2) {
    throw errorAt(
      line,
      `the map has ${count} energies, and needs ${rows ** 2}. End all its lines but the last with \\.`,
    );
  }
  return Array.from({ length: count }, (_, index) => numberAt(line, 8 + index, "an energy") + 0);
}
