// What a caller may ask of a stored run, beside the options of the run itself.
import { z } from "zod";
import { InputError } from "../../base/errors.js";
import { type Control, MAX_STEPS } from "../../sampler/control.js";
import type { DeviceOptions } from "../../backend/devices.js";
import { MAX_CHAINS, MAX_DRAWN_CHAINS, type RunOptions } from "../../api/options.js";
import type { Goal, Task } from "../../output/checkpoint/task.js";
import { validate } from "../../base/validate.js";

/** What is kept beside the statistics. */
export interface KeepOptions {
  /** The most draws of each drawn chain, spread over the run. By default 500, and 0 for none. */
  draws?: number;
  /** How many chains are drawn. By default the first 64. */
  drawChains?: number;
  /** Keeps every this-many-th step instead, however long the run. */
  thin?: number;
  /** For a molecule: how many chains give their last state. By default the first 1,000. */
  conformations?: number;
  conformationFormat?: "pdb" | "xyz";
}

export interface CheckpointOptions {
  /** The seconds after which the next pause between steps writes a checkpoint. By default 20. */
  checkpointEvery?: number;
}

export interface OutOptions {
  /** The folder. */
  out: string;
  /** Replaces a run that it holds. */
  overwrite?: boolean;
}

export interface FolderOptions extends Omit<RunOptions, "draws">, KeepOptions, CheckpointOptions, OutOptions {}

/** A limit replaces the whole of the run's own goal. */
export interface ResumeOptions extends Goal, DeviceOptions, Control, CheckpointOptions {
  /** Goes on without draws, and removes those that were kept. */
  dropDraws?: boolean;
}

export function wholeNumber(least: number, most: number): z.ZodNumber {
  const error = `a whole number from ${least} to ${most.toLocaleString("en-US")}`;
  return z.number({ error }).refine((value) => Number.isInteger(value) && value >= least && value <= most, { error });
}

const schema = z.object({
  draws: wholeNumber(0, MAX_STEPS).optional(),
  drawChains: wholeNumber(1, MAX_DRAWN_CHAINS).optional(),
  thin: wholeNumber(1, MAX_STEPS).optional(),
  conformations: wholeNumber(0, MAX_CHAINS).optional(),
  conformationFormat: z.enum(["pdb", "xyz"]).optional(),
  checkpointEvery: z.number().nonnegative({ error: "a number of seconds" }).optional(),
  overwrite: z.boolean().optional(),
  dropDraws: z.boolean().optional(),
});

export function checkStorageOptions(options: KeepOptions & ResumeOptions & Partial<OutOptions>): void {
  validate(schema, options, "the options");
  if (options.thin !== undefined && options.draws !== undefined)
    throw new InputError("it sets the number of draws by itself. Give it or draws, not both.", { key: "thin" });
  if (options.thin !== undefined && (options.until || options.time) && !options.steps)
    throw new InputError("the draws would have no bound. Give a number of steps too, or use draws.", { key: "thin" });
}

export function checkFolderName(out: unknown): void {
  validate(z.object({ out: z.string().min(1, { error: "the name of a folder" }) }), { out }, "the options");
}

/** Parts what is kept from the options of the run itself. */
export function splitOptions<Options extends KeepOptions>(
  options: Options,
): [Pick<Task, "draws" | "conformations">, Omit<Options, keyof KeepOptions>] {
  const { draws = 500, drawChains = 64, thin, conformations = 1000, conformationFormat = "pdb", ...rest } = options;
  const log = { chains: drawChains, ...(thin ? { every: thin } : { every: 1, most: draws }), rows: 0, checksum: 0 };
  return [
    { draws: draws > 0 ? log : undefined, conformations: { count: conformations, format: conformationFormat } },
    rest,
  ];
}
