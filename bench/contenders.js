// The programs that are timed. Each `measure` runs one once, checks its answer, and returns its figures.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { phi4Moments, threeScalesRight } from "../test/support/example-truths.js";
import { DIST, reportOf, ROOT, timed } from "./processes.js";
import { check, checkLangevinMeans, PENTANE_TRANS, POSITIVE_PHI, positivePhiTruth, THREE_ATOM } from "./truth.js";

const NODE = process.execPath;
const CLI = join(DIST, "cli.js");
/** Debian's, which sees Debian's packages. */
const PYTHON = "/usr/bin/python3";
const CHAINS = 16_384;
const LLVMPIPE = { backend: "webgpu", adapter: "llvmpipe" };
const AUTO = { backend: "auto", adapter: undefined };
const SMALL_ON_CPU = { backend: "cpu", adapter: undefined, chains: 512 };
const PENTANE = "examples/pentane.top";
const FIELD = "examples/phi4-field.yaml";
const THREE_SCALES = "examples/three-scales.yaml";
const TWO_LEVELS = "bench/build/two-levels.json";
const C_PROGRAM = "bench/build/three-atom";
const LEARNT = "bench/build/alanine-dipeptide";

/** For each Debian package, a command that fails without it. */
export const PROBES = {
  gcc: ["cc", "--version"],
  "python3-numpy": [PYTHON, "-c", "import numpy"],
  "python3-emcee": [PYTHON, "-c", "import emcee"],
  "python3-simtk": [PYTHON, "-c", "import openmm"],
  "libopenmm-plugins": [PYTHON, "-c", "import openmm; openmm.Platform.getPlatformByName('CPU')"],
};

function compileC() {
  mkdirSync(join(ROOT, "bench/build"), { recursive: true });
  timed("cc", "-Ofast", "-march=native", "-fopenmp", "bench/peers/three-atom.c", "-lm", "-o", C_PROGRAM);
}

const learnAlanine = () => timed(NODE, CLI, "learn", "alanine-dipeptide", "--seed", 1, "--out", LEARNT, "--overwrite");

const runOurs = (model, options, ...learnt) =>
  reportOf(NODE, "bench/ours.js", model, JSON.stringify({ seed: 1, ...options }), ...learnt);

function threeAtomPeer(name, command, steps, more) {
  const measure = () => {
    const report = reportOf(...command, CHAINS, steps);
    checkLangevinMeans(report);
    return report;
  };
  return { name, measure, ...more };
}

function threeAtom(name, steps, device) {
  const measure = () => {
    const options = { chains: CHAINS, steps, warmup: 100, proposal: "langevin", dt: 0.01, ...device };
    const report = runOurs("three-atom", options);
    const { mean, variance } = report.observables.theta;
    const offset = mean - Math.PI / 2;
    checkLangevinMeans({ ...report, ...report.acceptance, offset, squaredOffset: variance + offset ** 2 });
    return report;
  };
  return { name, measure };
}

/** With default settings, but for the one observable by which it is compared. */
function byDefault(model, expression, truth, options = {}) {
  const measure = () => {
    const report = runOurs(model, { ...LLVMPIPE, observe: { compared: expression }, ...options });
    const { compared } = report.observables;
    check(expression, compared, truth());
    const essPerSecond = compared.ess / report.samplingSeconds;
    return { ...report, essPerSecond, essPerProcessSecond: compared.ess / report.processSeconds };
  };
  return { name: `mm-mcmc on ${model}`, measure };
}

/** The example as it stands, or with its level's variables among the fast ones. */
function threeScales(name, isFlattened, options) {
  const file = isFlattened ? TWO_LEVELS : THREE_SCALES;
  const prepare = () => {
    const { levels, fast, ...rest } = parse(readFileSync(join(ROOT, THREE_SCALES), "utf8"));
    mkdirSync(join(ROOT, "bench/build"), { recursive: true });
    writeFileSync(join(ROOT, TWO_LEVELS), JSON.stringify({ ...rest, fast: { ...levels[0].variables, ...fast } }));
  };
  return {
    ...byDefault(file, "z > 0", () => ({ mean: threeScalesRight() }), { warmup: 500, ...options }),
    name,
    prepare,
  };
}

const fieldMean = () => ({ mean: phi4Moments().mean });

function fusedMolecule(model, options) {
  const measure = () => runOurs(model, { chains: CHAINS, schedule: "fused", ...LLVMPIPE, ...options });
  return { name: `mm-mcmc, fused, on ${model}`, measure };
}

