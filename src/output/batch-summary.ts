// What a batch says of each molecule, and its table.
import type { Result } from "../analysis/result.js";
import { csvLine } from "./csv.js";

export interface BatchRow {
  /** The molecule's place in the file, from 0. */
  index: number;
  name: string;
  status: "done" | "warned" | "failed";
  smiles: string | null;
  /** How many the result lists, and the most populated one. */
  conformers: number | null;
  top: { name: string; population: number; standardError: number | null } | null;
  /** The conformational entropy, in J/(mol K). */
  entropy: { value: number | null; standardError: number | null } | null;
  /** The mean potential energy, in kJ/mol. */
  energy: { mean: number | null; standardError: number | null } | null;
  solvent: string | null;
  /** In kelvin. */
  temperature: number | null;
  seconds: number | null;
  /** From the folder of the table. */
  folder: string;
  /** Why it failed, or its warnings. */
  message: string;
}

type Identity = Pick<BatchRow, "index" | "name" | "smiles" | "folder">;

export function rowOfResult(identity: Identity, result: Result): BatchRow {
  const { conformers, landscape, molecule, observables, warnings, timing } = result;
  const [top, energy] = [conformers?.[0], observables.energy];
  return {
    ...identity,
    status: warnings.length > 0 ? "warned" : "done",
    conformers: conformers?.length ?? null,
    top: top ? { name: top.name, population: top.population, standardError: top.standardError } : null,
    entropy: landscape ? { value: landscape.entropy.value, standardError: landscape.entropy.standardError } : null,
    energy: energy ? { mean: energy.mean, standardError: energy.standardError } : null,
    solvent: molecule?.solvent ?? null,
    temperature: molecule?.temperature ?? null,
    seconds: Number((timing.preparationSeconds + timing.warmupSeconds + timing.samplingSeconds).toPrecision(3)),
    message: warnings.map(({ code, message }) => `[${code}] ${message}`).join(" "),
  };
}

export function rowOfFailure(identity: Identity, message: string): BatchRow {
  return {
    ...identity,
    status: "failed",
    conformers: null,
    top: null,
    entropy: null,
    energy: null,
    solvent: null,
    temperature: null,
    seconds: null,
    message,
  };
}

const COLUMNS: Record<string, (row: BatchRow) => string | number | null | undefined> = {
  name: (row) => row.name,
  status: (row) => row.status,
  smiles: (row) => row.smiles,
  conformers: (row) => row.conformers,
  top_conformer: (row) => row.top?.name,
  top_population: (row) => row.top?.population,
  top_population_error: (row) => row.top?.standardError,
  entropy_j_mol_k: (row) => row.entropy?.value,
  entropy_error_j_mol_k: (row) => row.entropy?.standardError,
  energy_kj_mol: (row) => row.energy?.mean,
  energy_error_kj_mol: (row) => row.energy?.standardError,
  solvent: (row) => row.solvent,
  temperature_k: (row) => row.temperature,
  seconds: (row) => row.seconds,
  folder: (row) => row.folder,
  message: (row) => row.message.replace(/\s*\n\s*/g, " "),
};

export function summaryLines(rows: BatchRow[]): string[] {
  const cellsOf = (row: BatchRow): (string | number | null)[] =>
    Object.values(COLUMNS).map((cell) => cell(row) ?? null);
  return [Object.keys(COLUMNS), ...rows.map(cellsOf)].map(csvLine);
}
