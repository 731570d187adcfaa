// However a run is cut, it ends as an unbroken one does.
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, watch, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import seedrandom from "seedrandom";
import { expect, onTestFinished, test, vi } from "vitest";
import { dawnAdapters } from "../../src/platform/dawn.js";
import { platform } from "../../src/platform/node.js";
import { createSampler, loadModel, resumeFolder, run, runInFolder } from "../../src/node/index.js";
import { cli, scratchFolder } from "../support/cli.js";
import * as stored from "../support/stored-runs.js";

const { checkpointHeader, expectSameRun, figuresOf, readNpz, readResult, startCli, stoppingAt } = stored;
const SMALL = { chains: 48, seed: "long", warmup: 50, proposal: "langevin", dt: 0.01, backend: "cpu" };
const ON_GPU = { ...SMALL, backend: "webgpu", schedule: "fused" };
const flagsOf = (options) => Object.entries(options).flatMap(([name, value]) => [`--${name}`, String(value)]);
const folders = (...names) => ((root) => names.map((name) => join(root, name)))(scratchFolder());
const waitFor = (check) => vi.waitUntil(check, { timeout: 120_000, interval: 5 });
const stepsIn = (folder) => checkpointHeader(readFileSync(join(folder, "checkpoint.bin"))).ledger.sampled;

test("twenty SIGKILLs at random moments change no count, mean or draw", async () => {
  const [killed, unbroken] = [scratchFolder(), scratchFolder()];
  const options = { ...ON_GPU, thin: 37 };
  const random = seedrandom("kills");
  for (let kill = 0; kill < 20; kill++) {
    const command =
      kill === 0 ? ["run", "three-atom", ...flagsOf({ ...options, steps: 1e7, out: killed })] : ["resume", killed];
    const { child, ended } = startCli([...command, "--checkpoint-every", "0"]);
    // Counting the folder's changes puts the kills among the writes, on a fast machine or a slow one.
    let changesLeft = kill < 3 ? 0 : Math.floor(14 * random());
    const delay = kill % 2 ? 30 * random() : 0;
    const watcher = watch(killed, async (event, name) => {
      if (event !== "rename" || !existsSync(join(killed, "run.json")) || (kill > 2 && name === "run.lock")) return;
      if (changesLeft-- !== 0) return;
      if (delay) await sleep(delay);
      child.kill("SIGKILL");
    });
    expect((await ended.finally(() => watcher.close())).status).toBe("SIGKILL");
  }
  const reached = stepsIn(
    existsSync(join(killed, "checkpoint.bin")) ? killed : (await resumeFolder(killed, stoppingAt(0)), killed),
  );
  expect(reached).toBeGreaterThan(2000);
  // A round length is split in two where a run that was planned to be longer kept its sums.
  const steps = 10 ** Math.ceil(Math.log10(reached + 1));
  await resumeFolder(killed, { steps });
  await runInFolder("three-atom", { ...options, steps, out: unbroken });
  expectSameRun(killed, unbroken);
  expect(readNpz(join(killed, "draws.npz")).theta.shape).toEqual([48, Math.floor(steps / 37)]);
  expect(readdirSync(killed).sort()).toEqual(readdirSync(unbroken).sort());
});

test("a destroyed device is replaced a bounded number of times, and no step is lost", async () => {
  const devices = [];
  async function* recording() {
    for await (const found of dawnAdapters()) {
      const { info, features } = found.adapter;
      const requestDevice = async (request) => devices[devices.push(await found.adapter.requestDevice(request)) - 1];
      yield { release: found.release, adapter: { info, features, requestDevice } };
    }
  }
  const spy = vi.spyOn(platform, "adapters").mockImplementation(recording);
  onTestFinished(() => spy.mockRestore());
  const destroying = (times) => ({
    onProgress({ phase }) {
      const device = devices.at(-1);
      if (phase !== "sampling" || times-- <= 0) return;
      // Once between two jobs, and once during one.
      if (times % 2) device.destroy();
      else setImmediate(() => device.destroy());
    },
  });
  const [unbroken, twice, always] = folders("unbroken", "twice", "always");
  const options = { ...ON_GPU, steps: 30_000, checkpointEvery: 0 };
  await runInFolder("three-atom", { ...options, out: unbroken });

  const { notes } = await runInFolder("three-atom", { ...options, ...destroying(2), out: twice });
  expect(notes.join()).toMatch(/lost and replaced 2 time/);
  expectSameRun(twice, unbroken);

  await expect(runInFolder("three-atom", { ...options, ...destroying(100), out: always })).rejects.toThrow(/6 losses/);
  await resumeFolder(always);
  expectSameRun(always, unbroken);
});

test.each(["SIGINT", "SIGTERM"])("%s stores and prints the result so far, even if it comes twice", async (signal) => {
  const out = scratchFolder();
  const flags = flagsOf({ ...SMALL, steps: 1e9, "checkpoint-every": 0, out });
  const { child, ended } = startCli(["run", "three-atom", "--json", ...flags]);
  await waitFor(() => existsSync(join(out, "checkpoint.previous.bin")));
  child.kill(signal);
  child.kill("SIGTERM");
  const { status, stdout } = await ended;
  expect(status).toBe(130);
  expect(JSON.parse(stdout)).toEqual(readResult(out));
  expect(readResult(out)).toMatchObject({ steps: stepsIn(out), warmup: 50 });
  expect(readResult(out).warnings[0].code).toBe("interrupted");
});

