// The text of the scripts that run shards under Slurm. Whatever a user wrote is quoted.
import { InputError } from "../../base/errors.js";

export const SCRIPTS = { array: "array.sbatch", merge: "merge.sbatch", submit: "submit.sh" };
export const MERGED_FOLDER = "merged";

const GPU_OPTION = /^(-G|--gres|--gpu|--[a-z]+-per-gpu)/;

export interface ScriptPlan {
  /** An absolute path. */
  folder: string;
  shards: number;
  /** The words that start mm-mcmc. */
  command: string[];
  sbatch: string[];
  mergeSbatch: string[];
}

/** By file name. */
export function slurmScripts({ folder, shards, command, sbatch, mergeSbatch }: ScriptPlan): Map<string, string> {
  const script = (options: string[], lines: string[]): string =>
    ["#!/bin/bash", ...options.map(directive), "set -euo pipefail", `cd ${shellWord(folder)}`, ...lines, ""].join("\n");
  const common = ["--requeue", "--open-mode=append"];
  const program = `exec ${command.map(shellWord).join(" ")}`;
  const array = script(
    ["--job-name=mm-mcmc", `--array=0-${shards - 1}`, "--output=shard-%a.log", ...common, ...sbatch],
    [
      "# Each shard's run.json holds the model, the options and the seed. A task that is requeued goes on where it was.",
      `${program} resume "shard-$SLURM_ARRAY_TASK_ID"`,
    ],
  );
  const shared = sbatch.filter((option) => !GPU_OPTION.test(option) && !/^(--array|-a)/.test(option));
  const merge = script(
    [
      "--job-name=mm-mcmc-merge",
      "--output=merge.log",
      "--kill-on-invalid-dep=yes",
      ...common,
      ...shared,
      ...mergeSbatch,
    ],
    [`${program} merge shard-{0..${shards - 1}} --out ${MERGED_FOLDER}`],
  );
  const submit = script(
    [],
    [
      "# Run this again after a failure or a time limit: no shard repeats what it has done.",
      `array=$(sbatch --parsable ${SCRIPTS.array})`,
      'echo "array job ${array%%;*}"',
      `merge=$(sbatch --parsable --dependency="afterok:\${array%%;*}" ${SCRIPTS.merge})`,
      'echo "merge job ${merge%%;*}"',
    ],
  );
  return new Map([
    [SCRIPTS.array, array],
    [SCRIPTS.merge, merge],
    [SCRIPTS.submit, submit],
  ]);
}

function shellWord(text: string): string {
  return /^[\w/.-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** sbatch reads these lines itself, with quotes and backslashes but no expansion. */
function directive(option: string): string {
  const [, name, value] = /^(--[a-z][a-z-]*(?:=|$)|-[a-zA-Z])(\P{Cc}*)$/u.exec(option) ?? [];
  if (!name) {
    const remedy = "Write it as --name=value, on one line.";
    throw new InputError(`${JSON.stringify(option)} is not an option of sbatch. ${remedy}`, { key: "sbatch" });
  }
  return `#SBATCH ${name}${/^[\w%:,./@+-]*$/.test(value) ? value : `"${value.replace(/["\\]/g, "\\$&")}"`}`;
}
