// What a caller may ask for, and its limits.
import { z } from "zod";
import { InputError } from "../base/errors.js";
import type { EnergyUnit } from "../input/free-energy/read-table.js";
import type { InputFile } from "../base/text.js";
import type { Schedule } from "../kernel/backend.js";
import { MAX_MACRO_STEPS } from "../kernel/kernel.js";
import type { Measure } from "../kernel/reconstruction.js";
import { expression, type Expression } from "../model/description.js";
import { suggestingKeys, validate } from "../base/validate.js";
import type { Draw } from "./draws.js";

export const MAX_CHAINS = 2 ** 31;
export const MAX_STEPS = 1e15;
export const MAX_DRAWN_CHAINS = 2 ** 16;

export const PROPOSALS = ["auto", "langevin", "brownian", "effective", "independent"] as const;
export type ProposalName = Exclude<(typeof PROPOSALS)[number], "auto">;

/** What defines the chains. The same model, settings and seed give the same chains. */
export interface KernelOptions {
  /** By default 16,384, and fewer for a large model. */
  chains?: number;
  /** Steps that come before the statistics. By default a pilot run decides. */
  warmup?: number;
  /** By default a fresh one, which the result reports. */
  seed?: string | number;
  /** Values for the model's parameters, or for `beta`. */
  set?: Record<string, Expression>;
  /** In kelvin. */
  temperature?: number;
  /** A topology's slow torsions, by name or by atom numbers such as `"2-3"`. */
  torsions?: string[];
  method?: "mm" | "mala";
  proposal?: ProposalName | "auto";
  /** The step of the proposal, or of MALA. By default it is tuned. */
  dt?: number;
  macroSteps?: number;
  /** An expression, `"learn"`, `"model"` for the model's own, tables to add up, or a file of what `learn` returned. */
  freeEnergy?: Expression | InputFile | InputFile[];
  /** The unit of those tables. */
  energyUnit?: EnergyUnit;
  reconstruction?: "model" | "learn";
  /** Multiplies the variance of every fast variable. */
  reconstructionVariance?: number;
  measure?: Measure;
  /** Where all chains start. By default they are drawn from the law of Ā. */
  start?: Record<string, Expression>;
  /** More observables, which replace those of the same name. */
  observe?: Record<string, Expression>;
}

/** Where and how the chains run, which changes no random number. */
export interface DeviceOptions {
  schedule?: Schedule;
  /** `"webgpu"` fails rather than fall back to the CPU. */
  backend?: "auto" | "webgpu" | "cpu";
  /** Part of an adapter's name, in any case. */
  adapter?: string;
  /** A device of your own. It is left alive. */
  device?: GPUDevice;
  /** Whether the staged schedule rebuilds only the chains that passed the macro test. By default, when that pays. */
  compact?: boolean;
  /** Reports the time in each pass, where the adapter has timestamp queries. This slows the run. */
  timePasses?: boolean;
}

export interface Progress {
  phase: "learning" | "tuning" | "compiling" | "warm-up" | "sampling";
  /** The steps of this phase that each chain has made, and will make. An open-ended run has no total. */
  steps: number;
  totalSteps: number | null;
  /** For the whole run, where it can be estimated. */
  secondsLeft: number | null;
}

export interface Control {
  /** Aborting rejects with the signal's reason. A `Sampler` can go on afterwards. */
  signal?: AbortSignal;
  /** Called several times a second, between steps. The run waits for a promise that it returns. */
  onProgress?: (progress: Progress) => unknown;
}

/** When to stop. The first limit that is reached ends the run. */
export interface AdvanceOptions extends Control {
  /** The total of steps a chain, after the warm-up. */
  steps?: number;
  /** The standard error to reach, by observable. */
  until?: Record<string, number>;
  /** A budget in seconds. */
  time?: number;
  /** Hands over the states of the first `chains` chains at every `every`-th step. */
  draws?: { chains: number; every: number; onDraws: (draws: Draw[]) => unknown };
}