test("an interrupt without --out prints the result so far", async () => {
  // A terminal gets a progress bar, which tells when sampling has begun.
  const preload = `data:text/javascript,process.stderr.isTTY = true;
    const write = process.stderr.write.bind(process.stderr);
    let sent;
    process.stderr.write = (text) => (/sampling/.test(text) && (sent ??= process.kill(process.pid, "SIGINT")), write(text));`;
  const env = { ...process.env, NODE_OPTIONS: `--import ${encodeURI(preload).replaceAll("?", "%3F")}` };
  const { status, stdout } = await cli(["run", "three-atom", "--json", ...flagsOf({ ...SMALL, steps: 1e9 })], { env });
  expect(status).toBe(130);
  expect(JSON.parse(stdout).steps).toBeGreaterThan(0);
  expect(JSON.parse(stdout).warnings[0].code).toBe("interrupted");
});

test("resume goes to the run's own goal from any state of its folder, without the model file", async () => {
  const [file, unbroken, out] = folders("model.yaml", "unbroken", "out");
  writeFileSync(file, "slow: { x: { min: -.inf, max: .inf } }\npotential: x^2 / 2\n");
  const model = await loadModel(file);
  rmSync(file);
  const options = { chains: 16, seed: 1, steps: 5000, backend: "cpu" };
  await runInFolder(model, { ...options, out: unbroken });

  const killedWhileLearning = runInFolder(model, {
    ...options,
    out,
    onProgress: () => Promise.reject(new Error("killed")),
  });
  await expect(killedWhileLearning).rejects.toThrow("killed");
  expect(readdirSync(out)).toEqual(["run.json"]);
  expect((await resumeFolder(out, stoppingAt(1000))).steps).toBeLessThan(5000);
  renameSync(join(out, "checkpoint.bin"), join(out, "checkpoint.previous.bin"));
  expect((await resumeFolder(out, stoppingAt(3000))).steps).toBeLessThan(5000);
  // The log of draws is now ahead of the checkpoint.
  rmSync(join(out, "checkpoint.bin"));
  const { status, stdout } = await cli(["resume", out, "--json"]);
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toEqual(readResult(out));
  expectSameRun(out, unbroken);
});

test("an extended run equals one that was started at that length, and its draws stay bounded", async () => {
  const [extended, direct] = folders("extended", "direct");
  const options = { ...SMALL, draws: 40, drawChains: 3 };
  const short = await runInFolder("three-atom", { ...options, steps: 300, out: extended });
  expect(short.draws).toEqual({ chains: 3, count: 37, every: 8 });
  expect((await resumeFolder(extended, { steps: 4500 })).draws).toEqual({ chains: 3, count: 35, every: 128 });
  await runInFolder("three-atom", { ...options, steps: 4500, out: direct });
  expectSameRun(extended, direct);
  await expect(resumeFolder(extended, { steps: 4000 })).rejects.toThrow(/total, and the run has made 4500/);
});

test("a run towards an error stops at the same step after an interruption, with bounded draws", async () => {
  const [broken, unbroken] = folders("broken", "unbroken");
  const options = { ...SMALL, until: { theta: 0.012 }, draws: 40 };
  const whole = await runInFolder("three-atom", { ...options, out: unbroken });
  expect(whole.observables.theta.standardError).toBeLessThanOrEqual(0.012);
  expect(whole.draws.count).toBeLessThanOrEqual(40);
  expect((await runInFolder("three-atom", { ...options, ...stoppingAt(200), out: broken })).steps).toBeLessThan(
    whole.steps,
  );
  await resumeFolder(broken);
  expectSameRun(broken, unbroken);
});

test("a budget of time that is spent stays spent", async () => {
  const out = scratchFolder();
  const first = await runInFolder("three-atom", { ...SMALL, warmup: 0, time: 0.3, until: { theta: 1e-9 }, out });
  const again = await resumeFolder(out);
  expect(again.steps).toBe(first.steps);
  expect(again.warnings.map(({ code }) => code)).toContain("target-not-reached");
  expect((await resumeFolder(out, { steps: first.steps + 10 })).steps).toBe(first.steps + 10);
});

test("a run goes on from one backend to the other, and back", async () => {
  const out = scratchFolder();
  const options = { chains: 200, seed: 2, proposal: "independent", schedule: "fused" };
  await runInFolder("three-atom", { ...options, backend: "cpu", steps: 100, out });
  expect((await resumeFolder(out, { steps: 200, backend: "webgpu" })).device.backend).toBe("webgpu");
  const { observables, device } = await resumeFolder(out, { steps: 300, backend: "cpu" });
  const { theta } = (await run("three-atom", { ...options, backend: "cpu", steps: 300 })).observables;
  expect(device.backend).toBe("cpu");
  // The random numbers are the same, so only a rare decision that rounding tips can differ.
  expect(Math.abs(observables.theta.mean - theta.mean)).toBeLessThan(theta.standardError / 4);
});

test("steps past 2³² use new random numbers, the same on both backends", async () => {
  const meansAfter = async (warmed, backend) => {
    const sampler = await createSampler("three-atom", {
      ...ON_GPU,
      backend,
      proposal: "independent",
      dt: undefined,
      warmup: 0,
    });
    sampler.state().ledger.warmed = warmed;
    await sampler.advance({ steps: 600 });
    sampler.dispose();
    return figuresOf(sampler.result()).observables.theta;
  };
  // The first crosses 2³² on its way.
  const [cpu, gpu] = [await meansAfter(2 ** 32 - 500, "cpu"), await meansAfter(2 ** 32 - 500, "webgpu")];
  expect(Math.abs(cpu.mean - gpu.mean)).toBeLessThan(cpu.standardError / 4);
  expect((await meansAfter(2 ** 32, "webgpu")).mean).not.toBe((await meansAfter(0, "webgpu")).mean);
});
