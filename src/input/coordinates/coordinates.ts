import { InputError } from "../../base/errors.js";
import type { Topology } from "../../molecule/topology.js";
import type { Frame, FrameReader, Vector } from "./frame.js";
import { errorAt, quote } from "../gromacs/line.js";
import { decodeText, type InputFile } from "../../base/text.js";

/** Two atoms that share a neighbour are some 1.6 bond lengths apart, so this tells them from bonded ones. */
const MAX_BOND_STRETCH = 1.45;
/** In nm. */
const MIN_SEPARATION = 0.01;
const REORDER = "List the atoms in the order of the topology's [ atoms ].";

interface Bond {
  atoms: [number, number];
  length: number;
}

/** The first frame of a file as flat x, y, z in nm, with the molecule in one piece. */
export function readCoordinates(file: InputFile, readFrame: FrameReader, topology: Topology): number[] {
  const text = decodeText(file).trimEnd();
  if (text === "") throw new InputError("the file is empty. Give one with the atoms' positions.", { file: file.name });
  const frame = readFrame(text.split("\n"), file.name);
  if (frame.atoms.length !== topology.atoms.length) {
    throw new InputError(
      `the file has ${frame.atoms.length} atoms, and the topology of ${topology.name} has ${topology.atoms.length}. ` +
        "Give the coordinates of this molecule alone, with the same hydrogens.",
      { file: file.name },
    );
  }
  checkElements(frame, topology);
  const bonds = bondsOf(topology);
  const positions = makeWhole(frame, bonds);
  checkBondLengths(positions, bonds, frame);
  checkSeparations(positions, frame);
  return positions.flat();
}

/** Names differ between programs, so only their first letters are compared. */
function checkElements(frame: Frame, topology: Topology): void {
  const initial = (name: string): string => /[a-z]/i.exec(name)?.[0].toUpperCase() ?? "X";
  frame.atoms.forEach(({ label, line }, index) => {
    const { name, element } = topology.atoms[index];
    const found = initial(label);
    if (element === "X" || !"HCNOPSF".includes(found) || [initial(name), initial(element)].includes(found)) return;
    throw errorAt(
      line,
      `atom ${index + 1} is ${quote(label)} here, and ${name} (${element}) in the topology. ${REORDER}`,
    );
  });
}

function bondsOf({ bonds, terms }: Topology): Bond[] {
  const springs = terms.filter((term) => term.kind === "harmonic-bond" || term.kind === "quartic-bond");
  return bonds.flatMap((atoms) => {
    const spring = springs.find((term) => atoms.every((atom) => term.atoms.includes(atom)));
    return spring ? [{ atoms, length: spring.r0 }] : [];
  });
}

/** Walks out from the first atom, and moves an atom to another periodic image only to mend its bond. */
function makeWhole({ atoms, box }: Frame, bonds: Bond[]): Vector[] {
  const positions = atoms.map((atom) => atom.position);
  if (!box) return positions;
  const reached = new Set([0]);
  for (const from of reached) {
    for (const { atoms: ends, length } of bonds.filter((bond) => bond.atoms.includes(from))) {
      const to = ends[0] === from ? ends[1] : ends[0];
      if (reached.has(to)) continue;
      reached.add(to);
      // Programs write a token box, or one that just encloses the molecule, when there is no periodicity.
      const boxIsReal = box.every((edge, axis) => edge[axis] > 2 * MAX_BOND_STRETCH * length);
      if (!boxIsReal) continue;
      const image = nearestImage(positions[to], positions[from], box);
      if (isPlausible(distance(image, positions[from]) / length)) positions[to] = image;
    }
  }
  return positions;
}

function nearestImage(position: Vector, neighbour: Vector, box: Vector[]): Vector {
  const image: Vector = [...position];
  for (const axis of [2, 1, 0]) {
    const shifts = Math.round((image[axis] - neighbour[axis]) / box[axis][axis]);
    box[axis].forEach((component, index) => (image[index] -= shifts * component));
  }
  return image;
}

function checkBondLengths(positions: Vector[], bonds: Bond[], frame: Frame): void {
  const ratios = bonds.map(({ atoms: [i, j], length }) => distance(positions[i], positions[j]) / length);
  const wrong = ratios.findIndex((ratio) => !isPlausible(ratio));
  if (wrong < 0) return;
  const { atoms, length } = bonds[wrong];
  const isWrongUnit = [10, 0.1].some((scale) => ratios.every((ratio) => isPlausible(ratio * scale)));
  throw errorAt(
    frame.atoms[atoms[1]].line,
    `the bonded atoms ${atoms[0] + 1} and ${atoms[1] + 1} are ${(ratios[wrong] * length).toPrecision(3)} nm apart, ` +
      `and the topology expects ${length} nm. ` +
      (isWrongUnit
        ? "Check the unit: a .gro file is in nm, and .pdb and .xyz files are in ångström."
        : `${REORDER} If the molecule crosses a periodic box, keep the box in the file.`),
  );
}

function checkSeparations(positions: Vector[], frame: Frame): void {
  positions.forEach((position, index) => {
    const twin = positions.findIndex((other) => distance(position, other) < MIN_SEPARATION);
    if (twin === index) return;
    throw errorAt(
      frame.atoms[index].line,
      `atoms ${twin + 1} and ${index + 1} are in the same place. Move one of them.`,
    );
  });
}

function isPlausible(stretch: number): boolean {
  return stretch < MAX_BOND_STRETCH && stretch > 1 / MAX_BOND_STRETCH;
}

function distance(a: Vector, b: Vector): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}
