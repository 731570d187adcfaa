import { suggest } from "../../base/errors.js";
import { MAX_ATOMS, type Atom } from "../../molecule/topology.js";
import { elementOf } from "./elements.js";
import { countAt, errorAt, fieldAt, numberAt, numbersEnd, quote, type Line } from "./line.js";
import { linesOf } from "./sections.js";
import type { MoleculeType } from "./system.js";

/** c6 and c12 under combination rule 1, and σ and ε under rules 2 and 3. */
export type LennardJones = [v: number, w: number];

export interface AtomType {
  name: string;
  /** The name under which bonds, angles and dihedrals look the atom up. */
  bondedType: string;
  atomicNumber: number;
  mass: number;
  charge: number;
  particle: string;
  lennardJones: LennardJones;
  line: Line;
}

/** An atom or a virtual site, with what the force field knows of it. */
export interface Particle {
  atom: Atom;
  type: AtomType;
  charge: number;
  line: Line;
}

export interface AtomTypes {
  names: string[];
  find: (name: string) => AtomType | undefined;
}

/** A type is read when it is asked for, and its last definition holds. */
export function atomTypesOf(lines: Line[]): AtomTypes {
  const definitions = new Map(lines.map((line) => [line.fields[0], line]));
  return {
    names: [...definitions.keys()],
    find: (name) => (definitions.has(name) ? readAtomType(definitions.get(name)!) : undefined),
  };
}

export function readParticles(molecule: MoleculeType, types: AtomTypes): Particle[] {
  const lines = linesOf(molecule.sections, "atoms");
  if (lines.length === 0) throw errorAt(molecule.declaration, "this molecule has no atoms. List them under [ atoms ].");
  if (lines.length > MAX_ATOMS) {
    throw errorAt(
      lines[MAX_ATOMS],
      `the molecule has ${lines.length} atoms, and the limit is ${MAX_ATOMS}. Use a fragment or a united-atom model.`,
    );
  }
  return lines.map((line, index) => {
    if (countAt(line, 0, "the atom number") !== index + 1) {
      throw errorAt(
        line,
        `expected atom ${index + 1} and found ${line.fields[0]}. Number the atoms 1, 2, 3 and so on.`,
      );
    }
    const name = fieldAt(line, 1, "the atom type");
    const type = types.find(name);
    if (type) return readParticle(line, type);
    const remedy =
      types.names.length > 0 ? suggest(name, types.names) : "Name the file that has it with --force-field.";
    throw errorAt(line, `the atom type ${quote(name)} is not in [ atomtypes ]. ${remedy}`);
  });
}

function readParticle(line: Line, type: AtomType): Particle {
  if (!["A", "V", "D"].includes(type.particle)) {
    throw errorAt(
      line,
      `the type ${quote(type.name)} has particle type ${type.particle}, and shell particles are not supported. ` +
        "Use a force field with fixed charges.",
    );
  }
  const { fields } = line;
  const residueField = fieldAt(line, 2, "the residue number");
  // An insertion code may follow the number.
  if (!/^-?\d{1,9}[a-z]?$/i.test(residueField)) {
    throw errorAt(line, `${quote(residueField)} is not a residue number. Check the order of the columns.`);
  }
  const residue = fieldAt(line, 3, "the residue name");
  const name = fieldAt(line, 4, "the atom name");
  // Unused, but a charge in this column would otherwise be lost.
  countAt(line, 5, "the charge group");
  const end = numbersEnd(line, 6);
  const charge = end > 6 ? numberAt(line, 6, "the charge") : type.charge;
  const mass = end > 7 ? numberAt(line, 7, "the mass") : type.mass;
  const stateA = [type.name, charge, mass];
  if (end > 7 && fields.slice(8, 11).some((field, index) => (index === 0 ? field : Number(field)) !== stateA[index])) {
    throw errorAt(line, "a free-energy state B is not supported. Remove the columns after the mass.");
  }
  const element = mass > 0 ? elementOf(type.atomicNumber, name, mass) : "X";
  return {
    atom: { name, residue, residueNumber: parseInt(residueField, 10), element, mass, charge: charge + 0 },
    type,
    charge,
    line,
  };
}

/** The bonded type and the atomic number are both optional, so the particle type's column tells the layout. */
function readAtomType(line: Line): AtomType {
  const { fields } = line;
  const particleColumn = [5, 3, 4].find((column) => /^[a-z]$/i.test(fields[column] ?? ""));
  if (particleColumn === undefined) {
    throw errorAt(
      line,
      "this atom type has no particle type. Give the name, optionally a bonded type and an atomic number, " +
        "then the mass, the charge, A and two Lennard-Jones parameters.",
    );
  }
  const hasBondedType = particleColumn === 5 || (particleColumn === 4 && !/^[+-]?\d+$/.test(fields[1]));
  const hasAtomicNumber = particleColumn === (hasBondedType ? 5 : 4);
  // Old force fields have more columns, for an implicit solvent.
  const [v, w] = ["c6 or sigma", "c12 or epsilon"].map((what, i) => numberAt(line, particleColumn + 1 + i, what));
  return {
    name: fields[0],
    bondedType: fields[hasBondedType ? 1 : 0],
    atomicNumber: hasAtomicNumber ? numberAt(line, particleColumn - 3, "the atomic number") : 0,
    mass: numberAt(line, particleColumn - 2, "the mass"),
    charge: numberAt(line, particleColumn - 1, "the charge"),
    particle: fields[particleColumn].toUpperCase(),
    lennardJones: [v, w],
    line,
  };
}
