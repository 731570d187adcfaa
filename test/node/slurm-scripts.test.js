// The scripts run under bash, with stand-ins for mm-mcmc and sbatch. scripts/test-slurm.js tries a real Slurm.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { slurmScripts } from "../../src/node/folder/slurm-scripts.js";
import { scratchFolder } from "../support/cli.js";

const PLAN = {
  shards: 2,
  command: ["echo"],
  task: '"$shard"',
  merge: "merge",
  sbatch: [],
  mergeSbatch: [],
  mayUseGpu: true,
};
const scriptsOf = (plan) => slurmScripts({ folder: "/", ...PLAN, ...plan });
const directivesOf = (text) => text.match(/(?<=^#SBATCH ).*/gm);
const bash = (text, env) =>
  execFileSync("bash", ["--norc", "-c", text], { env: { PATH: process.env.PATH, ...env }, encoding: "utf8" }).trim();

test("1,500 shards make two arrays within MaxArraySize, and the merge waits for both", () => {
  const folder = scratchFolder();
  const scripts = scriptsOf({ folder, shards: 1500 });
  expect(directivesOf(scripts.get("array.sbatch"))).toContain("--array=0-999");
  expect(directivesOf(scripts.get("array-1.sbatch"))).toEqual(
    expect.arrayContaining(["--array=0-499", "--output=shard-1%3a.log"]),
  );
  expect(bash(scripts.get("array-1.sbatch"), { SLURM_ARRAY_TASK_ID: "499" })).toBe("1499");

  writeFileSync(join(folder, "sbatch"), '#!/bin/bash\necho "$*" >> calls; echo "$(wc -l < calls);cluster"', {
    mode: 0o755,
  });
  bash(scripts.get("submit.sh"), { PATH: `${folder}:${process.env.PATH}` });
  expect(readFileSync(join(folder, "calls"), "utf8").trim().split("\n")).toEqual([
    "--parsable array.sbatch",
    "--parsable array-1.sbatch",
    "--parsable --dependency=afterok:1:2 merge.sbatch",
  ]);
});

test.each([
  ["-p gpu", "-p gpu"],
  ["-pgpu", "-p gpu"],
  ["--partition gpu", "--partition=gpu"],
  ["--exclusive", "--exclusive"],
  ["-J 'my -run'", '-J "my -run"'],
  ["--constraint=a100|h100", '--constraint="a100|h100"'],
])("the option %s is written as %s", (option, written) => {
  expect(directivesOf(scriptsOf({ sbatch: [option] }).get("array.sbatch")).at(-1)).toBe(written);
});

test.each(["-p gpu -A chem", "--mem=8G --time=5", "--exclusive -p gpu"])(
  "%s is refused as several options",
  (option) => {
    expect(() => scriptsOf({ sbatch: [option] })).toThrow(/several options/);
  },
);

test.each([
  ["--gpus=a100:1", []],
  ["-G 1", []],
  ["--gres=gpu:1", []],
  ["--gpus-per-task 1", []],
  ["--tres-per-task=gres/gpu:1", []],
  ["--tres-per-task=cpu=4,gres/gpu=1", ["--tres-per-task=cpu=4"]],
])("with %s a task names its GPU, and the merge job asks for none", (option, left) => {
  const scripts = scriptsOf({ sbatch: [option] });
  expect(directivesOf(scripts.get("merge.sbatch"))).toEqual([
    ...directivesOf(scriptsOf().get("merge.sbatch")),
    ...left,
  ]);
  const taskWith = (env) => bash(scripts.get("array.sbatch"), { SLURM_ARRAY_TASK_ID: "1", ...env });
  expect(taskWith({ CUDA_VISIBLE_DEVICES: "3,2" })).toBe("1 --gpu 3");
  expect(taskWith({ ROCR_VISIBLE_DEVICES: "2" })).toBe("1 --gpu 2");
  expect(taskWith({ CUDA_VISIBLE_DEVICES: "GPU-1a2b" })).toBe("1 --gpu 0");
  expect(taskWith({})).toBe("1 --gpu 0");
});

test.each([{ sbatch: ["--gpus=0"] }, { sbatch: ["--gres=scratch:1"] }, { sbatch: ["--gpus=1"], mayUseGpu: false }])(
  "with %j a task is promised no GPU",
  (plan) => expect(bash(scriptsOf(plan).get("array.sbatch"), { SLURM_ARRAY_TASK_ID: "1" })).toBe("1"),
);

test("a folder's % is no pattern, and with a backslash the task opens its own log", () => {
  const scripts = scriptsOf({ folder: "/runs/50%jobs" });
  expect(directivesOf(scripts.get("array.sbatch"))).toContain("--output=/runs/50%%jobs/shard-%a.log");
  expect(directivesOf(scripts.get("merge.sbatch"))).toContain("--output=/runs/50%%jobs/merge.log");

  const folder = join(scratchFolder(), "a\\b");
  mkdirSync(folder);
  bash(scriptsOf({ folder }).get("array.sbatch"), { SLURM_ARRAY_TASK_ID: "1" });
  expect(readFileSync(join(folder, "shard-1.log"), "utf8")).toBe("1\n");
});
