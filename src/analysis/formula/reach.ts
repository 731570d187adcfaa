// What the spread between chains cannot show: regions that no chain reached.
import { marginal } from "../../kernel/formula/cell-law.js";
import { BINS } from "../../kernel/histograms.js";
import type { Warning } from "../../model/model.js";
import type { Ledger } from "../../kernel/ledger.js";
import type { Graphs } from "../../kernel/formula/graphs.js";
import { rebin } from "../statistics/basins.js";
import { missedWells } from "../wells.js";
import { listed, percent } from "../phrases.js";
import { Counts } from "../profiles.js";
import type { Acceptance } from "../acceptance.js";

/** A basin or a cut-off tail below this share of the mass is not reported. */
export const NOTABLE_MASS = 0.002;

export function missedBasins({ model, plan, histograms }: Graphs, ledger: Ledger): Warning[] {
  const variables = model.slow.map(({ name, periodic, values }, i) => {
    const span = plan.spans[i];
    const expected = [{ source: "Ā", mass: rebin(marginal(plan.laws, i), span, values?.length ?? BINS) }];
    if (plan.integratedMass) expected.push({ source: "the potential", mass: plan.integratedMass[i] });
    return { name, periodic, values, span, expected, counts: new Counts(ledger, histograms[i]) };
  });
  const mayJump = ["langevin", "brownian", "effective"].includes(plan.settings.proposal);
  const proposal = mayJump ? ' or the "independent" proposal' : "";
  const remedy = `Let the chains start spread, take more steps${proposal}, or have the free energy and the reconstruction learnt.`;
  return missedWells(variables, NOTABLE_MASS, remedy);
}

export function cutOffMass(
  { model, plan, histograms }: Graphs,
  ledger: Ledger,
  { microRefused }: Acceptance,
): Warning[] {
  const seen = model.slow.flatMap(({ name, min, max, periodic, values }, i) => {
    const counts = new Counts(ledger, histograms[i]);
    return [min, max].flatMap((bound, side) => {
      if (periodic || values || plan.spans[i][side] !== bound) return [];
      const [edge, inner] = side === 0 ? [0, 1] : [BINS - 1, BINS - 2];
      const [last, beforeLast] = [edge, inner].map((bin) => counts.share((bins) => bins[bin]).mean);
      // A density that falls to 0 at the bound, as a Jacobian makes it, has three times the mass in the second bin.
      const { mean: excess, standardError } = counts.share((bins) => 2 * bins[edge] - bins[inner]);
      const beyond = beforeLast > last ? (last * last) / (beforeLast - last) : Infinity;
      const isCut = standardError !== null && excess > 5 * standardError && beyond > NOTABLE_MASS;
      return isCut ? [`the density of ${name} is still high at its bound ${Number(bound.toPrecision(6))}`] : [];
    });
  });
  // A steered path that diverges is refused too, and cuts nothing off.
  if (!model.indirect && microRefused! > NOTABLE_MASS)
    seen.push(`${percent(microRefused!)} of the reconstructions were outside a range or had an undefined energy`);
  if (seen.length === 0) return [];
  const remedy = "The averages are those of the cut law. Widen the range, unless it is a wall of the model.";
  return [{ code: "range-cutoff", message: `A range cuts off mass: ${listed(seen)}. ${remedy}` }];
}
