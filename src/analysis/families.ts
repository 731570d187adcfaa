import { formulaAnalysis } from "./formula/analysis.js";
import { Books } from "../kernel/ledger.js";
import type { FamilyAnalysis } from "./findings.js";
import type { PlannedModel, RunState } from "../kernel/planned-model.js";
import type { PlannedFormula } from "../kernel/formula/planned.js";
import type { PlannedMolecule } from "../kernel/molecule/planned.js";
import { moleculeAnalysis } from "./molecule/analysis.js";

export function analysisOf(planned: PlannedModel): FamilyAnalysis {
  switch (planned.kernel.kind) {
    case "formula":
      return formulaAnalysis(planned as PlannedFormula);
    case "molecule":
      return moleculeAnalysis(planned as PlannedMolecule);
  }
}

/** The family's own rule for when to stop. Shards have none, since they must end at the same step. */
export function stoppingRuleOf({ planned, ledger }: RunState): (() => boolean) | undefined {
  const { isDone } = analysisOf(planned);
  return isDone && ledger.chains === ledger.ensemble ? () => isDone(new Books(ledger, planned.layout)) : undefined;
}
