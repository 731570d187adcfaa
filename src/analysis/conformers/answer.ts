// The fields that a molecule adds to a result. Atoms count from 1.
import type { Kept } from "../../molecule/chemistry/kept.js";

export interface MoleculeFacts {
  /** Null where the input does not tell. */
  forceField: string | null;
  smiles: string | null;
  netCharge: number;
  /** "vacuum", "water", or "implicit solvent" at another dielectric constant. */
  solvent: string;
  dielectric: number;
  /** In kelvin. */
  temperature: number;
  /** The hands and the isomers that the run holds fixed. */
  kept: Kept[];
  /** In the order of every list of positions. A virtual site has no bond. */
  atoms: { name: string; element: string; formalCharge: number }[];
  /** Aromatic rings are in Kekulé form. United atoms have single bonds only. */
  bonds: { atoms: [number, number]; order: number }[];
  /** The slow variables that are torsions. Each has a profile of its name. */
  torsions: { name: string; atoms: number[] }[];
}

export interface Conformer {
  /** A word for each of `Landscape.parts`, such as "t g+" or "chair equatorial". */
  name: string;
  /** Of all its copies together. */
  population: number;
  standardError: number | null;
  /** −kT log(population), in kJ/mol above the first conformer. */
  freeEnergy: number;
  freeEnergyError: number | null;
  /** How many symmetric copies and mirror images it stands for, methyl turns aside. */
  degeneracy: number;
  /** A typical sample, superposed on the first conformer's: x, y, z of each atom, in nm. */
  positions: number[];
}

export interface Landscape {
  /** What the words of a conformer's name describe, in order. */
  parts: { name: string; kind: "torsion" | "residue" | "ring" | "amine"; atoms: number[] }[];
  /** How many states were classified. */
  samples: number;
  /** What the list of conformers leaves out. `conformers` counts those that were seen. */
  rest: { conformers: number; population: number; standardError: number | null };
  /** −R Σ p log p over all basins, each copy apart, in J/(mol K). `reason` says why it is null or too low. */
  entropy: { value: number | null; standardError: number | null; reason?: string };
  /** The conformer of the geometry that was given, if one was. */
  given?: {
    name: string;
    /** Its place in `conformers`, from 1, if it is listed. */
    rank: number | null;
    population: number;
    /** Its `freeEnergy`, in kJ/mol. If it was never seen this is null, and `leastStrain` is a rough bound. */
    strain: number | null;
    standardError: number | null;
    leastStrain?: number;
  };
}

export interface MoleculeAnswer {
  molecule: MoleculeFacts;
  /** The most populated first. Empty until there are samples. */
  conformers: Conformer[];
  landscape: Landscape;
}
