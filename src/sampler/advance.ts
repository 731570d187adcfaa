// Moves all chains forward together, and keeps their ledger true.
import type { Runner } from "../kernel/backend.js";
import { eachWave, jobOf } from "../kernel/jobs.js";
import type { Draw } from "../kernel/draw.js";
import { Books, FOLD_STEPS, nextStep } from "../kernel/ledger.js";
import type { RunState } from "../kernel/planned-model.js";
import { countChains, countedAfter, tidyCensus } from "./counting.js";

/** The most steps that `warmChains` or `sampleChains` may be asked for, after `done` of their own. */
export function stepsToFold(done: number): number {
  return FOLD_STEPS - (done % FOLD_STEPS);
}

export async function warmChains({ planned, ledger }: RunState, runner: Runner, steps: number): Promise<void> {
  const books = new Books(ledger, planned.layout);
  await eachWave(runner, ledger.chains, async (from, to) => {
    const job = jobOf(ledger, from, to, nextStep(ledger), steps);
    await runner.advance(job);
    books.discard(from, to);
    if (steps === stepsToFold(ledger.warmed)) planned.recentre?.(job.records);
  });
  ledger.warmed += steps;
}

/** Returns the states of the first `drawn.chains` chains at each multiple of `drawn.every`. */
export async function sampleChains(
  state: RunState,
  runner: Runner,
  steps: number,
  drawn = { chains: 0, every: Infinity },
): Promise<Draw[]> {
  const { planned, ledger } = state;
  const { sampled, histogram, firstChain } = ledger;
  const { layout, counting } = planned;
  const books = new Books(ledger, layout);
  const drawnChains = Math.min(drawn.chains, ledger.chains);
  const after: number[] = [];
  for (let step = drawn.every - (sampled % drawn.every); step <= steps; step += drawn.every) after.push(step);
  const copies = after.map(() => ledger.records.slice(0, drawnChains * layout.words));
  const counted = countedAfter(state, steps);
  const countedEarly = counted.filter((step) => step < steps);

  await eachWave(runner, ledger.chains, async (from, to) => {
    const job = jobOf(ledger, from, to, nextStep(ledger), steps);
    const drawnHere = Math.max(0, Math.min(to, drawnChains) - from);
    const snapshots = {
      after: [...new Set([...(drawnHere > 0 ? after : []), ...countedEarly])].sort((a, b) => a - b),
      chains: countedEarly.length > 0 ? to - from : drawnHere,
    };
    const output = await runner.advance({
      ...job,
      stepsToHistogram: 1 + ((counting.stride - (sampled % counting.stride)) % counting.stride),
      snapshots,
    });
    for (let i = 0; i < histogram.length; i++) histogram[i] += output.histogram[i];
    const taken = new Map(snapshots.after.map((step, i) => [step, output.snapshots[i]]));
    if (drawnHere > 0)
      after.forEach((step, i) =>
        copies[i].set(taken.get(step)!.subarray(0, drawnHere * layout.words), from * layout.words),
      );
    for (const step of counted) countChains(state, step < steps ? taken.get(step)! : job.records, from, step);
    if (steps < stepsToFold(sampled)) return;
    books.fold(from, to, sampled + steps);
    planned.recentre?.(job.records);
  });
  const draws = copies.map((records, i) =>
    planned.drawOf(records, { firstChain, step: sampled + after[i], nextStep: nextStep(ledger) + after[i] }),
  );
  ledger.sampled += steps;
  tidyCensus(state);
  return draws;
}
