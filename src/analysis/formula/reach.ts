// What the spread between chains cannot show: regions that no chain reached.
import { marginal } from "../../kernel/formula/cell-law.js";
import { BINS } from "../../kernel/histograms.js";
import type { Warning } from "../../model/model.js";
import type { Ledger } from "../../kernel/ledger.js";
import type { Graphs } from "../../kernel/formula/graphs.js";
import { findBasins, rebin } from "../statistics/basins.js";
import { total } from "../statistics/moments.js";
import { listed, percent } from "../phrases.js";
import { Counts } from "../profiles.js";
import type { Acceptance } from "../acceptance.js";

/** A basin or a cut-off tail below this share of the mass is not reported. */
export const NOTABLE_MASS = 0.002;
/** A basin is missed if it got less than this part of its share. */
const MISSED = 0.1;

export function missedBasins({ model, plan, histograms }: Graphs, ledger: Ledger): Warning[] {
  const seen = model.slow.flatMap(({ name, periodic }, i) => {
    const counts = new Counts(ledger, histograms[i]);
    const [low, high] = plan.spans[i];
    const missedIn = (mass: number[], source: string): string[] =>
      findBasins(mass, periodic).flatMap((bins) => {
        const expected = total(bins.map((bin) => mass[bin]));
        const { mean } = counts.share((group) => total(bins.map((bin) => group[bin])));
        if (expected < NOTABLE_MASS || mean >= MISSED * expected) return [];
        const peak = Number((low + ((bins[0] + 0.5) * (high - low)) / BINS).toPrecision(3));
        return [`${name} ≈ ${peak} (${source} gives it ${percent(expected)}, and it got ${percent(mean)})`];
      });
    const byGuess = missedIn(rebin(marginal(plan.laws, i), plan.spans[i], BINS), "Ā");
    return byGuess.length === 0 && plan.integratedMass ? missedIn(plan.integratedMass[i], "the potential") : byGuess;
  });
  if (seen.length === 0) return [];
  const remedy =
    'Let the chains start spread, take more steps or the "independent" proposal, or have the free energy and the reconstruction learnt.';
  return [{ code: "missed-basin", message: `The chains missed the well at ${listed(seen)}. ${remedy}` }];
}

export function cutOffMass(
  { model, plan, histograms }: Graphs,
  ledger: Ledger,
  { microRefused }: Acceptance,
): Warning[] {
  const seen = model.slow.flatMap(({ name, min, max, periodic }, i) => {
    const counts = new Counts(ledger, histograms[i]);
    return [min, max].flatMap((bound, side) => {
      if (periodic || plan.spans[i][side] !== bound) return [];
      const [edge, inner] = side === 0 ? [0, 1] : [BINS - 1, BINS - 2];
      const [last, beforeLast] = [edge, inner].map((bin) => counts.share((bins) => bins[bin]).mean);
      // A density that falls to 0 at the bound, as a Jacobian makes it, has three times the mass in the second bin.
      const { mean: excess, standardError } = counts.share((bins) => 2 * bins[edge] - bins[inner]);
      const beyond = beforeLast > last ? (last * last) / (beforeLast - last) : Infinity;
      const isCut = standardError !== null && excess > 5 * standardError && beyond > NOTABLE_MASS;
      return isCut ? [`the density of ${name} is still high at its bound ${Number(bound.toPrecision(6))}`] : [];
    });
  });
  if (microRefused! > NOTABLE_MASS)
    seen.push(`${percent(microRefused!)} of the reconstructions were outside a range or had an undefined energy`);
  if (seen.length === 0) return [];
  const remedy = "The averages are those of the cut law. Widen the range, unless it is a wall of the model.";
  return [{ code: "range-cutoff", message: `A range cuts off mass: ${listed(seen)}. ${remedy}` }];
}
