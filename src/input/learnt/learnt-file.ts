// The file that keeps a learnt Ā and ν̄. docs/formats.md describes it.
import { z } from "zod";
import { InputError, messageOf } from "../../base/errors.js";
import type { LearntReconstruction, Measure } from "../../model/learnt.js";
import type { Grid } from "../../model/grid.js";
import { nodeCount } from "../../model/interpolate.js";
import { decodeText, type InputFile } from "../../base/text.js";

export const LEARNT_FORMAT = "mm-mcmc/learnt";
export const LEARNT_VERSION = 1;

/** Enough to tell one model from another, however its file is laid out. */
export interface Fingerprint {
  name: string;
  beta: number;
  measure: Measure;
  slow: string[];
  fast: string[];
  /** The log weight at a few fixed states, less that of the first. Null where it is undefined. */
  probes: { z: number[]; logWeight: number | null }[];
}

export interface Learnt {
  format: typeof LEARNT_FORMAT;
  version: typeof LEARNT_VERSION;
  model: Fingerprint;
  /** Tables that add up to βĀ. */
  freeEnergy: Grid[];
  reconstruction?: LearntReconstruction;
}

const index = z.int().nonnegative();
const terms = z.array(z.tuple([index, z.number()]));
const axis = z.object({
  variable: z.string(),
  first: z.number(),
  spacing: z.number().positive(),
  count: z.int().min(2),
  periodic: z.boolean(),
});
const factor = z.object({
  variable: index,
  kind: z.enum(["cos", "sin", "chebyshev"]),
  order: z.int().min(1).max(64),
  low: z.number(),
  high: z.number(),
});

const schema: z.ZodType<Learnt> = z.object({
  format: z.literal(LEARNT_FORMAT),
  version: z.literal(LEARNT_VERSION),
  model: z.object({
    name: z.string(),
    beta: z.number(),
    measure: z.enum(["cartesian", "internal"]),
    slow: z.array(z.string()),
    fast: z.array(z.string()),
    probes: z.array(z.object({ z: z.array(z.number()), logWeight: z.number().nullable() })).min(2),
  }),
  freeEnergy: z.array(z.object({ axes: z.array(axis).min(1).max(2), values: z.array(z.number()) })).min(1),
  reconstruction: z
    .object({
      basis: z.array(z.array(factor)),
      rows: z.array(z.object({ basis: terms, earlier: terms, sd: z.number().positive() })),
    })
    .optional(),
});

export function isLearntFile(file: InputFile): boolean {
  return decodeText(file).trimStart().startsWith("{");
}

export function parseLearnt(file: InputFile): Learnt {
  const refuse = (reason: string): InputError => new InputError(reason, { file: file.name });
  const damaged = (cause: string): InputError => refuse(`the file is damaged (${cause}). Run "mm-mcmc learn" again.`);
  let data: Partial<Record<keyof Learnt, unknown>>;
  try {
    data = JSON.parse(decodeText(file));
  } catch (error) {
    throw damaged(messageOf(error));
  }
  if (data.format !== LEARNT_FORMAT)
    throw refuse('this JSON was not written by "mm-mcmc learn". Give its learnt.json, or a table.');
  if (Number(data.version) > LEARNT_VERSION) {
    throw refuse(
      `the file has version ${data.version}, and this mm-mcmc reads up to ${LEARNT_VERSION}. Update mm-mcmc.`,
    );
  }
  const { data: learnt, error } = schema.safeParse(data);
  if (!learnt) throw damaged(`${error.issues[0].path.join(".")}: ${error.issues[0].message}`);
  if (!isConsistent(learnt)) throw damaged("its tables do not fit its variables");
  return learnt;
}

function isConsistent({ model: { slow, fast, probes }, freeEnergy, reconstruction }: Learnt): boolean {
  const fits = ({ axes, values }: Grid): boolean =>
    values.length === nodeCount(axes) && axes.every(({ variable }) => slow.includes(variable));
  if (!freeEnergy.every(fits) || probes.some((probe) => probe.z.length !== slow.length)) return false;
  if (!reconstruction) return true;
  const { basis, rows } = reconstruction;
  return (
    rows.length === fast.length &&
    basis.flat().every(({ variable, low, high }) => variable < slow.length && low < high) &&
    rows.every((row, i) => row.basis.every(([j]) => j < basis.length) && row.earlier.every(([j]) => j < i))
  );
}
