// The result of a run, as a pure function of its plan and its ledger.
import { version } from "../base/version.js";
import { toFunction } from "../expression/emit-js.js";
import type { DeviceInfo, Schedule } from "../kernel/backend.js";
import { MACRO_ACCEPTED, MICRO_ACCEPTED, REBUILT, recordLayout } from "../kernel/record.js";
import { nodeAt, nodeCount } from "../model/interpolate.js";
import type { Warning } from "../model/model.js";
import { Books, REFUSALS } from "../sampler/ledger.js";
import type { Settings, TunedProposal } from "../sampler/plan.js";
import type { Problem } from "../sampler/problem.js";
import type { SamplerState } from "../sampler/sampler.js";
import { meanAndVariance, ratio, total } from "./statistics/moments.js";
import { audit } from "./audit.js";
import { cutOffMass, lowAcceptance, missedBasins, stuckChains } from "./reach.js";
import { judgeMixing } from "./mixing.js";
import { listed, percent } from "./phrases.js";
import { type Profile, profileOf } from "./profiles.js";
import { NO_FIGURES, Projector, summarise, type Summary } from "./summary.js";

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
}

export interface Result {
  format: "mm-mcmc/result";
  formatVersion: 1;
  /** Of mm-mcmc. */
  version: string;
  model: { name: string; beta: number; parameters: Record<string, number>; energyUnit: string | null };
  seed: string;
  /** For a shard, its own chains. `settings.chains` counts the whole ensemble. */
  chains: number;
  firstChain: number;
  steps: number;
  warmup: number;
  settings: Settings;
  /** What ran, after tuning. */
  proposal: TunedProposal;
  schedule: Schedule;
  device: DeviceInfo;
  acceptance: Acceptance;
  observables: Record<string, Summary>;
  /** One for each slow variable, and then some for coupled pairs. */
  profiles: Profile[];
  /** b and σ² at the nodes z, where they were computed for one or two slow variables. */
  dynamics?: { z: number[]; drift: number[]; diffusion: number[][] }[];
  /** The spread of the log weights about their float64 values, in kT. */
  logWeightError: number | null;
  timing: {
    /** Learning, tuning, compiling and starting the chains. */
    preparationSeconds: number;
    warmupSeconds: number;
    samplingSeconds: number;
    /** Chains × steps over `samplingSeconds`. */
    stepsPerSecond: number | null;
    passSeconds?: Record<string, number>;
  };
  notes: string[];
  warnings: Warning[];
}

const ENERGY_UNITS: [kJPerMol: number, name: string][] = [
  [1, "kJ/mol"],
  [4.184, "kcal/mol"],
  [0.0083144626, "K"],
];
/** With fewer, the standard error is itself uncertain by over a sixth. */
const FEW_CHAINS = 20;

/** `targets` are the standard errors that the run was to reach. */
export function resultOf(
  problem: Problem,
  { plan, ledger }: SamplerState,
  deviceNotes: string[] = [],
  targets: Record<string, number> = {},
): Result {
  const { model } = problem;
  const { chains, firstChain, sampled, seconds } = ledger;
  const kernel = problem.kernel(plan.proposal);
  const books = new Books(ledger, recordLayout(kernel));
  const summaries = summariesOf(problem, books);
  const acceptance = acceptanceOf(problem, books);
  const { logWeightError, warnings: rounding } = audit(problem, kernel, books, summaries);
  const diagnose = (): Warning[] => [
    ...judgeMixing(problem, books, summaries),
    ...missedBasins(problem, ledger),
    ...stuckChains(books, books.counts(MICRO_ACCEPTED)),
    ...lowAcceptance(problem, acceptance),
    ...cutOffMass(problem, ledger, acceptance),
    ...undefinedObservables(summaries, chains * sampled),
    ...rounding,
  ];
  const empty = { code: "no-samples", message: "The run ended during its warm-up. Give it more time." };
  const few = `With ${chains} chains an error bar is itself uncertain. Use Student's t with ${chains - 1} degrees of freedom.`;
  return {
    format: "mm-mcmc/result",
    formatVersion: 1,
    version,
    model: {
      name: model.name,
      beta: model.beta,
      parameters: Object.fromEntries(model.parameters),
      energyUnit: ENERGY_UNITS.find(([size]) => Math.abs(size / model.kJPerMol! - 1) < 1e-6)?.[1] ?? null,
    },
    seed: plan.settings.seed,
    chains,
    firstChain,
    steps: sampled,
    warmup: ledger.warmed,
    settings: plan.settings,
    proposal: plan.proposal,
    schedule: ledger.schedule,
    device: ledger.device,
    acceptance,
    warnings: [...model.warnings, ...(sampled > 0 ? diagnose() : [empty]), ...unmetTargets(summaries, targets)],
    notes: [...deviceNotes, ...model.notes, ...plan.notes, ...(chains > 1 && chains < FEW_CHAINS ? [few] : [])],
    observables: Object.fromEntries(summaries),
    logWeightError,
    timing: {
      preparationSeconds: seconds.preparation,
      warmupSeconds: seconds.warmup,
      samplingSeconds: seconds.sampling,
      stepsPerSecond: sampled > 0 ? (chains * sampled) / seconds.sampling : null,
    },
    profiles: sampled > 0 ? problem.histograms.map((histogram) => profileOf(model, ledger, histogram)) : [],
    ...(plan.dynamics && model.slow.length <= 2 && { dynamics: dynamicsOf(problem) }),
  };
}

