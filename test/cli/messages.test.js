// What reaches the terminal.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { run } from "../../src/node/index.js";
import { cli, scratchFolder } from "../support/cli.js";

const TINY = { backend: "cpu", chains: 4, steps: 2, warmup: 0, seed: 1, proposal: "independent" };
const WELL = { slow: { x: {} }, potential: "x^2", freeEnergy: "x^2" };

test.each([
  [{ energyUnit: "kJ/mol" }, {}, 1, /120 K/],
  [{ energyUnit: "kcal/mol" }, {}, 1, /503 K/],
  [{}, {}, 1],
  [{ energyUnit: "kJ/mol", beta: 1 }, {}, 1],
  [{ energyUnit: "kJ/mol", temperature: 300 }, {}, 0.400908],
  [{ energyUnit: "kcal/mol", temperature: 300 }, { temperature: 600 }, 0.838699],
  [{ energyUnit: "kJ/mol", temperature: 300 }, { set: { beta: 2 } }, 2],
])("a model with %j and the options %j has a beta of %d", async (keys, options, beta, message) => {
  const { model, warnings } = await run({ ...WELL, ...keys }, { ...TINY, ...options });
  expect(model.beta).toBeCloseTo(beta, 5);
  const messages = warnings.filter(({ code }) => code === "no-temperature").map((warning) => warning.message);
  expect(messages).toEqual(message ? [expect.stringMatching(message)] : []);
});

test.each([
  [{ temperature: 300 }, /no unit of energy/],
  [{ temperature: 300, beta: 1, energyUnit: "kJ/mol" }, /not both/],
  [{ temperature: -1, energyUnit: "kJ/mol" }, /positive number of kelvin/],
])("a model with %j is refused", (keys, message) => expect(run({ ...WELL, ...keys }, TINY)).rejects.toThrow(message));

test("not-mixed recommends no proposal that is in use", async () => {
  const model = { slow: { x: {} }, potential: "30 * (x^2 - 1)^2", freeEnergy: "x^2 / 200" };
  const adviceWith = async (options) =>
    (await run(model, { ...TINY, chains: 64, steps: 30, ...options })).warnings.find(({ code }) => code === "not-mixed")
      .message;
  expect(await adviceWith({})).toMatch(/more steps, or have the free energy learnt\.$/);
  expect(await adviceWith({ proposal: "brownian", dt: 1e-4 })).toMatch(/"independent"/);
});

test("a lack of memory is named, with a remedy", async () => {
  const construct = (Type, args) => {
    if (args[0] >= 1e6) throw new RangeError("Array buffer allocation failed");
    return new Type(...args);
  };
  vi.stubGlobal("Float64Array", new Proxy(Float64Array, { construct }));
  const running = run(WELL, { ...TINY, chains: 1e6 }).finally(() => vi.unstubAllGlobals());
  await expect(running).rejects.toThrow(/ran out of memory. Use fewer chains/);
});

test("no name steers the terminal, and Dawn does not open a run", async () => {
  const name = "a\u001b[31m\u009b\u202Eb";
  const file = join(scratchFolder(), "model.json");
  writeFileSync(file, JSON.stringify({ ...WELL, name: `${name}\nwarning: forged` }));
  const words = ["run", file, "--chains", "4", "--steps", "2", "--proposal", "independent"];
  const [text, json, refusal] = [
    await cli([...words, "--backend", "webgpu"]),
    await cli([...words, "--backend", "cpu", "--json"]),
    await cli([...words, "--warmup", name]),
  ];
  for (const { stdout, stderr } of [text, json, refusal]) {
    expect(stdout + stderr).not.toMatch(/(?!\n)[\p{Cc}\u202E]|^warning: forged|maxDynamic/mu);
  }
  expect([text.status, refusal.status]).toEqual([0, 2]);
  expect(JSON.parse(json.stdout).model.name).toBe(`${name} warning: forged`);
});
