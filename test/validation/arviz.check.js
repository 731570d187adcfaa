// Runs the docs' ArviZ example as it stands. It needs a `python3` with ArviZ on the PATH, as conda-forge has it.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, scratchFolder } from "../support/cli.js";
import { blocksOf } from "../support/examples.js";

const PAGE = "docs/formats.md";
const lacksArviz = spawnSync("python3", ["-c", "import arviz"]).status !== 0;
const REPORT = `
import json
summary = az.summary(data, round_to="none").to_dict("index")
print(json.dumps({"sizes": dict(data.posterior.sizes), "summary": summary}))`;

test.skipIf(lacksArviz)("ArviZ reads the draws, and finds the result's means and errors in them", async () => {
  const cwd = scratchFolder();
  const [command] = blocksOf(PAGE, "sh")[0].code.match(/(?<=mm-mcmc ).*/);
  const { status, stderr } = await cli(`${command} --seed 1 --backend cpu`, { cwd });
  expect(status, stderr).toBe(0);
  const { observables, chains, steps } = JSON.parse(readFileSync(join(cwd, "results/result.json"), "utf8"));

  const program = blocksOf(PAGE, "python")[0].code + REPORT;
  const printed = execFileSync("python3", ["-c", program], { cwd, encoding: "utf8" });
  const { sizes, summary } = JSON.parse(printed.trim().split("\n").at(-1));
  expect(sizes).toEqual({ chain: chains, draw: steps });
  expect(Object.keys(summary)).toEqual(Object.keys(observables));
  // An error bar from n chains is itself uncertain by 1 / √(2 (n − 1)).
  const tolerance = 4 / Math.sqrt(2 * (chains - 1));
  for (const [name, { mean, standardError }] of Object.entries(observables)) {
    expect(summary[name].mean, name).toBeCloseTo(mean, 9);
    expect(Math.abs(Math.log(summary[name].mcse_mean / standardError)), name).toBeLessThan(tolerance);
  }
});
