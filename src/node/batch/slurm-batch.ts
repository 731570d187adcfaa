import { InputError } from "../../base/errors.js";
import type { InputFile } from "../../base/text.js";
import { planScripts, type SlurmJob, type SlurmOptions, writeScripts } from "../folder/slurm.js";
import { batchOf, prepareBatch, recordsOf } from "./batch.js";

/** As `writeSlurmJob`, for a file of molecules: each task runs its share of them, and the last job checks the table. */
export async function writeSlurmBatch(input: string | InputFile, given: SlurmOptions): Promise<SlurmJob> {
  const { scripts, options } = planScripts(given, (shards) => ({
    task: `batch --out . --shard "$shard/${shards}"`,
    merge: "merge .",
  }));
  const records = await recordsOf(input);
  if (given.shards > records.length) {
    throw new InputError(`${records.length} molecules cannot fill ${given.shards} shards. Take fewer.`, {
      key: "shards",
    });
  }
  const folder = await prepareBatch(records, options);
  const { seed, summary } = batchOf(folder, []);
  return { seed, scripts: writeScripts(given.out, scripts), merged: summary };
}
