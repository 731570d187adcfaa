// Learns βĀ as a sum of tables, from importance weights at every node, so that no barrier hides a basin.
import { compile } from "../../../expression/emit-js.js";
import type { Span } from "../../../kernel/histograms.js";
import type { Grid, GridAxis } from "../../../model/grid.js";
import { neighbours } from "../../../model/grid-neighbours.js";
import { nodeAt, nodeCount, tabulatedEnergy, unravel } from "../../../model/interpolate.js";
import { fitsOneTable, isPairable, type Model, type Range } from "../../../model/model.js";
import type { Random } from "../../../base/random.js";
import type { Energy } from "../../../kernel/formula/landscape.js";
import { logSumExp, type LogWeight, samplePoints } from "../tuning/survey.js";

/** In kT. Higher values are squeezed, so that no region is out of reach. */
const SOFT_CEILING = 30;
/** In kT from one node to the next. A wall lies anywhere between two, and the states before it must still be proposed. */
const STEEPEST_RISE = 3;
/** In kT. */
const FLAT = 0.05;
const FEWEST_DRAWS = 4;
const MOST_DRAWS = 128;
const SPARE_CONTEXTS = 200;
/** In kT above the best context. */
const CLASH = 10;

export interface Weights {
  logWeight: LogWeight;
  normals: number;
  /** How many weights one round of learning may compute. */
  budget: number;
}

export class FreeEnergyLearner {
  private readonly terms: { variables: number[]; grid: Grid; energy: Energy }[] = [];

  constructor(
    private readonly model: Model,
    private readonly spans: Span[],
    private readonly random: Random,
    private readonly isSmooth: boolean,
    /** What the tables are added to. */
    private readonly baseline?: Energy,
    private readonly firstGuess: Energy = baseline ?? ((): number => 0),
  ) {}

  get grids(): Grid[] {
    const grids = this.terms.map(({ grid }) => grid);
    // A correction that is all but flat is not worth reading at every step.
    return this.baseline ? grids.filter(({ values }, i) => i === 0 || values.some((value) => value > FLAT)) : grids;
  }

  readonly energy: Energy = (z) => (this.terms.length > 0 ? this.sumOfTerms(z, -1) : this.firstGuess(z));

  /** Fits each table in turn. A rough round leaves out the pairs that it can do without. */
  refit(weights: Weights, rough: boolean): void {
    const layout = this.layOut(weights.budget, rough);
    const nodes = layout.reduce((total, { axes }) => total + nodeCount(axes), 0);
    const count = Math.max(FEWEST_DRAWS, Math.min(MOST_DRAWS, 2 * Math.floor(weights.budget / nodes / 2)));
    const contexts =
      layout.length > 1
        ? this.drawContexts(count, weights)
        : Array.from({ length: count }, () => new Float64Array(this.spans.length));
    layout.forEach(({ variables, axes }, index) => {
      const grid = { axes, values: this.fit(index, variables, axes, contexts, weights) };
      const evaluate = compile(
        this.model.slow.map(({ symbol }) => symbol),
        [tabulatedEnergy([grid], this.model.slow)],
      );
      const out = new Float64Array(1);
      this.terms[index] = { variables, grid, energy: (z) => (evaluate(z, out), out[0]) };
    });
  }

  /** Values for the variables that a table does not hold. One that clashes would tell nothing about any node. */
  private drawContexts(count: number, { logWeight, normals }: Weights): Float64Array[] {
    const points = samplePoints(this.energy, this.spans, count + SPARE_CONTEXTS, 1, this.random);
    const centre = new Float64Array(normals);
    const levels = points.map((z) => logWeight(z, centre) + this.energy(z));
    const ranked = levels.toSorted((a, b) => b - a);
    const lowest = Math.min(ranked[0] - CLASH, ranked[count - 1]);
    return points.filter((_, i) => levels[i] >= lowest).slice(0, count);
  }

