// The most that the host lets a GPU do: a run on an emptied device, beside the same model on llvmpipe.
//   node bench/ceiling.js MODEL emptied|llvmpipe STEPS
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { empty } from "./emptied-device.js";
import { DIST, timed } from "./processes.js";

const SELF = fileURLToPath(import.meta.url);
const IBUPROFEN = "CC(C)Cc1ccc(cc1)[C@H](C)C(=O)O";
/** A molecule's default. Its pilot needs true shaders, so it is planned on the CPU, and then moved. */
export const MOLECULE_CHAINS = { emptied: 1024, llvmpipe: 64 };

async function samplerOn(device, model, where) {
  const { createSampler, loadModel, resumeSampler, saveCheckpoint } = await import(
    pathToFileURL(join(DIST, "node.js"))
  );
  if (model === "three-atom") return createSampler(model, { seed: 1, device });
  const planned = await createSampler(await loadModel(model), { seed: 1, chains: MOLECULE_CHAINS[where], warmup: 0 });
  planned.dispose();
  return resumeSampler(await saveCheckpoint(planned), { device });
}

async function measure(model, where, steps) {
  const { openDevice } = await import(pathToFileURL(join(DIST, "node.js")));
  const { device, dispose } = await openDevice({ adapter: "llvmpipe" });
  const counts = where === "emptied" ? empty(device) : {};
  const sampler = await samplerOn(device, model, where);
  // llvmpipe compiles a shader at its first dispatch.
  await sampler.advance({ steps: 1 });
  const began = performance.now();
  await sampler.advance({ steps });
  const seconds = (performance.now() - began) / 1000;
  sampler.dispose();
  dispose();
  const { chains } = sampler.result();
  const stepsPerSecond = (chains * (steps - 1)) / seconds;
  // Dawn remarks on empty dispatches, with no end of line.
  console.log(`\n${JSON.stringify({ chains, stepsPerSecond, ...counts })}`);
}

function contender(name, ...args) {
  const measure = () => {
    const { stdout, processSeconds } = timed(process.execPath, SELF, ...args);
    return { ...JSON.parse(stdout.trim().split("\n").at(-1)), processSeconds };
  };
  return { name, measure };
}

function row(work, model, steps, peer) {
  const ours = contender(`mm-mcmc on ${work}, emptied`, model, "emptied", steps);
  return { work: `${work}, dispatches emptied`, unit: "steps/s", figure: "stepsPerSecond", ours, peer, least: 100 };
}

const threeAtom = contender("itself on llvmpipe", "three-atom", "llvmpipe", 2000);

export const CEILING_ROWS = [
  row("three-atom, 2,000 steps", "three-atom", 2000, threeAtom),
  row("three-atom, 20,000 steps", "three-atom", 20_000, threeAtom),
  row("ibuprofen", IBUPROFEN, 400, contender("itself on llvmpipe", IBUPROFEN, "llvmpipe", 5)),
];

if (process.argv[1] === SELF) await measure(process.argv[2], process.argv[3], Number(process.argv[4]));
