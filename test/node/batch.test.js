import { csvParse } from "d3-dsv";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { batch, mergeBatches, run } from "../../src/node/index.js";
import { CLI, cli, scratchFolder } from "../support/cli.js";
import { readResult } from "../support/stored-runs.js";

const TINY = { chains: 4, steps: 10, warmup: 0, seed: "batch", backend: "cpu" };
const FLAGS = Object.entries(TINY).flatMap(([name, value]) => [`--${name}`, String(value)]);
const LIST = { name: "in.smi", content: "O water\nC(C ../=broken\nN ammonia\n" };
const tableIn = (folder) => csvParse(readFileSync(join(folder, "summary.csv"), "utf8"));
const energiesOf = (rows) => rows.map((row) => [row.name, row.energy_kj_mol]);

function listIn(root) {
  writeFileSync(join(root, LIST.name), LIST.content);
  return join(root, LIST.name);
}

test("one bad molecule fails alone, names stay text, and a row is that molecule's own run", async () => {
  const out = scratchFolder();
  const content = 'name,smiles\n"=1+1, ""../../x""",O\nsalt,[Na+].[Cl-]\n,N\nblank,\n';
  await batch({ name: "in.csv", content }, { ...TINY, out });
  const rows = tableIn(out);
  expect(rows.map(({ name, status, folder }) => [name, status === "failed", folder])).toEqual([
    [`'=1+1, "../../x"`, false, "1-1-1-x"],
    ["salt", true, "2-salt"],
    ["N", false, "3-N"],
    ["blank", true, "4-blank"],
  ]);
  expect(rows[1].message).toMatch(/^in.csv:3: /);
  const alone = await run("N", TINY);
  expect(Number(rows[2].energy_kj_mol)).toBe(alone.observables.energy.mean);
  expect(rows[2].status).toBe(alone.warnings.length > 0 ? "warned" : "done");
  expect(Number(rows[2].top_population)).toBe(alone.conformers?.[0].population ?? 0);
});

test("a killed batch goes on where it stopped, and shards give the same table", async () => {
  const root = scratchFolder();
  const [list, out, a, b] = [listIn(root), ...["out", "a", "b"].map((name) => join(root, name))];
  const words = ["batch", list, ...FLAGS, "--out", out];
  const child = spawn(process.execPath, [CLI, ...words]);
  child.stderr.on("data", (text) => String(text).includes("[1/3]") && child.kill("SIGKILL"));
  await once(child, "exit");
  expect(tableIn(out).length).toBeLessThan(3);
  const writtenAt = () => statSync(join(out, "1-water", "result.json")).mtimeMs;
  const before = writtenAt();

  const { status, stdout, stderr } = await cli([...words, "--strict"]);
  expect([status, stdout]).toEqual([3, expect.stringMatching(/^3 molecules, seed batch: .* 1 failed/)]);
  expect(stderr).toMatch(/\[2\/2\] ammonia/);
  expect(writtenAt()).toBe(before);

  await batch(LIST, { ...TINY, out: a, shard: { index: 0, count: 2 } });
  await expect(mergeBatches([a])).rejects.toThrow(/missing: 1 of the molecules/);
  await batch(LIST, { ...TINY, out: b, shard: { index: 1, count: 2 } });
  await expect(mergeBatches([a], { out: b })).rejects.toThrow(/holds another batch/);
  await mergeBatches([a, b], { out: root });
  expect(energiesOf(tableIn(root))).toEqual(energiesOf(tableIn(out)));
  expect(readResult(join(root, tableIn(root)[2].folder)).model.name).toBe("ammonia");
});

test("an abort keeps the molecule's checkpoint, and another batch does not take over the folder", async () => {
  const out = scratchFolder();
  const [stop, options] = [new AbortController(), { ...TINY, seed: undefined, out }];
  const onProgress = ({ name, phase }) => name === "ammonia" && phase === "sampling" && stop.abort();
  await expect(batch(LIST, { ...options, signal: stop.signal, onProgress })).rejects.toThrow(/abort/);
  expect(tableIn(out)).toHaveLength(2);
  expect(existsSync(join(out, "3-ammonia", "checkpoint.bin"))).toBe(true);

  const other = { name: "in.smi", content: "C(C" };
  await expect(batch(LIST, { ...options, temperature: 310 })).rejects.toThrow(/another value of "temperature"/);
  await expect(batch(other, options)).rejects.toThrow(/other molecules/);
  const { rows, seed } = await batch(undefined, { out });
  expect(rows).toHaveLength(3);
  expect(readResult(join(out, "3-ammonia"))).toMatchObject({ seed, steps: TINY.steps });

  writeFileSync(join(out, "1-water", "mine.txt"), "");
  await batch(other, { ...options, overwrite: true });
  expect(readdirSync(out).sort()).toEqual(["1-C-C", "1-water", "batch.json", "summary.csv"]);
  expect(readdirSync(join(out, "1-water"))).toEqual(["mine.txt"]);
});

test("slurm splits a file by molecule, into one folder", async () => {
  const root = scratchFolder();
  const out = join(root, "job");
  expect((await cli(["slurm", listIn(root), ...FLAGS, "--shards", "2", "--out", out])).status).toBe(0);
  const job = (name, task) =>
    execFileSync("bash", [join(out, name)], { env: { ...process.env, SLURM_ARRAY_TASK_ID: task }, stdio: "pipe" });
  job("array.sbatch", "1");
  expect(() => job("merge.sbatch")).toThrow(/missing: 2 of the molecules/);
  job("array.sbatch", "0");
  job("merge.sbatch");
  expect(tableIn(out).map(({ name }) => name)).toEqual(["water", "../=broken", "ammonia"]);
});
