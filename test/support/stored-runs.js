// Reads what a stored run wrote, by the description in docs/formats.md and with none of the library's readers.
import { spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { expect, onTestFinished } from "vitest";
import { CLI } from "./cli.js";

/** Each array's shape and values, by name. */
export function readNpz(path) {
  const entries = Object.entries(unzipSync(readFileSync(path))).map(([name, bytes]) => {
    const start = 10 + bytes[8] + 256 * bytes[9];
    const shape = /\((.*),\)/.exec(new TextDecoder().decode(bytes.subarray(10, start)))[1];
    const values = [...new Float64Array(Uint8Array.from(bytes.subarray(start)).buffer)];
    return [name.replace(/\.npy$/, ""), { shape: shape.split(",").map(Number), values }];
  });
  return Object.fromEntries(entries);
}

export function checkpointHeader(bytes) {
  return JSON.parse(bytes.subarray(16, 16 + bytes.readUInt32LE(12)));
}

export const readResult = (folder) => JSON.parse(readFileSync(join(folder, "result.json"), "utf8"));

/** Every file's bytes, by name. */
export const contentsOf = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "latin1")]));

/** All of a result that does not depend on how the run was cut. */
export function figuresOf({
  steps,
  warmup,
  chains,
  proposal,
  acceptance,
  observables,
  profiles,
  conformers,
  landscape,
}) {
  return { steps, warmup, chains, proposal, acceptance, observables, profiles, conformers, landscape };
}

/** To the last bit: the result, every chain's statistics, every draw and every conformation. */
export function expectSameRun(folder, reference) {
  expect(figuresOf(readResult(folder))).toEqual(figuresOf(readResult(reference)));
  expect(readResult(folder).draws).toEqual(readResult(reference).draws);
  const [files, expected] = [contentsOf(folder), contentsOf(reference)];
  const differing = ["chains.csv", "chains.npz", "draws.npz", "conformations.pdb"].filter(
    (name) => files[name] !== expected[name],
  );
  expect(differing).toEqual([]);
}

/** Starts the command line. `ended` gives its status and output. */
export function startCli(args) {
  const child = spawn(process.execPath, [CLI, ...args]);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (text) => (output[name] += text));
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = new Promise((done) => child.on("close", (code, signal) => done({ status: code ?? signal, ...output })));
  return { child, ended };
}

/** Options that abort a run at its first pause at or after a step. */
export function stoppingAt(step) {
  const controller = new AbortController();
  return {
    signal: controller.signal,
    onProgress: ({ phase, steps }) => phase === "sampling" && steps >= step && controller.abort(),
  };
}
