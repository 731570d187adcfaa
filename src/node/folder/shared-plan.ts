// plan.json: the plan that `slurm` made once, beside the folders of its shards. It only saves time, since a shard that
// finds none for its own request arrives at the same plan.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fromExactJson, toExactJson } from "../../base/exact-json.js";
import { version } from "../../base/version.js";
import type { Plan } from "../../kernel/families.js";
import { writeWhole } from "./disk.js";
import { formatRequest, type RunRequest } from "./request.js";

const FILE = "plan.json";
const FORMAT = "mm-mcmc/plan";
const VERSION = 1;

export function writeSharedPlan(out: string, request: RunRequest, plan: Plan): void {
  const stored = { format: FORMAT, version: VERSION, digest: digestOf(request, plan), plan };
  writeWhole(join(out, FILE), [`${toExactJson(stored)}\n`]);
}

export function findSharedPlan(shardFolder: string, request: RunRequest): Plan | undefined {
  if (!request.options.shard) return undefined;
  try {
    const text = readFileSync(join(shardFolder, "..", FILE), "utf8");
    const { digest, plan } = fromExactJson(text) as { digest: string; plan: Plan };
    return digest === digestOf(request, plan) ? plan : undefined;
  } catch {
    return undefined;
  }
}

/** It ties the plan to one request and one mm-mcmc, and shows any damage. */
function digestOf({ model, options }: RunRequest, plan: Plan): string {
  const asked = formatRequest({ model, options: { ...options, shard: undefined } });
  return createHash("sha256").update(version).update(asked).update(toExactJson(plan)).digest("hex");
}