function alanineStaged(name, compact) {
  const measure = () => {
    const options = { proposal: "brownian", dt: 0.025, warmup: 20, steps: 400, compact, ...LLVMPIPE };
    const report = runOurs("alanine-dipeptide", options, join(LEARNT, "learnt.json"));
    const { macro } = report.acceptance;
    if (Math.abs(macro - 0.3) > 0.03) throw new Error(`the macro acceptance is ${macro}, not near 0.3. Change dt.`);
    return report;
  };
  return { name, measure, prepare: learnAlanine };
}

function emcee(name, coordinates) {
  const measure = ({ seconds = 5 }) => {
    const report = reportOf(PYTHON, "bench/peers/three-atom-emcee.py", coordinates, seconds);
    for (const average of ["offset", "squaredOffset"]) check(average, report[average], THREE_ATOM[average]);
    return report;
  };
  return { name, measure, needs: ["python3-emcee"] };
}

function openmm(name, molecule, usualSeconds, truth) {
  const measure = ({ seconds = usualSeconds, python = PYTHON }) => {
    const report = reportOf(python, "bench/peers/openmm-langevin.py", molecule, seconds);
    check("the population", report.population, truth());
    return { ...report, remark: `${report.platform} platform` };
  };
  return { name, measure, needs: ["python3-simtk", "libopenmm-plugins"], takesPython: true };
}

const commandLine = (line) => ({ name: `mm-mcmc ${line}`, measure: () => timed(NODE, CLI, ...line.split(" ")) });

export const PEERS = {
  c: threeAtomPeer("C", [C_PROGRAM], 10_000, { needs: ["gcc"], prepare: compileC }),
  jax: threeAtomPeer("jax-js", [NODE, "bench/peers/three-atom-jax.js"], 100),
  numpy: threeAtomPeer("NumPy, one core", [PYTHON, "bench/peers/three-atom-numpy.py"], 1500, {
    needs: ["python3-numpy"],
  }),
  emceePositions: emcee("emcee on the positions, one core", "positions"),
  emceeInternal: emcee("emcee on the bonds and angle, one core", "internal"),
  openmmPentane: openmm("OpenMM", "pentane", 8, () => PENTANE_TRANS),
  openmmAlanine: openmm("OpenMM with a bias on φ", "alanine-dipeptide", 12, positivePhiTruth),
};

export const OURS = {
  fused: threeAtom("mm-mcmc, fused", 10_000, { schedule: "fused", ...LLVMPIPE }),
  staged: threeAtom("mm-mcmc, staged", 2000, { schedule: "staged", ...LLVMPIPE }),
  cpu: threeAtom("mm-mcmc, CPU backend", 2000, { backend: "cpu" }),
  butane: fusedMolecule("butane", { proposal: "langevin", dt: 5e-4, warmup: 100, steps: 3000 }),
  pentane: fusedMolecule(PENTANE, { kernel: "direct", steps: 1000 }),
  compacted: alanineStaged("mm-mcmc with compaction", true),
  uncompacted: alanineStaged("itself without compaction", false),
  defaultThreeAtom: byDefault("three-atom", "theta - pi/2", () => THREE_ATOM.offset),
  defaultPentane: byDefault(PENTANE, "abs(dihedral(1, 2, 3, 4)) > 2*pi/3", () => PENTANE_TRANS),
  defaultAlanine: byDefault("alanine-dipeptide", POSITIVE_PHI, positivePhiTruth, AUTO),
  directAlanine: byDefault("alanine-dipeptide", POSITIVE_PHI, positivePhiTruth, { kernel: "direct" }),
  steeredField: byDefault(FIELD, "m", fieldMean),
  malaField: {
    ...byDefault(FIELD, "m", fieldMean, { method: "mala", warmup: 20_000, steps: 200_000 }),
    name: "its own MALA",
  },
  threeLevels: threeScales("mm-mcmc with the level", false, { chains: 4096 }),
  twoLevels: threeScales("itself without the level", true, { chains: 4096 }),
  threeLevelsOnCpu: threeScales("the CPU backend with the level", false, SMALL_ON_CPU),
  twoLevelsOnCpu: threeScales("the CPU backend without the level", true, SMALL_ON_CPU),
  help: commandLine("--help"),
  oneStep: commandLine("run three-atom --chains 1 --steps 1 --warmup 0 --proposal langevin --dt 0.01"),
};
