// Chooses the proposal, its steps and the warm-up. Work is counted, never timed, so the choice is repeatable.
import { toFunction } from "../../../expression/emit-js.js";
import { workOf } from "../../../kernel/formula/work.js";
import type { ProposalName, TunedProposal } from "../../../kernel/plan.js";
import type { Graphs } from "../../../kernel/formula/graphs.js";
import { type Measurement, Pilot } from "./pilot.js";

const PILOT_CHAINS = 512;
/** In multiply-adds, for one measurement. */
const PILOT_WORK = 1e8;
/** The rate at which MALA is most efficient in many dimensions (Roberts and Rosenthal, 1998). */
const MALA_ACCEPTANCE = 0.574;
const MALA_WARMUP = 2000;
const LONGEST_WARMUP = 10_000;
/** For one chain. Past it the drift check has to tell whether the warm-up was enough. */
const WARMUP_WORK = 2e7;
/** The warm-up in units of K_corr. The squared jump that estimates K_corr understates it between wells. */
const WARMUP_CORRELATION_TIMES = 40;

export async function tune(
  graphs: Graphs,
  warmup: number | undefined,
  pause: () => Promise<void>,
): Promise<{ proposal: TunedProposal; warmup: number }> {
  const { proposal: wanted, dt } = graphs.plan.settings;
  const { z } = graphs.surface;
  const kind = wanted === "auto" ? "langevin" : wanted;
  const fixed = dt === undefined ? undefined : { kind, dt: z.map(() => dt), window: z.length };
  if (graphs.isMala) return { proposal: fixed ?? tuneMala(graphs), warmup: warmup ?? MALA_WARMUP };
  if (fixed && warmup !== undefined) return { proposal: fixed, warmup };

  const pilot = new Pilot(graphs, PILOT_CHAINS);
  const kinds: ProposalName[] = wanted === "auto" ? ["independent", "brownian", "langevin"] : [wanted];
  const finalists: (Measurement & { proposal: TunedProposal })[] = [];
  for (const candidate of fixed ? [kind] : kinds) {
    if (finalists.some((finalist) => cannotBeBeaten(graphs, finalist))) break;
    const proposal = fixed ?? tuneWindow(graphs, pilot, candidate);
    finalists.push({ proposal, ...pilot.measure(proposal, affordable(graphs, proposal, 16_384, true), true) });
    await pause();
  }
  const best = bestOf(finalists, efficiency);
  return { proposal: best.proposal, warmup: warmup ?? warmupFor(best) };
}

/** The states are nearly independent, or only the fast variables hold them back, which no proposal can mend. */
function cannotBeBeaten({ plan }: Graphs, { mixing, microAcceptance }: Measurement): boolean {
  const typical = mixing.reduce((a, b) => a + b) / mixing.length;
  return Math.min(...mixing) > 0.7 || (plan.settings.freeEnergy === "learn" && typical > 0.3 * microAcceptance);
}

/** Uneven weights have tails that a short pilot does not meet, so a low micro acceptance lengthens the warm-up. */
function warmupFor({ mixing, microAcceptance, work }: Measurement): number {
  const steps = (WARMUP_CORRELATION_TIMES * 2) / Math.min(...mixing) / microAcceptance ** 2;
  return 100 * Math.ceil(Math.min(steps, LONGEST_WARMUP, WARMUP_WORK / work) / 100);
}

/** The slowest variable's mixing for a unit of work. */
const efficiency = ({ mixing, work }: Measurement): number => Math.min(...mixing) / work;

function bestOf<T>(items: T[], score: (item: T) => number): T {
  return items.reduce((best, item) => (score(item) > score(best) ? item : best));
}

/** How many chain-steps a measurement may take. */
function affordable(graphs: Graphs, proposal: TunedProposal, most: number, micro: boolean): number {
  const { macro, rebuild } = workOf(graphs.kernel(proposal));
  return Math.max(256, Math.min(most, PILOT_WORK / (macro + (micro ? rebuild : 0))));
}

/** With many variables, moving a few at a time can beat moving all. */
function tuneWindow(graphs: Graphs, pilot: Pilot, kind: ProposalName): TunedProposal {
  const dt = kind === "independent" ? [] : tuneSteps(graphs, pilot, kind);
  const groups = kind === "independent" ? graphs.tables.length : dt.length;
  const windows = [...new Set([groups, Math.ceil(groups / 2), Math.ceil(groups / 4), 1])];
  if (windows.length === 1) return { kind, dt, window: 1 };
  const trials = windows.map((window) => {
    const proposal = { kind, dt, window };
    return { proposal, ...pilot.measure(proposal, affordable(graphs, proposal, 8192, true), true) };
  });
  // The mean over variables, since the least of many noisy figures is mostly noise.
  return bestOf(trials, ({ mixing, work }) => mixing.reduce((a, b) => a + b) / work).proposal;
}

/** Each variable's step with the largest mean squared jump. The longest that is tried spans every barrier. */
function tuneSteps(graphs: Graphs, pilot: Pilot, kind: ProposalName): number[] {
  const { spans } = graphs.plan;
  const middle = spans.map(([low, high]) => (low + high) / 2);
  const diffusion = kind === "effective" ? graphs.dynamics().diffusion.map((row, i) => row[i]) : [];
  const scales = toFunction(graphs.macro.z, diffusion)(middle);
  const longest = spans.map(([low, high], i) => (graphs.model.beta * (high - low) ** 2) / (2 * (scales[i] || 1)));

  const search = (around: number[], factors: number[]): number[] => {
    const trials = factors.map((factor) => {
      const proposal = { kind, dt: around.map((step) => step * factor), window: 1 };
      return {
        ...proposal,
        ...pilot.measure(proposal, affordable(graphs, proposal, 4096 * around.length, false), false),
      };
    });
    return around.map((_, i) => bestOf(trials, ({ mixing }) => mixing[i]).dt[i]);
  };
  const rough = search(
    longest,
    Array.from({ length: 14 }, (_, k) => 4 ** -k),
  );
  return search(rough, [1, 0.4, 0.63, 1.6, 2.5]).map((step) => Number(step.toPrecision(3)));
}

/** Bisects for the step at which MALA accepts its ideal share. */
function tuneMala(graphs: Graphs): TunedProposal {
  const { z } = graphs.surface;
  const pilot = new Pilot(graphs, 64);
  const at = (logStep: number): TunedProposal => ({
    kind: "langevin",
    dt: z.map(() => Number((10 ** logStep).toPrecision(3))),
    window: z.length,
  });
  let [low, high] = [-24, 8].map((exponent) => exponent + Math.log10(graphs.model.beta));
  while (high - low > 0.02) {
    const middle = (low + high) / 2;
    const { macroAcceptance } = pilot.measure(at(middle), affordable(graphs, at(middle), 2048, false), false);
    [low, high] = macroAcceptance > MALA_ACCEPTANCE ? [middle, high] : [low, middle];
  }
  return at(low);
}
