// Runs the reproduction, and writes its tables into docs/paper.md and its files into docs/figures/.
// Usage: node scripts/paper-docs.js [--quick]. Build first, and keep the machine idle, since it measures run times.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import * as prettier from "prettier";

const SEED = "paper";
const [BEGIN, END] = ["<!-- Written by scripts/paper-docs.js from here. -->", "<!-- Written up to here. -->"];
const ROOT = fileURLToPath(new URL("..", import.meta.url));
const [PAGE, FIGURES] = [join(ROOT, "docs/paper.md"), join(ROOT, "docs/figures")];

/** The paper's later tables repeat settings of its earlier ones. A setting's rows after its first have no name. */
function withoutRepeats(tables) {
  const shown = new Set();
  return tables.map((table) => {
    let isNew;
    const rows = table.rows.filter((cells) => {
      if (cells[0]) isNew = !shown.has(cells.join());
      shown.add(cells.join());
      return isNew;
    });
    return { ...table, rows };
  });
}

function markdownTable({ name, title, header, rows, remarks }) {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  return [`### ${title}`, lines.join("\n"), [...remarks, `[CSV](figures/${name}.csv)`].join(" ")].join("\n\n");
}

function conditions({ chains, steps, device, seconds, notes }, quick) {
  const rows = [
    ["command", `\`npx mm-mcmc reproduce ${quick ? "--quick " : ""}--seed ${SEED}\``],
    ["size of a row", `${chains} chains × ${steps.toLocaleString("en-US")} steps`],
    ["device", `${device.name} (${device.backend}${device.software ? ", software" : ""})`],
    ["processor", `${cpus()[0]?.model.trim() ?? "unknown"}, ${availableParallelism()} cores`],
    ["wall time", `${Math.round(seconds)} s`],
  ];
  return [rows.map(([what, value]) => `- ${what}: ${value}`).join("\n"), ...notes].join("\n\n");
}

const { quick } = parseArgs({ options: { quick: { type: "boolean" } } }).values;
if (!readFileSync(PAGE, "utf8").includes(BEGIN)) throw new Error(`${PAGE} has lost its marker: ${BEGIN}`);
const dist = resolve(process.env.MM_MCMC_DIST ?? join(ROOT, "dist"));
const { reproduce } = await import(pathToFileURL(join(dist, "node.js")).href);
const reproduction = await reproduce({ quick, seed: SEED });

mkdirSync(FIGURES, { recursive: true });
for (const [name, text] of Object.entries(reproduction.files)) {
  if (name !== "index.html") writeFileSync(join(FIGURES, name), text);
}
const page = readFileSync(PAGE, "utf8");
const parts = [
  page.slice(0, page.indexOf(BEGIN) + BEGIN.length),
  conditions(reproduction, quick),
  ...withoutRepeats(reproduction.tables).map(markdownTable),
  page.slice(page.indexOf(END)),
];
const style = await prettier.resolveConfig(PAGE);
writeFileSync(PAGE, await prettier.format(parts.join("\n\n"), { ...style, filepath: PAGE }));
console.log(`Wrote docs/paper.md and docs/figures/ in ${Math.round(reproduction.seconds)} s.`);
