// Where the reconstruction's normal is too thin, its weights have a heavy tail. The chains then seldom enter those
// states and stay too long when they do, which biases a mean and hides the bias from its error bar.
import { Random } from "../../base/random.js";
import { compile, type Evaluator } from "../../expression/emit-js.js";
import { select } from "../../expression/node.js";
import { withoutConstant } from "../../expression/traverse.js";
import type { Graphs } from "../../kernel/formula/graphs.js";
import type { Books } from "../../kernel/ledger.js";
import { Z } from "../../kernel/record.js";
import type { Warning } from "../../model/model.js";
import { total } from "../statistics/moments.js";
import { paretoShape } from "../statistics/pareto.js";

const STATES = 32;
const DRAWS = 256;
/** Past this, no affordable number of draws gives a reliable mean (Vehtari and others, 2024). */
const LARGEST_SHAPE = 0.7;
/** A shape has no scale, so weights that are all within this many times their mean are harmless, whatever it is. */
const HARMLESS_WEIGHT = 10;

const prepared = new WeakMap<Graphs, { logWeight: Evaluator; normals: Float64Array[] }>();

/** From fresh reconstructions at the slow variables of the first chains. */
export function weightTail(graphs: Graphs, { ledger, layout }: Books): { paretoK: number | null; warnings: Warning[] } {
  const { macro, reconstruction, plan, model } = graphs;
  if (graphs.isMala || model.indirect || model.fast.length === 0) return { paretoK: null, warnings: [] };
  if (!prepared.has(graphs)) {
    const { normals, defined, logWeight } = reconstruction;
    const random = new Random(plan.settings.seed, "tails");
    prepared.set(graphs, {
      logWeight: compile([...macro.z, ...normals], [select(defined, withoutConstant(logWeight), -Infinity)]),
      normals: Array.from({ length: STATES * DRAWS }, () => random.normals(normals.length)),
    });
  }
  const { logWeight, normals } = prepared.get(graphs)!;
  const [input, out] = [new Float64Array(macro.z.length + normals[0].length), new Float64Array(1)];
  const weights = Array.from({ length: STATES }, (_, state) => {
    const first = (state % ledger.chains) * layout.words + Z;
    input.set(ledger.records.subarray(first, first + macro.z.length));
    const logs = Float64Array.from({ length: DRAWS }, (_, draw) => {
      input.set(normals[state * DRAWS + draw], macro.z.length);
      logWeight(input, out);
      return out[0] > -Infinity ? out[0] : -Infinity;
    }).sort();
    // An error of Ā is the same for all draws at one state, and is no fault of the normal.
    const usual = logs[Math.floor(0.9 * DRAWS)];
    return usual > -Infinity ? [...logs.map((value) => Math.exp(Math.min(value - usual, 700)))] : [];
  }).flat();

  const shape = weights.length > 0 ? paretoShape(weights) : NaN;
  const isHeavy = shape > LARGEST_SHAPE && Math.max(...weights) > (HARMLESS_WEIGHT * total(weights)) / weights.length;
  const seen = `The reconstruction's weights have a heavy tail: Pareto k̂ is ${shape.toFixed(2)}, and the limit is ${LARGEST_SHAPE}.`;
  const remedy =
    plan.source.kind === "molecule"
      ? "Leave out the options of direct reconstruction, or add --kernel moves."
      : "A fast variable's normal is too narrow or off centre. Widen it, or have the reconstruction learnt.";
  return {
    paretoK: Number.isFinite(shape) ? shape : null,
    warnings: isHeavy
      ? [{ code: "heavy-tails", message: `${seen} A mean may be off by more than its error. ${remedy}` }]
      : [],
  };
}
