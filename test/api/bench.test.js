import { describe, expect, test } from "vitest";
import { benchmark, formatBenchmark, openDevice } from "../../src/node/index.js";
import { cli } from "../support/cli.js";

const BRIEF = { models: ["three-atom"], chains: [64], time: 0.02 };

describe("benchmark", () => {
  test("covers every model, size and schedule", async () => {
    const progress = [];
    const { device, cases } = await benchmark({
      ...{ ...BRIEF, models: ["three-atom", "butane"], chains: [64, 200], adapter: "llvmpipe" },
      onProgress: ({ done, total }) => progress.push(done / total),
    });
    expect(device.name).toBe("llvmpipe");
    expect(cases.map(({ model, chains, schedule }) => `${model} ${chains} ${schedule}`)).toEqual(
      ["three-atom 64", "three-atom 200", "butane 64", "butane 200"].flatMap((x) => [`${x} staged`, `${x} fused`]),
    );
    expect(progress).toEqual(cases.map((_, done) => done / 8));
    for (const { stepsPerSecond } of cases) expect(stepsPerSecond).toBeGreaterThan(0);
  });

  test("times the staged passes with timestamp queries, and leaves the caller's device alive", async ({
    onTestFinished,
  }) => {
    const { device, dispose } = await openDevice({ adapter: "swiftshader" });
    onTestFinished(dispose);
    const report = await benchmark({ ...BRIEF, device });
    const [staged, fused] = report.cases;
    expect(Object.keys(staged.passSeconds).sort()).toEqual(["macro", "micro", "philox", "reconstruction", "tally"]);
    for (const seconds of Object.values(staged.passSeconds)) expect(seconds).toBeGreaterThan(0);
    expect(fused.passSeconds).toBeNull();
    expect(formatBenchmark(report)).toMatch(/reconstruction \(µs\)/);
    expect((await benchmark({ ...BRIEF, device, schedule: "fused" })).cases).toHaveLength(1);
  });

  test("learns what a model lacks, and measures it however short the time", async () => {
    const well = { slow: { x: { min: -3, max: 3 } }, fast: { y: { mean: 0, sd: 1 } }, potential: "x^2 + y^2 / 2" };
    const { cases } = await benchmark({ ...BRIEF, models: [well], backend: "cpu", time: 1e-12 });
    expect(cases).toMatchObject([{ schedule: null, passSeconds: null }]);
    expect(cases[0].stepsPerSecond).toBeGreaterThan(0);
  });

  test.each(["models", "chains"])("refuses an empty list of %s", async (key) => {
    await expect(benchmark({ ...BRIEF, [key]: [] })).rejects.toMatchObject({ name: "InputError", place: { key } });
  });
});

describe("mm-mcmc bench", () => {
  const command = "bench three-atom --chains 64,1e3 --time 0.02 --schedule fused";

  test("prints a Markdown table", async () => {
    const { status, stdout } = await cli(command);
    expect(status).toBe(0);
    const rows = stdout.match(/^\|.*\|$/gm).map((line) => line.match(/[^|\s][^|]*?(?=\s*\|)/g));
    expect(rows.map((row) => row.slice(0, 3))).toEqual([
      ["model", "chains", "schedule"],
      ["---", "--:", "---"],
      ["three-atom", "64", "fused"],
      ["three-atom", "1,000", "fused"],
    ]);
  });

  test("prints JSON alone", async () => {
    const { cases } = JSON.parse((await cli(`${command} --json`)).stdout);
    expect(cases.map(({ chains }) => chains)).toEqual([64, 1000]);
  });

  test.each([
    ["bench three-atm", /three-atom/],
    ["bench --chains 64,0", /chains/],
    ["bench --time 0", /time/],
    ["bench --schedule fuse", /fused/],
    ["bench --adapter nonesuch", /nonesuch/],
  ])("refuses %s", async (line, cause) => {
    const { status, stderr } = await cli(line);
    expect(status).toBe(2);
    expect(stderr).toMatch(cause);
  });
});
