// The graph from z and standard normals to a whole state and its importance weight.
import { isDefined } from "../../expression/defined.js";
import { clamp } from "../../expression/functions.js";
import * as n from "../../expression/node.js";
import type { Node } from "../../expression/node.js";
import { substitute } from "../../expression/traverse.js";
import type { Factor, LearntReconstruction, Measure } from "../../model/learnt.js";
import { fitsOneTable, hasDiscrete, inRange, type Model } from "../../model/model.js";

export interface Reconstruction {
  /** Symbols. */
  normals: Node[];
  /** The value of each fast variable. */
  fast: Node[];
  /** −βV + log J − log ν̄ */
  logWeight: Node;
  /** −βV + log J, as a density of the noise. */
  logTarget: Node;
  /** For each fast variable, −log of its own normal's density. */
  logFactors: Node[];
  defined: Node;
}

export interface ReconstructionOptions {
  measure: Measure;
  /** Multiplies the variance of every fast variable. */
  variance?: number;
  learnt?: LearntReconstruction;
}

export function reconstructionOf(
  model: Model,
  { measure, variance = 1, learnt }: ReconstructionOptions,
): Reconstruction {
  const normals = n.symbols(model.fast.length + (learnt ? 1 : 0));
  const { draws, logDensity } = learnt ? withWideTails(normals) : { draws: normals, logDensity: logNormal(normals) };
  const scaled = draws.map((draw) => n.mul(draw, Math.sqrt(variance)));
  const noise = learnt ? correlate(learnt, model, scaled) : scaled;

  const symbols = model.fast.map(({ symbol }) => symbol);
  const fast: Node[] = [];
  const logSds = model.fast.map((variable, i) => {
    const [mean, sd] = substitute([variable.mean, variable.sd], symbols.slice(0, i), fast);
    fast.push(n.add(mean, n.mul(sd, noise[i])));
    return n.log(sd);
  });
  const logGibbs = n.add(n.mul(model.potential, -model.beta), measure === "cartesian" ? model.logJacobian : 0);
  const logTarget = n.add(substitute([logGibbs], symbols, fast)[0], n.sum(logSds));
  const defined = n.all([
    ...model.fast.map((variable, i) => inRange(variable, fast[i])),
    isDefined([logTarget, ...fast]),
  ]);
  const logFactors = logSds.map((logSd, i) => n.sub(logSd, logNormal([draws[i]])));
  return { normals, fast, logWeight: n.sub(logTarget, logDensity), logTarget, logFactors, defined };
}

const logNormal = (draws: Node[]): Node => n.mul(n.sum(draws.map(n.square)), -0.5);

const WIDE_SHARE = 0.05;
/** A standard normal exceeds this with probability `WIDE_SHARE`. */
const WIDE_QUANTILE = 1.6448536269514722;

/** Mixes in a wider normal, chosen by the last normal, so that a state in the tail gets no huge weight to stick on. */
function withWideTails(normals: Node[]): { draws: Node[]; logDensity: Node } {
  const count = normals.length - 1;
  const widening = 1 + 2 / Math.sqrt(count);
  const scale = n.select(n.less(WIDE_QUANTILE, normals[count]), widening, 1);
  const narrow = n.mul(logNormal(normals.slice(0, count)), n.square(scale));
  const wideOverNarrow = n.exp(n.sub(n.mul(narrow, 1 / widening ** 2 - 1), count * Math.log(widening)));
  return {
    draws: normals.slice(0, count).map((normal) => n.mul(normal, scale)),
    logDensity: n.add(narrow, n.log(n.add(1 - WIDE_SHARE, n.mul(wideOverNarrow, WIDE_SHARE)))),
  };
}

function correlate({ basis, rows }: LearntReconstruction, model: Model, draws: Node[]): Node[] {
  const functions = basisFunctions(basis, model);
  const noise: Node[] = [];
  const combine = (terms: [number, number][], values: Node[]): Node =>
    n.sum(terms.map(([j, c]) => n.mul(values[j], c)));
  rows.forEach((row, i) =>
    noise.push(n.sum([combine(row.basis, functions), combine(row.earlier, noise), n.mul(draws[i], row.sd)])),
  );
  return noise;
}

export function basisFunctions(basis: Factor[][], { slow }: Model): Node[] {
  const factorOf = ({ variable, kind, order, low, high }: Factor): Node => {
    const { symbol } = slow[variable];
    const angle = n.mul(symbol, (2 * Math.PI) / (high - low));
    const x =
      kind === "chebyshev" ? clamp(n.div(n.sub(symbol, (low + high) / 2), (high - low) / 2), -1, 1) : n.cos(angle);
    // cos kθ, sin kθ and Tₖ(x) share one recurrence.
    let [last, current] = kind === "sin" ? [n.constant(0), n.sin(angle)] : [n.constant(1), x];
    for (let k = 1; k < order; k++) [last, current] = [current, n.sub(n.mul(n.mul(x, current), 2), last)];
    return current;
  };
  return basis.map((factors) => n.product(factors.map(factorOf)));
}

/**
 * Tables of one or two variables cannot hold the couplings of many discrete ones. For those, learnt tables only
 * correct this βĀ: the energy with each fast variable at its mean, or, where that is undefined, a little above it.
 */
export function baselineOf(model: Model, measure: Measure): Node | undefined {
  if (!hasDiscrete(model) || fitsOneTable(model)) return undefined;
  const { normals, logTarget } = reconstructionOf(model, { measure });
  const [atMean, above] = [0, 0.5].map(
    (noise) =>
      substitute(
        [n.neg(logTarget)],
        normals,
        normals.map(() => n.constant(noise)),
      )[0],
  );
  return n.select(isDefined([atMean]), atMean, above);
}
