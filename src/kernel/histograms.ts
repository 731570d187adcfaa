// Where each histogram's counters lie, and which of them a state falls in.
import { clamp } from "../expression/functions.js";
import * as n from "../expression/node.js";
import type { Node } from "../expression/node.js";
import { nodeCount } from "../model/interpolate.js";
import { isPairable, type Model } from "../model/model.js";

export type Span = [low: number, high: number];

/** Groups of chains have counters of their own, whose spread gives a histogram its errors. */
export const HISTOGRAM_GROUPS = 32;
export const BINS = 96;
const PAIR_BINS = 48;
const MOST_PAIRS = 3;

/** The last axis runs fastest. One more counter, after the bins, counts the states outside them. */
export interface Histogram {
  axes: { variable: number; span: Span; count: number }[];
  first: number;
}

/** One for each slow variable, in order, and then one for each of the most strongly coupled pairs. */
export function histogramsOf(
  { slow, coupledPairs }: Pick<Model, "slow" | "coupledPairs">,
  spans: Span[],
): { histograms: Histogram[]; counters: number } {
  const pairs = (slow.length === 2 ? [[0, 1]] : coupledPairs.slice(0, MOST_PAIRS)).filter((pair) =>
    pair.every((i) => isPairable(slow[i])),
  );
  let counters = 0;
  const histograms = [...slow.map((_, i) => [i]), ...pairs].map((variables) => {
    const axes = variables.map((variable) => ({
      variable,
      span: spans[variable],
      count: slow[variable].values?.length ?? (variables.length > 1 ? PAIR_BINS : BINS),
    }));
    const first = counters;
    counters += nodeCount(axes) + 1;
    return { axes, first };
  });
  return { histograms, counters };
}

export function counterOf({ axes, first }: Histogram, slow: Node[]): Node {
  const places = axes.map(({ variable, span: [low, high], count }) =>
    n.mul(n.sub(slow[variable], low), count / (high - low)),
  );
  // The margin keeps a state that is on a bound, or rounds past it, in the last bin.
  const inside = n.all(axes.map(({ count }, k) => n.less(n.abs(n.sub(places[k], count / 2)), count / 2 + 0.001)));
  const bin = n.sum(
    axes.map(({ count }, k) => n.mul(clamp(n.floor(places[k]), 0, count - 1), nodeCount(axes.slice(k + 1)))),
  );
  return n.add(first, n.select(inside, bin, nodeCount(axes)));
}

/** Atomic counters are slow, so a large ensemble is counted only now and then. */
export function histogramStride(chains: number): number {
  return Math.min(64, Math.ceil(chains / 256));
}
