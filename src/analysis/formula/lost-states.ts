// States that float32 takes for undefined are never accepted, so an audit of the chains' own states cannot meet them.
import { emitJs, instantiate } from "../../expression/emit-js.js";
import { and } from "../../expression/node.js";
import type { FormulaKernel } from "../../kernel/formula/kernel.js";
import type { Graphs } from "../../kernel/formula/graphs.js";
import { Starts } from "../../kernel/formula/starts.js";
import { Random } from "../../base/random.js";

const STATES = 1024;

const shares = new WeakMap<Graphs, number>();

/** The share of draws from Ā and ν̄ that are defined in float64 but not in float32. */
export function lostShare(graphs: Graphs, { landscape, rebuild }: FormulaKernel): number {
  // A molecule's graphs are our own, and are tested instead.
  if (graphs.plan.source.kind !== "description") return 0;
  if (shares.has(graphs)) return shares.get(graphs)!;
  const inputs = [...landscape.z, ...rebuild.normals];
  const outputs = [and(landscape.defined, rebuild.defined), landscape.carried[0], rebuild.weight];
  const [input, out] = [new Float64Array(inputs.length), new Float64Array(outputs.length)];
  const [inFloat64, inFloat32] = [false, true].map((float32) => {
    const evaluate = instantiate(emitJs(inputs, outputs, { float32 }));
    return (): boolean => (evaluate(input, out), out[0] === 1 && Number.isFinite(out[1] + out[2]));
  });
  const [starts, random] = [new Starts(graphs, "pilot"), new Random(graphs.plan.settings.seed, "audit")];
  let lost = 0;
  for (let state = 0; state < STATES; state++) {
    input.set(random.normals(rebuild.normals.length), landscape.z.length);
    input.set(starts.draw(state, 0).subarray(0, starts.size));
    // Float32 may lose a weight so low that it would never be accepted.
    lost += +(inFloat64() && Math.abs(out[1] + out[2]) < 1e30 && !inFloat32());
  }
  shares.set(graphs, lost / STATES);
  return lost / STATES;
}
