// Recomputes a sample of the final states in float64, to see whether rounding could have moved a result.
import { compileKernel, evaluatorOf } from "../../backend/cpu/formula/compiled-kernel.js";
import { emitJs, instantiate } from "../../expression/emit-js.js";
import { AGE, WEIGHT, Z } from "../../kernel/record.js";
import { type Books, nextStep } from "../../kernel/ledger.js";
import type { Graphs } from "../../kernel/formula/graphs.js";
import { type Audit, isFloat32, judgeRounding, type Recomputed } from "../rounding.js";
import { lostShare } from "./lost-states.js";
import { percent } from "../phrases.js";
import { NOTABLE_MASS } from "./reach.js";
import type { Summary } from "../summary.js";
import { PlannedFormula } from "../../kernel/formula/planned.js";
import type { FormulaPlan } from "../../kernel/formula/plan.js";

const STATES = 256;
/** A record counts a state's age in float32. */
const OLDEST = 2 ** 24;

export function audit(planned: PlannedFormula, books: Books, summaries: Map<string, Summary>): Audit {
  const { graphs, kernel } = planned;
  const { weightErrors, channels } = recompute(planned, books);
  const lost = isFloat32(books) ? lostShare(graphs, kernel) : 0;
  const seen = [
    ...coarseVariables(graphs, planned.plan, books),
    ...(lost > NOTABLE_MASS ? [`${percent(lost)} of the states overflow or underflow, and are refused`] : []),
  ];
  const remedy =
    "Use the cpu backend, which is float64, or write the model in variables that are centred on its wells and near 1 in size.";
  return judgeRounding({ weightErrors, channels, seen, remedy }, graphs.observables, books, summaries);
}

function recompute(
  { kernel, layout, reader }: PlannedFormula,
  books: Books,
): { weightErrors: number[]; channels: Recomputed[] } {
  const { ledger } = books;
  const compiled = compileKernel(kernel);
  // A record holds no value that follows from z alone, so the device's arithmetic is imitated for those.
  const { measured, carried, depth, values } = kernel.statistics;
  const inputs = [...kernel.landscape.z, ...measured, ...carried, depth];
  const observeAsStored = instantiate(emitJs(inputs, values, { float32: isFloat32(books) }));
  const [landscape, candidate] = [new Float64Array(layout.words), new Float64Array(layout.words)];
  const [stored, exact] = [new Float64Array(layout.channels), new Float64Array(layout.channels)];
  const weightErrors: number[] = [];
  const channels = values.map((): Recomputed => ({ exact: [], errors: [] }));
  for (let chain = 0; chain < Math.min(STATES, ledger.chains); chain++) {
    const record = Float64Array.from(ledger.records.subarray(chain * layout.words, (chain + 1) * layout.words));
    if (record[AGE] >= OLDEST) continue;
    const input = reader.inputOf(ledger.records, chain, { firstChain: ledger.firstChain, nextStep: nextStep(ledger) });
    evaluatorOf(compiled.landscape)(input, landscape);
    evaluatorOf(compiled.rebuild)(input, candidate);
    if (compiled.lacksEnergy) candidate[0] += landscape[0];
    // The chain samples ν̄ × exp(weight − βĀ), so the errors of both count.
    weightErrors.push(record[WEIGHT] - candidate[0] - (record[layout.carried] - landscape[0]));

    observeAsStored(record.subarray(Z), stored);
    record.set(candidate.subarray(2, 2 + layout.carried - layout.measured), layout.measured);
    record.set(landscape.subarray(0, layout.moments - layout.carried), layout.carried);
    evaluatorOf(compiled.observe)(record.subarray(Z), exact);
    channels.forEach((channel, i) => {
      channel.exact.push(exact[i]);
      channel.errors.push(stored[i] - exact[i]);
    });
  }
  return { weightErrors, channels };
}

/** The variables whose spread or step is only a few of their last digits. */
function coarseVariables(
  { model, plan, isMala }: Graphs,
  { proposal }: FormulaPlan,
  { ledger: { records } }: Books,
): string[] {
  const epsilon = records instanceof Float32Array ? 2 ** -23 : Number.EPSILON;
  const narrow = model.slow.filter((_, i) => {
    const [low, high] = plan.spans[i];
    return epsilon * Math.max(-low, high) > 1e-4 * (high - low);
  });
  const steps = proposal.kind === "effective" ? [] : proposal.dt.map((dt) => dt / model.beta);
  const isLost = steps.some((step, i) => step > 0 && Math.sqrt(2 * step) < 100 * epsilon * Math.abs(records[Z + i]));
  return [
    ...narrow.map(({ name }) => `${name} varies in its last digits only`),
    ...(isLost ? [`the ${isMala ? "MALA" : "macroscopic"} step is in the last digits of the state`] : []),
  ];
}
