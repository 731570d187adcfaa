// The rows on real molecules. One default run of a molecule serves all of its rows.
import { alkaneWith, contendersOn } from "./contenders.js";

/** `key` is the molecule's in populations.json, and `seconds` is what a default run may take on two cores. */
const MOLECULES = [
  { key: "ibuprofen", title: "ibuprofen", seconds: 60 },
  { key: "lidocaine", title: "lidocaine", seconds: 240 },
  { key: "imatinib", title: "imatinib", seconds: 720 },
  { key: "ala3", title: "Ace-Ala₃-NMe", seconds: 240 },
  { key: "ibuprofen-water", title: "ibuprofen in water", seconds: 60, stem: "ibuprofen", water: true },
].map(withContenders);
const LARGE_RING = withContenders({
  key: "cyclooctane",
  title: "cyclooctane",
  seconds: 720,
  extensions: ["top", "gro"],
});
const [SMALLEST_ALKANE, ...LARGER_ALKANES] = [8, 16, 40, 82].map(alkaneWith);

export const MOLECULE_NAMES = MOLECULES.map(({ key }) => key);

function withContenders(molecule) {
  return { ...molecule, ...contendersOn(molecule) };
}

/** A row's `molecule` lets --molecules choose it. */
const forEachMolecule = (rowsOf) =>
  MOLECULES.flatMap((molecule) => rowsOf(molecule).map((row) => ({ ...row, molecule: molecule.key })));

function whileSampling({ title, run }, peer, least) {
  const work = `${title}, slowest torsion, while sampling`;
  return { work, unit: "effective samples/s", figure: "essPerSecond", ours: run, peer, least };
}

/** The peer's time is worked out from its rate while sampling, so it has no start-up and no equilibration. */
function toPrecision({ title, run }, peer, least) {
  const figures = { figure: "processSeconds", peerFigure: "secondsToPrecision", isCost: true };
  return { work: `${title}, whole process to ±0.01`, unit: "s", ...figures, ours: run, peer, least };
}

function forceEvaluations({ title, forces, cForces }) {
  const work = `${title}, forces in WebAssembly SIMD`;
  return [{ work, unit: "evaluations/s", figure: "evaluationsPerSecond", ours: forces, peer: cForces, least: 0.4 }];
}

function conformerSearch({ title, run, rdkit }) {
  const row = { ours: run, peer: rdkit, isCost: true };
  return [
    { ...row, work: `${title}, worst population`, unit: "error", figure: "worstError" },
    { ...row, work: `${title}, whole process`, unit: "s", figure: "processSeconds", peerFigure: "searchSeconds" },
  ];
}

const defaultRun = ({ title, run, seconds }) => [
  { work: `${title}, default run`, unit: "s", figure: "processSeconds", ours: run, limit: seconds },
  { work: `${title}, peak memory`, unit: "MB", figure: "peakMegabytes", ours: run, limit: 1000 },
];

const pairsIn = ({ atoms }) => (atoms * (atoms - 1)) / 2;

/** The most that a figure may grow is as the pairs do. */
const growth = (what, unit, figure) =>
  LARGER_ALKANES.map((ours) => ({
    work: `${what}, ${ours.atoms} atoms, ${pairsIn(ours)} pairs`,
    unit,
    figure,
    ours,
    peer: SMALLEST_ALKANE,
    most: pairsIn(ours) / pairsIn(SMALLEST_ALKANE),
  }));

export const MOLECULE_ROWS = {
  tempering: forEachMolecule((molecule) => [whileSampling(molecule, molecule.c, 1)]),
  forces: forEachMolecule(forceEvaluations),
  "replica-exchange": forEachMolecule((molecule) => [
    whileSampling(molecule, molecule.openmm, 100),
    toPrecision(molecule, molecule.openmm, 30),
  ]),
  etkdg: forEachMolecule(conformerSearch),
  "default-runs": forEachMolecule(defaultRun),
  "large-ring": defaultRun(LARGE_RING),
  atoms: [...growth("a chain's step", "µs", "microsecondsPerStep"), ...growth("peak memory", "MB", "peakMegabytes")],
};
