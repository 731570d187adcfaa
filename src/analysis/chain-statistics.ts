import { MACRO_ACCEPTED, MICRO_ACCEPTED, REBUILT, UNDEFINED_MARK } from "../kernel/record.js";
import type { Books } from "../kernel/ledger.js";
import { Projector } from "./summary.js";
import type { Observable } from "../kernel/channels.js";

/** Each array has one entry for each chain. */
export interface ChainStatistics {
  /** The index in the whole ensemble of the first chain here. */
  firstChain: number;
  steps: number;
  /** Accepted macroscopic proposals, reconstructions, and accepted ones. Under MALA all three count accepted moves. */
  macroAccepted: Float64Array;
  reconstructions: Float64Array;
  microAccepted: Float64Array;
  /** Over a chain's own samples, and circular for a periodic variable. NaN where undefined. */
  observables: Map<string, { mean: Float64Array; variance: Float64Array }>;
}

export function chainStatistics(observables: Observable[], books: Books): ChainStatistics {
  const { firstChain, sampled: steps } = books.ledger;
  const projector = new Projector(books);
  const read = (channel: number, offset = 0, scale = 1): { mean: Float64Array; variance: Float64Array } => {
    const { means, squares } = projector.channel(channel);
    const isDefined = (chain: number): boolean =>
      steps > 0 && means[chain] < UNDEFINED_MARK / 2 && squares[chain] < UNDEFINED_MARK ** 2 / 4;
    return {
      mean: means.map((mean, chain) => (isDefined(chain) ? offset + scale * mean : NaN)),
      variance: squares.map((sum, chain) => (isDefined(chain) ? (scale * scale * sum) / (steps - 1) : NaN)),
    };
  };
  const entries = observables.map((observable) => {
    if (observable.kind === "linear")
      return [observable.name, read(observable.channel, observable.offset, observable.scale)] as const;
    const { name, channels, min, max } = observable;
    const [cos, sin, period] = [read(channels[0]).mean, read(channels[1]).mean, max - min];
    const turns = cos.map((x, chain) => Math.atan2(sin[chain], x) / (2 * Math.PI) - min / period);
    const variance = cos.map(
      (x, chain) => Math.max(0, -Math.log(x * x + sin[chain] ** 2)) * (period / (2 * Math.PI)) ** 2,
    );
    return [name, { mean: turns.map((turn) => min + period * (turn - Math.floor(turn))), variance }] as const;
  });
  return {
    firstChain,
    steps,
    macroAccepted: books.counts(MACRO_ACCEPTED),
    reconstructions: books.counts(REBUILT),
    microAccepted: books.counts(MICRO_ACCEPTED),
    observables: new Map(entries),
  };
}
