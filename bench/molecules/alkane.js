// Steps of an all-atom alkane with no pilot: one level, and each move's first settings. Argument: CARBONS
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { samplerWith } from "../build/internals/internals.js";
import { importBuilt, peakMegabytes, ROOT } from "../processes.js";

const CHAINS = 64;
const SECONDS = 2;

/** With the parameters of examples/icosane.top. */
function topologyOf(carbons) {
  const atoms = Array.from({ length: carbons }, (_, i) => (i % (carbons - 1) === 0 ? 3 : 2)).flatMap((hydrogens, i) => [
    { type: hydrogens === 3 ? "opls_135" : "opls_136", name: "C", charge: -0.06 * hydrogens, carbon: i },
    ...Array(hydrogens).fill({ type: "opls_140", name: "H", charge: 0.06, carbon: i }),
  ]);
  const numberOf = (carbon) => 1 + atoms.findIndex((atom) => atom.carbon === carbon);
  const bonds = atoms.map(({ name, carbon }, i) => [numberOf(name === "C" ? carbon - 1 : carbon), i + 1]).slice(1);
  const arcs = [...bonds, ...bonds.map((bond) => bond.toReversed())];
  const longer = (paths) =>
    paths.flatMap((path) =>
      arcs.filter(([from, to]) => from === path.at(-1) && !path.includes(to)).map(([, to]) => [...path, to]),
    );
  const oneWay = (paths) => paths.filter((path) => path[0] < path.at(-1));
  const dihedrals = oneWay(longer(longer(arcs)));
  const ends = dihedrals.map((path) => [path[0], path[3]]);
  const section = (name, rows, kind) => [`[ ${name} ]`, ...rows.map((row) => [...row, kind].join(" "))];
  const [parameters] = readFileSync(join(ROOT, "examples/icosane.top"), "utf8").split("[ moleculetype ]");
  return [
    parameters,
    "[ moleculetype ]\nalkane 3\n[ atoms ]",
    ...atoms.map(({ type, name, charge }, i) => `${i + 1} ${type} 1 ALK ${name}${i + 1} 1 ${charge.toFixed(2)}`),
    ...section("bonds", bonds, 1),
    ...section("pairs", ends, 1),
    ...section("angles", oneWay(longer(arcs)), 1),
    ...section("dihedrals", dihedrals, 3),
    "[ system ]\nalkane\n[ molecules ]\nalkane 1\n",
  ].join("\n");
}

const { parseMolecule } = await importBuilt();
const source = await parseMolecule({ name: "alkane.top", content: topologyOf(Number(process.argv[2])) });
const sampler = await samplerWith(source, { chains: CHAINS, warmup: 10, moves: { relaxation: {}, turn: {} } });
await sampler.advance({ steps: 1 });
const first = sampler.result().timing.samplingSeconds;
await sampler.advance({ time: SECONDS });
const { timing, steps, acceptance } = sampler.result();
sampler.dispose();
const idle = acceptance.moves.find(({ rate }) => !(rate > 0));
if (idle) throw new Error(`no ${idle.name} was accepted.`);
const microsecondsPerStep = (1e6 * (timing.samplingSeconds - first)) / (CHAINS * (steps - 1));
const turns = acceptance.moves.find(({ name }) => name === "turn").attempts;
console.log(JSON.stringify({ microsecondsPerStep, peakMegabytes: peakMegabytes(), note: `${turns} turns a step` }));