  private layOut(budget: number, rough: boolean): { variables: number[]; axes: GridAxis[] }[] {
    const { slow, coupledPairs } = this.model;
    const term = (variables: number[], count: number): { variables: number[]; axes: GridAxis[] } => ({
      variables,
      axes: variables.map((i) => {
        const [{ name, periodic, values }, [low, high]] = [slow[i], this.spans[i]];
        if (values) return { variable: name, first: 0.5, spacing: 1, count: values.length, periodic };
        const spacing = (high - low) / count;
        // Cell centres stay off a bound, where a Jacobian may vanish.
        return { variable: name, first: periodic ? low : low + spacing / 2, spacing, count, periodic };
      }),
    });
    if (slow.length === 1) return [term([0], 256)];
    if (fitsOneTable(this.model)) return [term([0, 1], rough ? 36 : 72)];
    const singles = slow.map((_, i) => term([i], budget > 1e5 ? 72 : 36));
    if (rough) return singles;
    const side = Math.sqrt(budget / FEWEST_DRAWS / coupledPairs.length) >= 48 ? 36 : 24;
    const affordable = coupledPairs
      .filter((pair) => pair.every((i) => isPairable(slow[i])))
      .slice(0, Math.floor(budget / (FEWEST_DRAWS * side * side)));
    return [...singles, ...affordable.map((pair) => term(pair, side))];
  }

  /** The table that gives its variables their true law, when added to the other tables. */
  private fit(
    index: number,
    variables: number[],
    axes: GridAxis[],
    contexts: Float64Array[],
    weights: Weights,
  ): number[] {
    const draws = this.random.antithetic(contexts.length, weights.normals);
    const points = contexts.map((context) => context.slice());
    // Without this, the context that happens to lie lowest would drown the others.
    const offsets = contexts.map((context) => this.sumOfTerms(context, index));
    const [truth, others] = [new Float64Array(points.length), new Float64Array(points.length)];
    const values = Array.from({ length: nodeCount(axes) }, (_, node) => {
      const place = nodeAt(node, axes);
      points.forEach((z, c) => {
        variables.forEach((variable, k) => (z[variable] = place[k]));
        truth[c] = weights.logWeight(z, draws[c]) + offsets[c];
        others[c] = offsets[c] - this.sumOfTerms(z, index);
      });
      return logSumExp(others) - logSumExp(truth);
    });
    const heights = heightsOf(values);
    return this.isSmooth
      ? heights
      : withoutCliffs(
          { axes, values: heights },
          variables.map((i) => this.model.slow[i]),
        );
  }

  private sumOfTerms(z: Float64Array, except: number): number {
    let total = this.baseline?.(z) ?? 0;
    for (let i = 0; i < this.terms.length; i++) if (i !== except) total += this.terms[i].energy(z);
    return total;
  }
}

/** Above the lowest value. NaN is a node at which the baseline is undefined too, so that it needs no correction. */
export function heightsOf(values: number[]): number[] {
  const lowest = values.reduce((a, b) => (b < a ? b : a), Infinity);
  return values.map((value) => {
    const height = lowest < Infinity ? Math.min(value - lowest, 1e6) || 0 : 0;
    return height < SOFT_CEILING ? height : SOFT_CEILING + Math.log1p(height - SOFT_CEILING);
  });
}

/** Between two values of a discrete variable lies nothing, so there a cliff may stand. */
export function withoutCliffs({ axes, values }: Grid, ranges: Range[]): number[] {
  const isDiscreteStep = (from: number, to: number): boolean =>
    ranges.some((range, k) => range.values && unravel(from, axes)[k] !== unravel(to, axes)[k]);
  const lowered = [...values];
  const pending = [...values.keys()].sort((a, b) => values[a] - values[b]);
  for (const node of pending) {
    const ceiling = lowered[node] + STEEPEST_RISE;
    for (const next of neighbours(axes, node)) {
      if (lowered[next] <= ceiling || isDiscreteStep(node, next)) continue;
      lowered[next] = ceiling;
      pending.push(next);
    }
  }
  return lowered;
}
