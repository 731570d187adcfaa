// What the spread between chains cannot show: regions that no chain reached, and chains that do not move.
import { marginal } from "../kernel/cell-law.js";
import { BINS } from "../kernel/histograms.js";
import { AGE } from "../kernel/record.js";
import type { Warning } from "../model/model.js";
import type { Books, Ledger } from "../sampler/ledger.js";
import type { Problem } from "../sampler/problem.js";
import { findBasins, rebin } from "./statistics/basins.js";
import { total } from "./statistics/moments.js";
import { listed, percent } from "./phrases.js";
import { Counts } from "./profiles.js";
import type { Acceptance } from "./result.js";

/** A basin or a cut-off tail below this share of the mass is not reported. */
export const NOTABLE_MASS = 0.002;
/** A basin is missed if it got less than this part of its share. */
const MISSED = 0.1;
const LOW_ACCEPTANCE = 0.02;
/** A chain is stuck if it stayed put for half the run, while the others moved this many times. */
const MOVES_MISSED = 25;
/** Past this many moves a chain, the error bar shrinks, and so fewer stuck chains matter. */
const MOVES_OF_A_LONG_RUN = 200;

export function missedBasins({ model, outline, histograms }: Problem, ledger: Ledger): Warning[] {
  const seen = model.slow.flatMap(({ name, periodic }, i) => {
    const counts = new Counts(ledger, histograms[i]);
    const [low, high] = outline.spans[i];
    const missedIn = (mass: number[], source: string): string[] =>
      findBasins(mass, periodic).flatMap((bins) => {
        const expected = total(bins.map((bin) => mass[bin]));
        const { mean } = counts.share((group) => total(bins.map((bin) => group[bin])));
        if (expected < NOTABLE_MASS || mean >= MISSED * expected) return [];
        const peak = Number((low + ((bins[0] + 0.5) * (high - low)) / BINS).toPrecision(3));
        return [`${name} ≈ ${peak} (${source} gives it ${percent(expected)}, and it got ${percent(mean)})`];
      });
    const byGuess = missedIn(rebin(marginal(outline.laws, i), outline.spans[i], BINS), "Ā");
    return byGuess.length === 0 && outline.integratedMass
      ? missedIn(outline.integratedMass[i], "the potential")
      : byGuess;
  });
  if (seen.length === 0) return [];
  const remedy =
    'Let the chains start spread, take more steps or the "independent" proposal, or have the free energy and the reconstruction learnt.';
  return [{ code: "missed-basin", message: `The chains missed the well at ${listed(seen)}. ${remedy}` }];
}

export function cutOffMass(
  { model, outline, histograms }: Problem,
  ledger: Ledger,
  { microRefused }: Acceptance,
): Warning[] {
  const seen = model.slow.flatMap(({ name, min, max, periodic }, i) => {
    const counts = new Counts(ledger, histograms[i]);
    return [min, max].flatMap((bound, side) => {
      if (periodic || outline.spans[i][side] !== bound) return [];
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

export function lowAcceptance({ isMala }: Problem, { macro, micro }: Acceptance): Warning[] {
  const warn = (code: string, rate: number | null, what: string, remedy: string): Warning[] =>
    rate !== null && rate < LOW_ACCEPTANCE
      ? [{ code, message: `Only ${percent(rate)} of the ${what} were accepted. ${remedy}` }]
      : [];
  const shorter = "Take a smaller dt, or leave it out to have it tuned.";
  return [
    ...warn("low-macro-acceptance", macro, "macroscopic proposals", shorter),
    ...warn(
      "low-micro-acceptance",
      micro,
      isMala ? "moves" : "reconstructions",
      isMala ? shorter : "Have the free energy and the reconstruction learnt.",
    ),
  ];
}

export function stuckChains({ ledger, layout }: Books, accepted: Float64Array): Warning[] {
  const { records, chains, sampled } = ledger;
  const moves = total(accepted) / chains;
  const patience = Math.max(sampled / 2, (MOVES_MISSED * sampled) / moves);
  let stuck = 0;
  for (let chain = 0; chain < chains; chain++)
    stuck += +(Math.min(records[chain * layout.words + AGE] * (1 + 2 ** -20), sampled) >= patience);
  // A few stuck chains shift a mean by less than its standard error.
  const matters = stuck > 0.1 * Math.sqrt(chains / Math.max(1, moves / MOVES_OF_A_LONG_RUN));
  if (moves > 0 && !(matters && stuck > 1e-4 * chains)) return [];
  const seen =
    moves === 0
      ? "No chain moved."
      : `${stuck} of ${chains} chains have not moved in the last ${Math.ceil(patience)} steps.`;
  const remedy = "Widen the reconstruction, have it and the free energy learnt, or change the proposal or the start.";
  return [{ code: "stuck-chains", message: `${seen} ${remedy}` }];
}
