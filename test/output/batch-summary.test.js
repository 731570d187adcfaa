import { csvParse } from "d3-dsv";
import { expect, test } from "vitest";
import { rowOfResult, summaryLines } from "../../src/output/batch-summary.js";

test("a row has a molecule's first conformer and its entropy, and an empty cell for what is undefined", () => {
  const result = {
    conformers: [
      { name: "t", population: 0.7, standardError: 0.01 },
      { name: "g", population: 0.3, standardError: 0.02 },
    ],
    landscape: { entropy: { value: 6.8, standardError: null } },
    molecule: { solvent: "water", temperature: 310 },
    observables: { energy: { mean: -12.5, standardError: 0.1 } },
    warnings: [{ code: "drift", message: "It\ndrifts." }],
    timing: { preparationSeconds: 1, warmupSeconds: 0.5, samplingSeconds: 2 },
  };
  const row = rowOfResult({ index: 0, name: "butane", smiles: "CCCC", folder: "1-butane" }, result);
  expect(csvParse(summaryLines([row]).join(""))[0]).toEqual({
    ...{ name: "butane", status: "warned", smiles: "CCCC", conformers: "2" },
    ...{ top_conformer: "t", top_population: "0.7", top_population_error: "0.01" },
    ...{ entropy_j_mol_k: "6.8", entropy_error_j_mol_k: "", energy_kj_mol: "-12.5", energy_error_kj_mol: "0.1" },
    ...{ solvent: "water", temperature_k: "310", seconds: "3.5", folder: "1-butane", message: "[drift] It drifts." },
  });
});
