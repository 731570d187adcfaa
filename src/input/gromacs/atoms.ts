import { suggest } from "../../base/errors.js";
import { MAX_ATOMS, type Atom } from "../../molecule/topology.js";
import { elementOf } from "./elements.js";
import { countAt, errorAt, fieldAt, numberAt, parametersAt, quote, type Line } from "./line.js";
import { linesOf, type MoleculeType } from "./sections.js";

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

/** An atom with what the force field knows of it. */
export interface Site {
  atom: Atom;
  type: AtomType;
  charge: number;
  line: Line;
}

export function readSites(molecule: MoleculeType, atomTypeLines: Line[]): Site[] {
  const lines = linesOf(molecule.sections, "atoms");
  if (lines.length === 0) throw errorAt(molecule.declaration, "this molecule has no atoms. List them under [ atoms ].");
  if (lines.length > MAX_ATOMS) {
    throw errorAt(
      lines[MAX_ATOMS],
      `the molecule has ${lines.length} atoms, and the limit is ${MAX_ATOMS}. Use a fragment or a united-atom model.`,
    );
  }
  // The last definition of a type holds.
  const definitions = new Map(atomTypeLines.map((line) => [line.fields[0], line]));
  return lines.map((line, index) => {
    if (countAt(line, 0, "the atom number") !== index + 1) {
      throw errorAt(
        line,
        `expected atom ${index + 1} and found ${line.fields[0]}. Number the atoms 1, 2, 3 and so on.`,
      );
    }
    const name = fieldAt(line, 1, "the atom type");
    const definition = definitions.get(name);
    if (!definition) {
      throw errorAt(line, `the atom type ${quote(name)} is not in [ atomtypes ]. ${suggest(name, definitions.keys())}`);
    }
    return readSite(line, readAtomType(definition));
  });
}

function readSite(line: Line, type: AtomType): Site {
  if (type.particle !== "A") {
    const kind = type.particle === "S" ? "shell particles" : "virtual sites";
    throw errorAt(
      line,
      `the type ${quote(type.name)} has particle type ${type.particle}, and ${kind} are not supported. ` +
        "Use a topology in which every site is an atom (A).",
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
  const charge = fields.length > 6 ? numberAt(line, 6, "the charge") : type.charge;
  const mass = fields.length > 7 ? numberAt(line, 7, "the mass") : type.mass;
  if (mass <= 0) throw errorAt(line, `atom ${name} has a mass of ${mass}. Give a positive mass in column 8.`);
  const stateA = [type.name, charge, mass];
  if (fields.slice(8).some((field, index) => (index === 0 ? field : Number(field)) !== stateA[index])) {
    throw errorAt(line, "a free-energy state B is not supported. Remove the columns after the mass.");
  }
  const element = elementOf(type.atomicNumber, name, mass);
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
  const [v, w] = parametersAt(line, particleColumn + 1, ["c6 or sigma", "c12 or epsilon"]);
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
