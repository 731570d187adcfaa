// How often the chains moved, and whether that is too seldom.
import { AGE, MACRO_ACCEPTED, MICRO_ACCEPTED, REBUILT } from "../kernel/record.js";
import type { Warning } from "../model/model.js";
import { percent } from "./phrases.js";
import { Books } from "../kernel/ledger.js";
import { meanAndVariance, ratio, total } from "./statistics/moments.js";
import type { Settings } from "../kernel/plan.js";

const LOW_ACCEPTANCE = 0.02;
/** A chain is stuck if it stayed put for half the run, while the others moved this many times. */
const MOVES_MISSED = 25;
/** Past this many moves a chain, the error bar shrinks, and so fewer stuck chains matter. */
const MOVES_OF_A_LONG_RUN = 200;

export interface Acceptance {
  /** Over all macroscopic proposals. Null for MALA. */
  macro: number | null;
  /** Over the reconstructions, as in the paper. For MALA, its one acceptance rate. */
  micro: number | null;
  macroError: number | null;
  microError: number | null;
  /** The shares that were outside a range, or had an undefined energy. */
  macroRefused: number | null;
  microRefused: number | null;
  /** For a molecule whose chains keep their positions: each move's attempts in a step, and the share that it accepts. */
  moves?: { name: string; attempts: number; rate: number | null; error: number | null }[];
  /** For each of a model's levels, over the proposals that reached it. */
  levels?: (number | null)[];
}

export function acceptanceOf(
  { method, macroSteps }: Pick<Settings, "method" | "macroSteps">,
  books: Books,
): Acceptance {
  const { chains, sampled } = books.ledger;
  const defined = (value: number | null): number | null => (Number.isFinite(value) ? value : null);
  const proposals = sampled * macroSteps;
  const { mean, variance } = meanAndVariance(books.counts(MACRO_ACCEPTED));
  const [macroRefusals, microRefusals] = books.faults();
  const [macro, macroError, macroRefused] = [mean, Math.sqrt(variance / chains), macroRefusals / chains].map((count) =>
    defined(count / proposals),
  );
  if (method === "mala")
    return {
      macro: null,
      micro: macro,
      macroError: null,
      microError: macroError,
      macroRefused: null,
      microRefused: macroRefused,
    };
  const rebuilt = books.counts(REBUILT);
  const micro = ratio(books.counts(MICRO_ACCEPTED), rebuilt);
  return {
    macro,
    micro: defined(micro.mean),
    macroError,
    microError: micro.standardError,
    macroRefused,
    microRefused: defined(microRefusals / total(rebuilt)),
  };
}

export function lowAcceptance({ method }: Settings, { macro, micro }: Acceptance): Warning[] {
  const isMala = method === "mala";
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

export function stuckChains(
  { ledger, layout }: Books,
  accepted: Float64Array,
  remedy = "Widen the reconstruction, have it and the free energy learnt, or change the proposal or the start.",
): Warning[] {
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
  return [{ code: "stuck-chains", message: `${seen} ${remedy}` }];
}
