import { readFileSync } from "node:fs";
import fc from "fast-check";
import { parse } from "yaml";
import { expect, test } from "vitest";
import { InputError, parseModel, run } from "../../src/node/index.js";

const TEXT = readFileSync("src/input/built-in/three-atom.yaml", "utf8");
const TINY = { backend: "cpu", seed: 1, chains: 4, steps: 5, warmup: 0, proposal: "brownian", dt: 0.01 };
const runText = async (content, options) => run(parseModel({ name: "m.yaml", content }), { ...TINY, ...options });

test.each([
  ["a byte-order mark and CRLF", Buffer.from(`\uFEFF${TEXT.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", Buffer.from(`\uFEFF${TEXT}`, "utf16le")],
  ["tabs and blank lines", TEXT.replaceAll("\n  ", "\n\n\t")],
  ["JSON", JSON.stringify(parse(TEXT), null, "\t")],
])("%s reads as the built-in does", async (_, content) => {
  expect((await runText(content)).observables).toEqual((await run("three-atom", TINY)).observables);
});

test("an empty section is none", async () => {
  expect(Object.keys((await runText(TEXT.replace("observables: { bond: r }", "observables:"))).observables)).toEqual([
    "theta",
  ]);
});

test.each([
  ["potential:", "potental:", /m.yaml:12:1: potental: unknown key. Did you mean "potential"/],
  ["mean: 1, sd", "mean: 1, sdd", /m.yaml:8:17: fast.a.sdd: unknown key. Did you mean "sd"/],
  ["(2 * epsilon)", "(2 * epsilom)", /m.yaml:12:1: potential: unknown name "epsilom". Did you mean "epsilon"/],
  ["let: { bend:", "let: { p: q, q: p + 1, bend:", /m.yaml:11:\d+: let.q: the definition is circular: p → q → p/],
  [
    "sd: sqrt(epsilon / beta), of",
    "sd: 0, of",
    /m.yaml:8:\d+: fast.a.sd: it is 0, and a standard deviation must be positive/,
  ],
  ["sd: sqrt(epsilon / beta), of", "sd: theta - 1, of", /fast.a.sd: it is -.* at theta = /],
  ["a: { mean: 1", "a: { mean: r", /fast.a.mean: it depends on "r"/],
  ["min: 0, max: pi", "min: pi, max: 0", /m.yaml:6:3: slow.theta: the range from 3.14\d+ to 0 is empty/],
  ["min: 0, max: pi", "min: 0, periodic: true", /needs both min and max/],
  ['"atan2(yc, xc)"', '"atan2(xc, yc)"', /m.yaml:6:\d+: slow.theta.of: it is not the inverse of the positions/],
  ['"atan2(yc, xc)"', "atan2(yc, xc)", /slow.theta: a comma ends the value/],
  ["xa: a, ", "", /2 positions for 3 variables/],
  ["xa: a, ", "xa: 1, ", /the Jacobian is zero/],
  ["freeEnergy: bend", "freeEnergy: bend + r", /freeEnergy: it depends on "r"/],
  ["epsilon: 1e-4", "epsilon: 1e-4, r: 1", /fast.r: the name is also defined under "parameters"/],
  ["epsilon: 1e-4", "epsilon: 1e-4, beta: 2", /"beta" already has a meaning/],
  ["beta: 1", "beta: [1]", /m.yaml:3:1: beta: expected a number or an expression/],
  ["beta: 1", "beta: 1\nbeta: 2", /m.yaml:4:1: this key appears twice/],
  ["beta: 1", "version: 2", /version: 2 is not a choice/],
  ["beta: 1", "beta: {", /m.yaml:\d+:\d+: this is not valid YAML/],
  ["beta: 1", `beta: ${"[".repeat(5000)}`, /m.yaml:3: the file is nested past the limit/],
  ["+ bend\n", "+ bend + log(-1)\n", /potential: a constant in it is infinite or undefined/],
  [TEXT, "", /m.yaml: the model is missing/],
  [TEXT, "slow: { z: {} }\npotential: z", /slow.z: .*does not confine/],
])("a fault is refused at its place (%#)", async (from, to, message) => {
  const failure = await runText(TEXT.replace(from, to)).catch((error) => error);
  expect(failure).toBeInstanceOf(InputError);
  expect(failure.message).toMatch(message);
});

test("MALA names the inverse map that it lacks", async () => {
  const text = TEXT.replace(", of: xa", "");
  expect((await runText(text)).steps).toBe(5);
  await expect(runText(text, { method: "mala", proposal: "auto" })).rejects.toThrow(/m.yaml:8:3: fast.a: .*Add "of"/);
});

test("a long chain of definitions resolves", async () => {
  const chain = Object.fromEntries(Array.from({ length: 1900 }, (_, i) => [`d${i}`, i < 1899 ? `d${i + 1} + 1` : "z"]));
  const { observables } = await run(
    { slow: { z: {} }, let: chain, potential: "z^2", freeEnergy: "z^2", observables: { d0: "d0" } },
    TINY,
  );
  expect(observables.d0.mean - observables.z.mean).toBeCloseTo(1899, 9);
});

test("a damaged file gives a model or an InputError that names it", () => {
  const edit = fc.tuple(
    fc.nat(TEXT.length),
    fc.nat(12),
    fc.string({ unit: fc.constantFrom(..."{}[]:,-&*!|>'\"#\n a1"), maxLength: 3 }),
  );
  fc.assert(
    fc.property(edit, ([at, cut, insert]) => {
      try {
        return (
          "slow" in
          parseModel({ name: "m.yaml", content: TEXT.slice(0, at) + insert + TEXT.slice(at + cut) }).description
        );
      } catch (error) {
        return error instanceof InputError && error.message.startsWith("m.yaml");
      }
    }),
    { seed: 5, numRuns: 500 },
  );
});