export interface SamplerOptions extends KernelOptions, DeviceOptions, Control {
  /** Runs only the `index`-th of `count` slices of the chains, from 0. */
  shard?: { index: number; count: number };
}

export interface RunOptions extends SamplerOptions, AdvanceOptions {}

const whole = (least: number, most: number): z.ZodNumber => {
  const error = `a whole number from ${least} to ${most.toLocaleString("en-US")}`;
  return z.number({ error }).int({ error }).min(least, { error }).max(most, { error });
};
const positive = z.number({ error: "a positive number" }).positive({ error: "a positive number" });
const expressions = z.record(z.string(), expression);
const file = z.object({ name: z.string(), content: z.union([z.string(), z.instanceof(Uint8Array)]) });
const callback = z.custom((value) => typeof value === "function", { error: "a function" });

const shape = {
  chains: whole(1, MAX_CHAINS),
  steps: whole(1, MAX_STEPS),
  warmup: whole(0, MAX_STEPS),
  seed: z.union([z.string(), z.number()], { error: "text or a number" }),
  set: expressions,
  temperature: positive,
  torsions: z.array(z.string()),
  method: z.enum(["mm", "mala"]),
  proposal: z.enum(PROPOSALS),
  dt: positive,
  macroSteps: whole(1, MAX_MACRO_STEPS),
  freeEnergy: z.union([expression, file, z.array(file).min(1)], { error: "an expression or files" }),
  energyUnit: z.enum(["kJ/mol", "kcal/mol", "kT", "model"]),
  reconstruction: z.enum(["model", "learn"]),
  reconstructionVariance: positive,
  measure: z.enum(["cartesian", "internal"]),
  start: expressions,
  observe: expressions,
  schedule: z.enum(["staged", "fused"]),
  backend: z.enum(["auto", "webgpu", "cpu"]),
  adapter: z.string(),
  device: z.custom<GPUDevice>((value) => typeof (value as GPUDevice | null)?.createBuffer === "function", {
    error: "a GPUDevice",
  }),
  compact: z.boolean(),
  timePasses: z.boolean(),
  shard: z.object({ index: whole(0, MAX_CHAINS), count: whole(1, MAX_CHAINS) }),
  until: z.record(z.string(), positive),
  time: positive,
  draws: z.object({ chains: whole(1, MAX_DRAWN_CHAINS), every: whole(1, MAX_STEPS), onDraws: callback }),
  signal: z.instanceof(AbortSignal),
  onProgress: callback,
} satisfies Record<keyof RunOptions, z.ZodType>;

const schema = z.strictObject(shape, suggestingKeys(shape)).partial();

export function checkOptions(options: RunOptions): void {
  validate(schema, options, "the options");
  const {
    method,
    proposal = "auto",
    dt,
    macroSteps = 1,
    backend,
    adapter,
    device,
    shard,
    freeEnergy,
    energyUnit,
  } = options;
  const refuse = (key: keyof RunOptions, reason: string): never => {
    throw new InputError(reason, { key });
  };
  if (method === "mala" && proposal !== "auto" && proposal !== "langevin")
    refuse("proposal", "MALA has no other proposal. Leave it out.");
  if (method === "mala" && macroSteps > 1) refuse("macroSteps", "MALA has no macroscopic steps. Leave it out.");
  if (proposal === "independent" && dt !== undefined)
    refuse("dt", "an independent proposal has no step. Leave it out.");
  if (backend === "cpu" && (adapter !== undefined || device))
    refuse("backend", "the cpu backend has no adapter or device. Leave one out.");
  if (shard && shard.index >= shard.count)
    refuse("shard", `the index counts from 0, so it must be below ${shard.count}.`);
  if (energyUnit && typeof freeEnergy !== "object")
    refuse("energyUnit", "it is the unit of a free-energy file, and none was given.");
  if (shard && (options.until || options.time))
    refuse("shard", "shards must end at the same step. Give a number of steps instead.");
  if (shard && options.seed === undefined) refuse("shard", "shards must share a seed. Give each the same one.");
}
