// The text of the scripts that run shards under Slurm. Whatever a user wrote is quoted.
import { InputError } from "../../base/errors.js";
import { asksForGpu, directive, parseSbatchOption, type SbatchOption, withoutGpu } from "./sbatch-options.js";

export const SCRIPTS = { array: "array.sbatch", merge: "merge.sbatch", submit: "submit.sh" };

/** Slurm's default MaxArraySize of 1001 allows no index above 1000. */
const TASKS_PER_ARRAY = 1000;

export interface ScriptPlan {
  /** An absolute path. */
  folder: string;
  shards: number;
  /** The words that start mm-mcmc, and as shell text what follows them: for the task `$shard`, and for the merge. */
  command: string[];
  task: string;
  merge: string;
  sbatch: string[];
  mergeSbatch: string[];
  /** Whether a task is to use a GPU that it gets. */
  mayUseGpu: boolean;
}

const COMMON = ["--requeue", "--open-mode=append"];

const OWN_GPU = [
  "# Vulkan ignores these variables, so the GPU that Slurm gave is named. Without it the task fails.",
  "gpu=${CUDA_VISIBLE_DEVICES:-${ROCR_VISIBLE_DEVICES:-${GPU_DEVICE_ORDINAL:-0}}}",
  "gpu=${gpu%%,*}",
  "[[ $gpu =~ ^[0-9]+$ ]] || gpu=0",
];

/** By file name. */
export function slurmScripts(plan: ScriptPlan): Map<string, string> {
  const { folder, shards, command } = plan;
  const [given, mergeOnly] = [plan.sbatch, plan.mergeSbatch].map((options) => options.map(parseSbatchOption));
  const isArray = ({ name }: SbatchOption): boolean => name === "--array" || name === "-a";
  if (shards > TASKS_PER_ARRAY && given.some(isArray)) {
    throw new InputError(`over ${TASKS_PER_ARRAY} shards make several arrays. Leave --array out.`, { key: "sbatch" });
  }
  const script = (own: string[], users: SbatchOption[], lines: string[]): string => {
    const directives = [...own.map(parseSbatchOption), ...users].map(directive);
    return ["#!/bin/bash", ...directives, "set -euo pipefail", `cd ${shellWord(folder)}`, ...lines, ""].join("\n");
  };
  const program = `exec ${command.map(shellWord).join(" ")}`;
  const hasGpu = plan.mayUseGpu && given.some(asksForGpu);

  const scripts = new Map<string, string>();
  for (let block = 0, first = 0; first < shards; block++, first += TASKS_PER_ARRAY) {
    const log = logOf(folder, block === 0 ? "shard-%a.log" : `shard-${block}%3a.log`, '"shard-$shard.log"');
    const last = Math.min(shards - first, TASKS_PER_ARRAY) - 1;
    const text = script(["--job-name=mm-mcmc", `--array=0-${last}`, log.option, ...COMMON], given, [
      `shard=$((${first} + SLURM_ARRAY_TASK_ID))`,
      ...log.lines,
      ...(hasGpu ? OWN_GPU : []),
      "# The folder holds the input, the options and the seed. A task that is requeued goes on where it was.",
      `${program} ${plan.task}${hasGpu ? ' --gpu "$gpu"' : ""}`,
    ]);
    scripts.set(block === 0 ? SCRIPTS.array : `array-${block}.sbatch`, text);
  }

  const submission = [
    "# Run this again after a failure or a time limit: no shard repeats what it has done.",
    "after=afterok",
    `for script in ${[...scripts.keys()].join(" ")}; do`,
    '  array=$(sbatch --parsable "$script")',
    '  echo "array job ${array%%;*}"',
    "  after+=:${array%%;*}",
    "done",
    `merge=$(sbatch --parsable --dependency="$after" ${SCRIPTS.merge})`,
    'echo "merge job ${merge%%;*}"',
  ];
  const log = logOf(folder, "merge.log", "merge.log");
  const own = ["--job-name=mm-mcmc-merge", log.option, "--kill-on-invalid-dep=yes", ...COMMON];
  const shared = given.filter((option) => !isArray(option)).flatMap(withoutGpu);
  return scripts
    .set(SCRIPTS.merge, script(own, [...shared, ...mergeOnly], [...log.lines, `${program} ${plan.merge}`]))
    .set(SCRIPTS.submit, script([], [], submission));
}

/**
 * Slurm puts the folder before a log's name, and takes the whole for a pattern. There %% is a %, but nothing stands
 * for a backslash. With one of those the script opens its log itself, which loses only Slurm's own messages.
 */
function logOf(folder: string, pattern: string, shellName: string): { option: string; lines: string[] } {
  const isPlain = !/[%\\]/.test(folder);
  if (isPlain) return { option: `--output=${pattern}`, lines: [] };
  if (/\\|\p{Cc}| -/u.test(folder)) return { option: "--output=/dev/null", lines: [`exec >>${shellName} 2>&1`] };
  return { option: `--output=${folder.replaceAll("%", "%%")}/${pattern}`, lines: [] };
}

function shellWord(text: string): string {
  return /^[\w/.-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
