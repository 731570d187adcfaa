// The programs that are timed on real molecules. `inputs` names the outside files that one needs.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { reportOf, timed } from "../processes.js";
import { check } from "../truth.js";

const NODE = process.execPath;
const PEER_SECONDS = 60;
const FORCE_SECONDS = 1;
const WANTED_ERROR = 0.01;

function buildInternals() {
  const files = ["--ssr", "bench/molecules/internals.js", "--outDir", "bench/build/internals"];
  timed(NODE, "node_modules/vite/bin/vite.js", "build", ...files);
}

/** Each population of a heavy-atom torsion, by its expression. */
function truthsOf({ key }, samples) {
  const { means } = JSON.parse(readFileSync(join(samples, "populations.json"), "utf8"))[key];
  const populations = Object.entries(means).filter(([expression]) => expression.includes("dihedral"));
  return Object.fromEntries(populations.map(([text, [mean, standardError]]) => [text, { mean, standardError }]));
}

function taskOf(molecule, { samples, seconds = PEER_SECONDS, conformers }) {
  const { key, stem = key, water = false } = molecule;
  return JSON.stringify({ stem: join(samples, stem), water, seconds, conformers, truths: truthsOf(molecule, samples) });
}

/** A population that may be ½ by symmetry is left out: a user of a conformer search would not ask it for that. */
function worstError(populations, truths) {
  const telling = Object.entries(truths).filter(([, truth]) => Math.abs(truth.mean - 0.5) > 4 * truth.standardError);
  return Math.max(...telling.map(([expression, { mean }]) => Math.abs(populations[expression] - mean)));
}

function defaultRun(molecule) {
  const { key, stem = key, water, extensions = ["prmtop", "inpcrd"] } = molecule;
  const measure = ({ samples }) => {
    const truths = truthsOf(molecule, samples);
    const observe = Object.fromEntries(Object.keys(truths).map((expression, i) => [`compared${i}`, expression]));
    const [model, coordinates] = extensions.map((extension) => join(samples, `${stem}.${extension}`));
    const options = { seed: 1, coordinates, observe, solvent: water ? "water" : "vacuum" };
    const report = reportOf(NODE, "bench/ours.js", model, JSON.stringify(options));
    const found = Object.entries(observe).map(([name, expression]) => ({ expression, ...report.observables[name] }));
    for (const population of found) check(population.expression, population, truths[population.expression]);
    const error = Math.max(...found.map(({ standardError }) => standardError));
    const means = Object.fromEntries(found.map(({ expression, mean }) => [expression, mean]));
    const doubts = [...report.warnings, ...(error > WANTED_ERROR ? [`only ±${error.toFixed(3)}`] : [])];
    return {
      ...report,
      essPerSecond: Math.min(...found.map(({ ess }) => ess)) / report.samplingSeconds,
      worstError: worstError(means, truths),
      note: doubts.map((doubt) => `**${doubt}**`).join(", "),
    };
  };
  return { name: `mm-mcmc on ${key}`, measure, inputs: ["samples"] };
}

export function contendersOn(molecule) {
  const python = (script, settings, ...args) =>
    reportOf(settings.python, `bench/peers/${script}.py`, taskOf(molecule, settings), ...args);
  const inC = (settings, work) => python("tempering-in-c", settings, settings.baseline, work);
  const briefly = (settings) => ({ ...settings, seconds: FORCE_SECONDS });
  const searchConformers = (settings) => {
    const report = python("rdkit-conformers", settings);
    return { ...report, worstError: worstError(report.populations, truthsOf(molecule, settings.samples)) };
  };
  const inputs = ["samples", "python"];
  const c = { name: "vectorised C", inputs: [...inputs, "baseline"] };
  return {
    run: defaultRun(molecule),
    forces: {
      name: `mm-mcmc's forces on ${molecule.key}`,
      measure: (settings) => reportOf(NODE, "bench/molecules/forces.js", taskOf(molecule, briefly(settings))),
      prepare: buildInternals,
      inputs: ["samples"],
    },
    c: { ...c, measure: (settings) => inC(settings, "populations") },
    cForces: { ...c, measure: (settings) => inC(briefly(settings), "forces") },
    openmm: {
      name: "OpenMM's replica exchange",
      measure: (settings) => python("openmm-replica-exchange", settings),
      inputs,
    },
    rdkit: { name: "RDKit's ETKDG", measure: searchConformers, inputs },
  };
}

export function alkaneWith(carbons) {
  const atoms = 3 * carbons + 2;
  const measure = () => reportOf(NODE, "bench/molecules/alkane.js", carbons);
  return { name: `mm-mcmc on ${atoms} atoms`, measure, prepare: buildInternals, atoms };
}
