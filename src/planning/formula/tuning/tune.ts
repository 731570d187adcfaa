// Chooses the proposal, its steps and the warm-up. Work is counted, never timed, so the choice is repeatable.
import { toFunction } from "../../../expression/emit-js.js";
import { workOf } from "../../../kernel/formula/work.js";
import { PROPOSAL_NAMES, PROPOSAL_TYPES, type ProposalName } from "../../../kernel/formula/moves/proposals.js";
import type { TunedProposal } from "../../../kernel/plan.js";
import type { Graphs } from "../../../kernel/formula/graphs.js";
import { type Measurement, Pilot } from "./pilot.js";
import { tuneSteering } from "./tune-steering.js";
import { groupCount } from "../../../kernel/formula/moves/proposal.js";
import { hasDiscrete } from "../../../model/model.js";
import { isConstant } from "../../../expression/node.js";

const PILOT_CHAINS = 512;
/** In multiply-adds, for one measurement. */
const PILOT_WORK = 1e8;
/** The rate at which MALA is most efficient in many dimensions (Roberts and Rosenthal, 1998). */
const MALA_ACCEPTANCE = 0.574;
const MALA_WARMUP = 2000;
const LONGEST_WARMUP = 10_000;
/** Steered chains start from a few hundred shared positions, which they must forget. */
const LEAST_STEERED_WARMUP = 200;
/** For one chain. Past it the drift check has to tell whether the warm-up was enough. */
const WARMUP_WORK = 2e7;
/** The warm-up in units of K_corr. The squared jump that estimates K_corr understates it between wells. */
const WARMUP_CORRELATION_TIMES = 40;

export async function tune(
  graphs: Graphs,
  warmup: number | undefined,
  pause: () => Promise<void>,
): Promise<{ proposal: TunedProposal; warmup: number }> {
  const { model, plan, surface } = graphs;
  const { proposal: wanted, dt } = plan.settings;
  const kind = wanted !== "auto" ? wanted : hasDiscrete(model) ? "flip" : "langevin";
  const fixed = dt === undefined ? undefined : { kind, dt: surface.z.map(() => dt), window: surface.z.length };
  if (graphs.isMala) return { proposal: fixed ?? tuneMala(graphs), warmup: warmup ?? MALA_WARMUP };
  if (fixed && warmup !== undefined && !model.indirect) return { proposal: fixed, warmup };

  const pilot = new Pilot(graphs, PILOT_CHAINS);
  const suited = PROPOSAL_NAMES.filter(
    (name) => PROPOSAL_TYPES[name].suits(model) && !(name === "kinetic" && plan.jumpsLeaveGaps),
  );
  const kinds = wanted === "auto" ? suited : [wanted];
  if (model.indirect) {
    const shapes = fixed ? [fixed] : kinds.flatMap((each) => shapesOf(graphs, each));
    const best = await tuneSteering(graphs, pilot, shapes, pause);
    return { proposal: best.proposal, warmup: warmup ?? Math.max(LEAST_STEERED_WARMUP, warmupFor(best)) };
  }
  const finalists: (Measurement & { proposal: TunedProposal })[] = [];
  for (const candidate of fixed ? [kind] : kinds) {
    // A user's jumps are kept only if they beat every other proposal.
    if (finalists.some((finalist) => finalist.proposal.kind !== "kinetic" && cannotBeBeaten(graphs, finalist))) break;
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
  const dt = tuneSteps(graphs, pilot, kind);
  const groups = groupCount(PROPOSAL_TYPES[kind].data(graphs, dt));
  const windows = [...new Set([groups, Math.ceil(groups / 2), Math.ceil(groups / 4), 1])];
  if (windows.length === 1) return { kind, dt, window: 1 };
  const trials = windows.map((window) => {
    const proposal = { kind, dt, window };
    return { proposal, ...pilot.measure(proposal, affordable(graphs, proposal, 8192, true), true) };
  });
  // The mean over variables, since the least of many noisy figures is mostly noise.
  return bestOf(trials, ({ mixing, work }) => mixing.reduce((a, b) => a + b) / work).proposal;
}

/** The proposals of one kind that steering is tried with. A long step must be paid for, so the macro chain cannot tell. */
function shapesOf(graphs: Graphs, kind: ProposalName): TunedProposal[] {
  const longest = longestSteps(graphs, kind);
  const groups = groupCount(PROPOSAL_TYPES[kind].data(graphs, longest));
  if (longest.length === 0) return [...new Set([groups, 1])].map((window) => ({ kind, dt: [], window }));
  return [1 / 8, 1 / 64, 1 / 512].map((factor) => ({
    kind,
    dt: longest.map((step) => Number((step * factor).toPrecision(3))),
    window: groups,
  }));
}

/** For each variable, the step that spans every barrier. It is 0 for one that takes no step. */
function longestSteps(graphs: Graphs, kind: ProposalName): number[] {
  const { spans } = graphs.plan;
  const diffusivities = PROPOSAL_TYPES[kind].diffusivities(graphs);
  const scales = toFunction(graphs.macro.z, diffusivities)(spans.map(([low, high]) => (low + high) / 2));
  return scales.map((scale, i) =>
    isConstant(diffusivities[i], 0) ? 0 : (graphs.model.beta * (spans[i][1] - spans[i][0]) ** 2) / (2 * (scale || 1)),
  );
}

/** Each variable's step with the largest mean squared jump. */
function tuneSteps(graphs: Graphs, pilot: Pilot, kind: ProposalName): number[] {
  const longest = longestSteps(graphs, kind);
  if (longest.length === 0) return [];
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
