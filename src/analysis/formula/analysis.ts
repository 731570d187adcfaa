import { nodeAt, nodeCount } from "../../model/interpolate.js";
import { cutOffMass, missedBasins } from "./reach.js";
import { MICRO_ACCEPTED, REBUILT } from "../../kernel/record.js";
import type { FamilyAnalysis, Findings } from "../findings.js";
import { audit } from "./audit.js";
import { weightTail } from "./tails.js";
import { Graphs } from "../../kernel/formula/graphs.js";
import { toFunction } from "../../expression/emit-js.js";
import { PlannedFormula } from "../../kernel/formula/planned.js";
import { acceptanceOf, lowAcceptance, stuckChains } from "../acceptance.js";
import { Projector } from "../summary.js";
import { total } from "../statistics/moments.js";
import { Books, type Ledger } from "../../kernel/ledger.js";
import { hasDiscrete, type Warning } from "../../model/model.js";
import { Counts } from "../profiles.js";

export function formulaAnalysis(planned: PlannedFormula): FamilyAnalysis {
  const { graphs, plan, model } = planned;
  return {
    findings(books, summaries): Findings {
      const { ledger } = books;
      const acceptance = acceptanceOf(plan.settings, books);
      if (planned.kernel.rebuild.levels.length > 0) acceptance.levels = levelAcceptances(planned, books);
      const { logWeightError, warnings: rounding } = audit(planned, books, summaries);
      const { paretoK, warnings: heavyTails } = weightTail(graphs, books);
      const warnings = [
        ...missedBasins(graphs, ledger),
        ...stuckChains(books, books.counts(MICRO_ACCEPTED)),
        ...lowAcceptance(plan.settings, acceptance),
        ...cutOffMass(graphs, ledger, acceptance),
        ...heavyTails,
        ...rounding,
      ];
      const dynamics = plan.dynamics && model.slow.length <= 2 && { dynamics: dynamicsOf(graphs) };
      const populations = hasDiscrete(model) && { populations: populationsOf(planned, ledger) };
      return {
        acceptance,
        logWeightError,
        paretoK,
        warnings: model.indirect ? warnings.map(forSteering) : warnings,
        ...populations,
        ...dynamics,
      };
    },
  };
}

/** Coordinates have no reconstruction to widen or to learn. */
function forSteering({ code, message }: Warning): Warning {
  if (!["missed-basin", "stuck-chains", "low-micro-acceptance"].includes(code)) return { code, message };
  const seen = message.slice(0, message.lastIndexOf(". ") + 1);
  return {
    code,
    message: `${seen} Take more steering steps, have the free energy learnt, or choose a better reaction coordinate.`,
  };
}

/** The last channels count the steps that passed each level. */
function levelAcceptances({ kernel, layout }: PlannedFormula, books: Books): (number | null)[] {
  const { levels } = kernel.rebuild;
  const projector = new Projector(books);
  const passed = levels.map(
    (_, k) => total(projector.channel(layout.channels - levels.length + k).means) * books.ledger.sampled,
  );
  const reached = [total(books.counts(REBUILT)), ...passed].map(Math.round);
  return levels.map((_, k) => (reached[k] > 0 ? reached[k + 1] / reached[k] : null));
}

function populationsOf({ model, histograms }: PlannedFormula, ledger: Ledger): Findings["populations"] {
  const entries = model.slow.flatMap(({ name, values }, i) => {
    const counts = new Counts(ledger, histograms[i]);
    const shares = values?.map((value, bin) => {
      const { mean, standardError } = counts.share((bins) => bins[bin]);
      return { value, population: counts.samples > 0 ? mean : null, standardError: standardError || null };
    });
    return shares ? [[name, shares] as const] : [];
  });
  return Object.fromEntries(entries);
}

function dynamicsOf(graphs: Graphs): Findings["dynamics"] {
  const { axes } = graphs.plan.dynamics!;
  const { force, diffusion } = graphs.dynamics();
  const [forceAt, ...rowsAt] = [force, ...diffusion].map((nodes) => toFunction(graphs.macro.z, nodes));
  return Array.from({ length: nodeCount(axes) }, (_, node) => nodeAt(node, axes))
    .map((z) => ({
      z,
      drift: forceAt(z).map((value) => value / graphs.model.beta),
      diffusion: rowsAt.map((rowAt) => rowAt(z)),
    }))
    .filter(({ drift }) => drift.every(Number.isFinite));
}
