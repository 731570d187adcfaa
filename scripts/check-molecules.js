// Default runs against outside references. Build the package first.
//   node scripts/check-molecules.js averages FILE [NAME...]   FILE has, by name, { words, means: { EXPRESSION: [mean, error] } }
//   node scripts/check-molecules.js topologies FOLDER [COUNT]  builds every .top there, and runs a seeded sample of them
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import seedrandom from "seedrandom";
import { createSampler, loadModel } from "../dist/node.js";

const CLI = resolve(import.meta.dirname, "../dist/cli.js");
const SIGMAS = 4.5;

/** Prints a line for one run. `words` follow `mm-mcmc run`. */
function check(name, words, cwd, means = {}) {
  const expressions = Object.keys(means).filter((text) => text !== "hydration");
  const observe = expressions.flatMap((text, i) => ["--observe", `checked${i}=${text}`]);
  const began = performance.now();
  const options = { cwd, encoding: "utf8", maxBuffer: 2 ** 28 };
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [CLI, "run", ...words, ...observe, "--seed", "1", "--json"],
    options,
  );
  if (status !== 0) return report(false, `${name}: ${stderr}`);
  const { observables, warnings } = JSON.parse(stdout);
  const deviations = expressions.map((text, i) => {
    const { mean, standardError } = observables[`checked${i}`];
    return Math.abs(mean - means[text][0]) / Math.hypot(standardError, means[text][1]);
  });
  const seconds = ((performance.now() - began) / 1000).toFixed(0);
  const worst = deviations.length > 0 ? `, at most ${Math.max(...deviations).toFixed(1)} errors off` : "";
  const isSound = warnings.length === 0 && deviations.every((deviation) => deviation < SIGMAS);
  report(isSound, [`${name}: ${seconds} s${worst}`, ...warnings.map(({ message }) => message)].join("\n  "));
}

function report(isSound, line) {
  console.log(`${isSound ? "ok    " : "FAILED"} ${line}`);
  if (!isSound) process.exitCode = 1;
}

/** Builds the model, and stops where the pilot would begin. */
async function checkBuilds(path) {
  const built = new Error("built");
  const onProgress = () => Promise.reject(built);
  await createSampler(await loadModel(path), { onProgress, kernel: "moves" }).catch((error) => {
    if (error !== built) report(false, `${path}: ${error.message}`);
  });
}

const [mode, path, ...rest] = process.argv.slice(2);
if (mode === "averages") {
  const cases = JSON.parse(readFileSync(path, "utf8"));
  for (const name of rest.length > 0 ? rest : Object.keys(cases))
    check(name, cases[name].words, dirname(path), cases[name].means);
} else if (mode === "topologies") {
  const files = readdirSync(path)
    .filter((name) => name.endsWith(".top"))
    .sort();
  for (const name of files) await checkBuilds(join(path, name));
  console.log(`${files.length} topologies were tried.`);
  const random = seedrandom("topologies");
  for (let left = Number(rest[0] ?? 30); left > 0 && files.length > 0; left--) {
    const [name] = files.splice(Math.floor(random() * files.length), 1);
    check(name, [name], path);
  }
} else {
  report(false, "Give a mode, averages or topologies, and a path.");
}