/** The summaries without their R-hats. */
export function summariesOf({ observables }: Problem, books: Books): Map<string, Summary> {
  if (books.ledger.sampled === 0)
    return new Map(observables.map(({ name }) => [name, { ...NO_FIGURES, reason: "There are no samples yet." }]));
  const projector = new Projector(books);
  const faults = books.faults();
  return new Map(
    observables.map((observable) => {
      const undefinedSamples = observable.kind === "linear" ? faults[REFUSALS.length + observable.channel] : 0;
      const reason = `It was undefined, or too large for float32 sums, at ${undefinedSamples} samples.`;
      return [
        observable.name,
        undefinedSamples > 0 ? { ...NO_FIGURES, undefinedSamples, reason } : summarise(observable, projector),
      ];
    }),
  );
}

function acceptanceOf({ isMala, outline }: Problem, books: Books): Acceptance {
  const { chains, sampled } = books.ledger;
  const defined = (value: number | null): number | null => (Number.isFinite(value) ? value : null);
  const proposals = sampled * outline.settings.macroSteps;
  const { mean, variance } = meanAndVariance(books.counts(MACRO_ACCEPTED));
  const [macroRefusals, microRefusals] = books.faults();
  const [macro, macroError, macroRefused] = [mean, Math.sqrt(variance / chains), macroRefusals / chains].map((count) =>
    defined(count / proposals),
  );
  if (isMala)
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

function undefinedObservables(summaries: Map<string, Summary>, samples: number): Warning[] {
  const seen = [...summaries].flatMap(([name, { undefinedSamples }]) =>
    undefinedSamples ? [`${name} (${percent(undefinedSamples / samples)})`] : [],
  );
  const message = `Undefined or out of range at some samples, and so without a mean: ${listed(seen)}. Guard it, as in "x > 0 ? log(x) : 0".`;
  return seen.length > 0 ? [{ code: "undefined-observable", message }] : [];
}

function unmetTargets(summaries: Map<string, Summary>, targets: Record<string, number>): Warning[] {
  const seen = Object.entries(targets).flatMap(([name, wanted]) => {
    const { standardError } = summaries.get(name)!;
    return standardError !== null && standardError <= wanted
      ? []
      : [`${name} (${standardError?.toPrecision(2) ?? "undefined"}, not ${wanted})`];
  });
  const message = `The run stopped short of the standard error wanted for ${listed(seen)}. Give it more steps, time or chains.`;
  return seen.length > 0 ? [{ code: "target-not-reached", message }] : [];
}

function dynamicsOf(problem: Problem): Result["dynamics"] {
  const { axes } = problem.outline.dynamics!;
  const { force, diffusion } = problem.dynamics();
  const [forceAt, ...rowsAt] = [force, ...diffusion].map((nodes) => toFunction(problem.macro.z, nodes));
  return Array.from({ length: nodeCount(axes) }, (_, node) => nodeAt(node, axes))
    .map((z) => ({
      z,
      drift: forceAt(z).map((value) => value / problem.model.beta),
      diffusion: rowsAt.map((rowAt) => rowAt(z)),
    }))
    .filter(({ drift }) => drift.every(Number.isFinite));
}
