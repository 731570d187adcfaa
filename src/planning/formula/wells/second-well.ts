// Looks for a well of the fast variables, or of the coordinates, that the chains do not reach. None would tell of it.
import { workOf } from "../../../kernel/formula/work.js";
import type { TunedProposal } from "../../../kernel/plan.js";
import { type Minimum, Terrain } from "./terrain.js";
import { Starts } from "../../../kernel/formula/starts.js";
import { compile, toFunction } from "../../../expression/emit-js.js";
import { meanAndVariance, total } from "../../../analysis/statistics/moments.js";
import type { Objective } from "../../../molecule/geometry/minimise.js";
import { cost, withoutConstant } from "../../../expression/traverse.js";
import { Z } from "../../../kernel/record.js";
import { Graphs } from "../../../kernel/formula/graphs.js";
import type { Warning } from "../../../model/model.js";
import { neg } from "../../../expression/node.js";
import { gradient } from "../../../expression/differentiate.js";
import { Random } from "../../../base/random.js";
import { describeState } from "../../../model/discrete.js";
import { Pilot } from "../tuning/pilot.js";

const PLACES = 10;
/** In multiply-adds, for the whole search. */
const WORK = 2e8;
/** In kT. A well that lies this much above a typical one holds too little to matter. */
const NEGLIGIBLE = 6;
/** The reconstruction seldom draws a state whose squared distance from its centre is larger by this. */
const OUT_OF_REACH = 16;
/** Steered chains are started in both wells, to see whether they mix. */
const TRIAL = { chains: 24, mostSteps: 400, wells: 3 };

/** Two wells at one z. Their points are in widths of the first. */
interface Pair {
  first: Minimum;
  other: Minimum;
  /** z, and then the normals or the positions at a point. */
  stateAt(point: ArrayLike<number>): number[];
}

export function secondWell(graphs: Graphs, proposal: TunedProposal): Warning[] {
  const { model, macro, reconstruction } = graphs;
  const squared = ({ point }: Minimum): number => total(point.map((x) => x * x));
  const pairs = deepPairs(graphs);
  const missed = model.indirect
    ? pairs.slice(0, TRIAL.wells).find((pair) => staysApart(graphs, proposal, pair))
    : pairs.find(({ first, other }) => squared(other) > squared(first) + OUT_OF_REACH);
  if (!missed) return [];

  const { first, other, stateAt } = missed;
  const shifts = other.point.map((x, i) => Math.abs(x - first.point[i]));
  const i = shifts.indexOf(Math.max(...shifts));
  const valueOf = toFunction([...macro.z, ...reconstruction.normals], [reconstruction.fast[i]]);
  const [there, here] = [other, first].map(({ point }) => Number(valueOf([...stateAt(point), 0])[0].toPrecision(3)));
  const { name } = model.fast[i];
  const where = `near ${there}, beside that near ${here}, at ${describeState(model.slow, stateAt(first.point))}`;
  const remedy = model.indirect
    ? `Add a reaction coordinate that tells the two apart, such as ${name}.`
    : `Make ${name} slow, or give it an sd that covers both. If that well is no part of the model, shut it out with min or max.`;
  const seen = `The ${model.indirect ? "coordinate" : "fast variable"} ${name} has a second well ${where}.`;
  return [
    {
      code: "second-well",
      message: `${seen} The chains do not pass between them, so the averages may be wrong. ${remedy}`,
    },
  ];
}

/** The deepest second well first. */
function deepPairs(graphs: Graphs): Pair[] {
  const { model, macro, reconstruction, plan } = graphs;
  const [slow, size] = [macro.z.length, model.fast.length];
  const scales = plan.steering?.scales ?? model.fast.map(() => 1);
  const energy = neg(withoutConstant(reconstruction.logTarget));
  const outputs = [energy, reconstruction.defined, ...gradient(energy, reconstruction.normals.slice(0, size))];
  const evaluate = compile([...macro.z, ...reconstruction.normals], outputs);
  const [input, output] = [new Float64Array(slow + size + 1), new Float64Array(outputs.length)];

  const [starts, random] = [new Starts(graphs, "pilot"), new Random(plan.settings.seed, "wells")];
  const searches = Array.from({ length: PLACES }, (_, k) => {
    starts.draw(k, 0);
    // Half of the places are typical. At the others a second well may lie deep where the first does not.
    const z = plan.spans.map((span, i) => (k % 2 && !plan.steering ? random.within(span) : starts.slow[i]));
    const origin = scales.map((_, i) => (plan.steering ? starts.slow[slow + i] : 0));
    const stateAt: Pair["stateAt"] = (point) => [...z, ...origin.map((x, i) => x + scales[i] * point[i])];
    const objective: Objective = (point, slope) => {
      input.set(stateAt(point));
      evaluate(input, output);
      scales.forEach((scale, i) => (slope[i] = scale * output[2 + i]));
      return output[1] && output.every(Number.isFinite) ? output[0] : Infinity;
    };
    const terrain = new Terrain(objective, size, WORK / PLACES / (cost(outputs) + 100 * size));
    const first = terrain.descend(new Float64Array(size));
    return { first, stateAt, others: first.value < Infinity ? terrain.otherWells(first, random) : [] };
  });
  const typical = searches.map(({ first }) => first.value).sort((a, b) => a - b)[PLACES >> 2];
  return searches
    .flatMap(({ first, stateAt, others }) => others.map((other) => ({ first, other, stateAt })))
    .filter(({ first, other }) => other.value < Math.min(typical, first.value) + NEGLIGIBLE)
    .sort((a, b) => a.other.value - b.other.value);
}

/** Whether chains that start in the two wells still lie apart, along the line that joins those, after a while. */
function staysApart(graphs: Graphs, proposal: TunedProposal, { first, other, stateAt }: Pair): boolean {
  const { scales } = graphs.plan.steering!;
  const kernel = graphs.kernel(proposal);
  const steps = Math.ceil(Math.min(TRIAL.mostSteps, WORK / TRIAL.chains / workOf(kernel).rebuild));
  const line = other.point.map((x, i) => x - first.point[i]);
  const pilot = new Pilot(graphs, 1);
  const points = [first, other].flatMap(({ point }) => new Array<number[]>(TRIAL.chains).fill(stateAt(point)));
  const [records] = pilot.follow(kernel, points, [steps]);
  const places = points.map((_, chain) => {
    const at = (chain * records.length) / points.length + Z + graphs.macro.z.length;
    return total(line.map((x, i) => (x * records[at + i]) / scales[i])) / total(line.map((x) => x * x));
  });
  const [near, far] = [places.slice(0, TRIAL.chains), places.slice(TRIAL.chains)].map(meanAndVariance);
  return far.mean - near.mean > Math.max(0.5, 4 * Math.sqrt((near.variance + far.variance) / TRIAL.chains));
}
