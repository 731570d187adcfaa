// Wells that the chains should have filled, and did not. No spread between chains can show them.
import { BINS, type Span } from "../kernel/histograms.js";
import type { Warning } from "../model/model.js";
import { listed, percent } from "./phrases.js";
import type { Counts } from "./profiles.js";
import { findBasins } from "./statistics/basins.js";
import { total } from "./statistics/moments.js";

/** A well is missed if it got less than this part of its share. */
const MISSED = 0.1;

export interface Surveyed {
  name: string;
  periodic: boolean;
  /** Of a discrete variable, which has a bin for each. */
  values?: number[];
  span: Span;
  counts: Counts;
  /** The mass in each bin, by each source that has an opinion. The first that sees a missed well is quoted. */
  expected: { source: string; mass: number[] }[];
}

export function missedWells(variables: Surveyed[], notableMass: number, remedy: string): Warning[] {
  const seen = variables.flatMap(({ name, periodic, values, span: [low, high], counts, expected }) => {
    if (values) return missedValues({ name, counts, expected }, values, notableMass);
    const bySource = expected.map(({ source, mass }) =>
      findBasins(mass, periodic).flatMap((bins) => {
        const share = total(bins.map((bin) => mass[bin]));
        const { mean } = counts.share((group) => total(bins.map((bin) => group[bin])));
        if (share < notableMass || mean >= MISSED * share) return [];
        const peak = Number((low + ((bins[0] + 0.5) * (high - low)) / BINS).toPrecision(3));
        return [`${name} ≈ ${peak} (${source} gives it ${percent(share)}, and it got ${percent(mean)})`];
      }),
    );
    return bySource.find((missed) => missed.length > 0) ?? [];
  });
  return seen.length > 0
    ? [{ code: "missed-basin", message: `The chains missed the well at ${listed(seen)}. ${remedy}` }]
    : [];
}

/** A wrong Ā may promise a value far more than it has, so with no second opinion a value is missed only if it got nothing. */
function missedValues(
  { name, counts, expected }: Pick<Surveyed, "name" | "counts" | "expected">,
  values: number[],
  notableMass: number,
): string[] {
  const { source, mass } = expected.at(-1)!;
  return values.flatMap((value, bin) => {
    const { mean } = counts.share((bins) => bins[bin]);
    if (mass[bin] < notableMass || mean > (expected.length > 1 ? MISSED * mass[bin] : 0)) return [];
    return [`${name} = ${value} (${source} gives it ${percent(mass[bin])}, and it got ${percent(mean)})`];
  });
}
