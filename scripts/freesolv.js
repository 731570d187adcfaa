// Hydration free energies of a seeded sample of FreeSolv, from their SMILES, against experiment.
// Writes docs/figures/freesolv.csv and .svg. Build the package first, and then run:
//   node scripts/freesolv.js PATH/TO/FreeSolv/database.txt [COUNT]
import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import seedrandom from "seedrandom";

const dist = pathToFileURL(resolve(process.env.MM_MCMC_DIST ?? "dist", "node.js"));
const { csvLine, hydration, InputError, renderSvg } = await import(dist);

const KJ_PER_KCAL = 4.184;
const OPTIONS = { seed: 1, temperature: 298.15, chains: 32, error: 0.3 };
const figurePath = (extension) => new URL(`../docs/figures/freesolv.${extension}`, import.meta.url);

const [database, count = "60"] = process.argv.slice(2);
if (!database || !(Number(count) >= 2)) {
  console.error("Usage: node scripts/freesolv.js PATH/TO/FreeSolv/database.txt [COUNT]");
  process.exit(2);
}

const random = seedrandom("freesolv");
const sample = readFileSync(database, "utf8")
  .split(/\r?\n/)
  .filter((line) => line.trim() && !line.startsWith("#"))
  .map((line) => line.split(";").map((cell) => cell.trim()))
  .map(([id, smiles, name, kcal]) => ({ id, smiles, name, experiment: KJ_PER_KCAL * kcal, order: random() }))
  .sort((a, b) => a.order - b.order)
  .slice(0, Number(count));

const rows = [];
for (const molecule of sample) {
  try {
    const { freeEnergy, standardError, warnings } = await hydration(molecule.smiles, OPTIONS);
    const codes = [...new Set(warnings.map(({ code }) => code))].join(" ");
    rows.push({ ...molecule, freeEnergy, standardError, codes });
    console.error(`${molecule.name}: ${freeEnergy.toFixed(1)} against ${molecule.experiment.toFixed(1)} ${codes}`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(`${molecule.name} was refused: ${error.message}`);
  }
}

const table = rows.map(({ id, smiles, experiment, freeEnergy, standardError, codes }) => [
  ...[id, smiles],
  ...[experiment, freeEnergy, standardError].map((value) => Number(value.toFixed(2))),
  codes,
]);
const header = ["freesolv_id", "smiles", "experiment_kj_mol", "computed_kj_mol", "standard_error", "warnings"];
writeFileSync(figurePath("csv"), [header, ...table].map(csvLine).join(""));

const values = rows.flatMap(({ experiment, freeEnergy }) => [experiment, freeEnergy]);
const domain = [10 * Math.floor(Math.min(...values) / 10), 10 * Math.ceil(Math.max(...values) / 10)];
const svg = await renderSvg((plot) => ({
  ...{ width: 440, height: 420, marginLeft: 50, marginBottom: 40, grid: true },
  x: { label: "experiment (kJ/mol)", domain },
  y: { label: "computed (kJ/mol)", domain },
  marks: [
    plot.line(domain, { x: (value) => value, y: (value) => value, stroke: "gray" }),
    plot.dot(rows, { x: "experiment", y: "freeEnergy", fill: "steelblue" }),
  ],
}));
// As an image it has no page to take its colours from, and its black text would be lost on a dark one.
writeFileSync(figurePath("svg"), `${svg.replace(/<svg[^>]*>/, '$&<rect width="100%" height="100%" fill="white"/>')}\n`);

const mean = (of) => rows.reduce((sum, row) => sum + of(row.freeEnergy - row.experiment), 0) / rows.length;
console.log(
  `${rows.length} of ${sample.length} molecules: RMSE ${Math.sqrt(mean((miss) => miss ** 2)).toFixed(1)}, ` +
    `mean absolute error ${mean(Math.abs).toFixed(1)}, mean signed error ${mean((miss) => miss).toFixed(1)} kJ/mol`,
);
