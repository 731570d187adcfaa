import { nodeAt, nodeCount } from "../../model/interpolate.js";
import { cutOffMass, missedBasins } from "./reach.js";
import { MICRO_ACCEPTED } from "../../kernel/record.js";
import type { FamilyAnalysis, Findings } from "../findings.js";
import { audit } from "./audit.js";
import { Graphs } from "../../kernel/formula/graphs.js";
import { toFunction } from "../../expression/emit-js.js";
import { PlannedFormula } from "../../kernel/formula/planned.js";
import { acceptanceOf, lowAcceptance, stuckChains } from "../acceptance.js";

export function formulaAnalysis(planned: PlannedFormula): FamilyAnalysis {
  const { graphs, plan, model } = planned;
  return {
    findings(books, summaries): Findings {
      const { ledger } = books;
      const acceptance = acceptanceOf(plan.settings, books);
      const { logWeightError, warnings: rounding } = audit(planned, books, summaries);
      const warnings = [
        ...missedBasins(graphs, ledger),
        ...stuckChains(books, books.counts(MICRO_ACCEPTED)),
        ...lowAcceptance(plan.settings, acceptance),
        ...cutOffMass(graphs, ledger, acceptance),
        ...rounding,
      ];
      const dynamics = plan.dynamics && model.slow.length <= 2 && { dynamics: dynamicsOf(graphs) };
      return { acceptance, logWeightError, warnings, ...dynamics };
    },
  };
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
