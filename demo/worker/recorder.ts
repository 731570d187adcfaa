// Keeps what the figures need of a run, at a size that grows with neither its chains nor its steps.
import type { AdvanceOptions, Draw, Result, Sampler } from "mm-mcmc";
import type { Report, Series } from "./protocol.js";

const TRACED_CHAINS = 3;
const TRACE_POINTS = 256;
const MEAN_BINS = 40;
/** The factor in steps between two points of an error curve. */
const ERROR_SPACING = 1.1;

export class Recorder {
  private draws: Draw[] = [];
  private readonly errors = new Map<string, Series["errors"]>();

  /** Each time that the run doubles, every other draw is dropped. */
  drawsAfter(steps: number): AdvanceOptions["draws"] {
    const every = 2 ** Math.max(0, Math.ceil(Math.log2(steps / TRACE_POINTS)));
    this.draws = this.draws.filter(({ step }) => step % every === 0);
    return { chains: TRACED_CHAINS, every, onDraws: (draws) => (this.draws = this.draws.concat(draws)) };
  }

  read(sampler: Sampler): Omit<Report, "share"> {
    const { draws } = this;
    const result = sampler.result();
    const chains = Array.from({ length: Math.min(TRACED_CHAINS, result.chains) }, (_, chain) => chain);
    const series = new Map<string, Series>();
    for (const [name, { mean }] of sampler.chainStatistics().observables) {
      series.set(name, {
        traces: chains.map((chain) => draws.map(({ values }) => values.get(name)?.[chain] ?? NaN)),
        chainMeans: histogramOf(unwrapped(mean, name, result)),
        errors: this.errorsWith(name, result.steps, result.observables[name].standardError),
      });
    }
    return { result, series, traceSteps: draws.map(({ step }) => step) };
  }

  private errorsWith(name: string, steps: number, error: number | null): Series["errors"] {
    const kept = this.errors.get(name) ?? [];
    if (!error) return kept;
    const all = [...kept, { steps, error }];
    if (steps >= ERROR_SPACING * (kept.at(-1)?.steps ?? 0)) this.errors.set(name, all);
    return all;
  }
}

/** Takes a periodic variable's means to the turn nearest the whole mean, or a well on the seam would be cut in two. */
function unwrapped(means: Float64Array, name: string, { profiles, observables }: Result): Float64Array {
  const { mean: centre, circular } = observables[name];
  const axis = profiles.flatMap(({ axes }) => axes).find(({ variable }) => variable === name);
  if (!circular || !axis || centre === null) return means;
  const period = axis.max - axis.min;
  return means.map((mean) => mean - period * Math.round((mean - centre) / period));
}

function histogramOf(values: Float64Array): Series["chainMeans"] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  if (!(high > low)) return { low, high, counts: [] };
  const counts = new Array<number>(MEAN_BINS).fill(0);
  for (const value of values) {
    if (value >= low) counts[Math.min(MEAN_BINS - 1, Math.floor((MEAN_BINS * (value - low)) / (high - low)))]++;
  }
  return { low, high, counts };
}
