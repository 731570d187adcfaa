// What a run of a molecule knows of it beside its kernel, whichever family that is of.
import type { Basins } from "../molecule/conformers/basins.js";
import type { Specimen, ToldPart } from "../molecule/conformers/names.js";
import type { MoleculeFacts } from "../molecule/facts.js";
import type { CensusSchedule } from "./census.js";

export interface Compound {
  facts: MoleculeFacts;
  basins: Basins;
  parts: ToldPart[];
  namesOf(specimens: Specimen[]): string[];
  schedule: CensusSchedule;
  /** The conformers that the user's geometry can be: one, unless it lacks hydrogens or none was given. */
  readings: Specimen[];
  /** Positions with their virtual sites built afresh. */
  withSites(positions: ArrayLike<number>): ArrayLike<number>;
  notes: string[];
}
