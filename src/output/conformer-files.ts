// A molecule's conformers as SDF and as CSV.
import type { Conformer } from "../analysis/conformers/answer.js";
import type { Result } from "../analysis/result.js";
import { InputError } from "../base/errors.js";
import { type Cell, csvLine } from "./csv.js";
import { describeSolvent } from "./molecule-text.js";
import { ascii, formatMolfile } from "./molfile.js";

const SPELLINGS: Record<string, string> = { α: "alpha", β: "beta", "°": "" };

/** Spreadsheets and older readers of SDF take a file's bytes for another encoding than UTF-8. */
const spelt = (name: string): string => name.replace(/[αβ°]/g, (character) => SPELLINGS[character]);

function fieldsOf({ molecule }: Result): [string, (conformer: Conformer, index: number) => Cell][] {
  if (!molecule) throw new InputError("only the result of a molecule has conformers.");
  return [
    ["rank", (_, index): Cell => index + 1],
    ["conformer", ({ name }): Cell => spelt(name)],
    ["population", ({ population }): Cell => population],
    ["population_error", ({ standardError }): Cell => standardError],
    ["free_energy_kj_mol", ({ freeEnergy }): Cell => freeEnergy],
    ["free_energy_error_kj_mol", ({ freeEnergyError }): Cell => freeEnergyError],
    ["degeneracy", ({ degeneracy }): Cell => degeneracy],
    ["solvent", (): Cell => describeSolvent(molecule)],
    ["temperature_k", (): Cell => molecule.temperature],
    ["force_field", (): Cell => molecule.forceField],
  ];
}

/** One record for each of `result.conformers`, with its bonds and its figures. */
export function formatConformersSdf(result: Result): string {
  const fields = fieldsOf(result);
  const records = result.conformers!.map((conformer, i) => {
    const title = `conformer ${i + 1} of ${result.model.name}`;
    const data = fields.flatMap(([name, valueOf]) => {
      const value = valueOf(conformer, i);
      // A line that starts with these would start a field, or end the record.
      return value === null ? [] : [`> <${name}>\n${ascii(String(value)).replace(/^[>$]/, "_")}\n\n`];
    });
    return `${formatMolfile(result.molecule!, conformer.positions, { title })}${data.join("")}$$$$\n`;
  });
  return records.join("");
}

export function formatConformersCsv(result: Result): string {
  const fields = fieldsOf(result);
  const rows = result.conformers!.map((conformer, i) => fields.map(([, valueOf]) => valueOf(conformer, i)));
  return [fields.map(([name]) => name), ...rows].map(csvLine).join("");
}
