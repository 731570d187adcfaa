// Faults in discrete variables, jumps, levels and coordinates, each at its line.
import fc from "fast-check";
import { expect, test } from "vitest";
import { toFunction } from "../../src/expression/emit-js.js";
import { modelFromDescription } from "../../src/model/from-description.js";
import { InputError, parseModel, run } from "../../src/node/index.js";

const SPIN = "potential: s\nslow:\n  s: { values: [0, 1, 2] }\n";
const UP = "jumps:\n  - { to: { s: s + 1 }, rate: 1 }\n";
const STEERED = "potential: x^2 + y^2\ncoordinates: { x: 0, y: 1 }\nslow:\n";
const LEVEL = "potential: z^2 + m^2\nslow: { z: {} }\nlevels:\n";

test.each([
  ["potential: s\nslow:\n  s:\n    values:\n      - 1\n      - 2 / 2", 6, "slow.s.values.1", /value 1 is repeated/],
  ["potential: s\nslow:\n  s: { values: [] }", 3, "slow.s.values", /from 2 to 1024/],
  ["potential: s\nslow:\n  s: { values: [0, s] }", 3, "slow.s.values.1", /constant/],
  ["potential: s\nslow:\n  s: { values: [0, 1], max: 3 }", 3, "slow.s.max", /has no "max"/],
  [SPIN + UP, 5, "jumps.0", /"s → s \+ 1" has no way back.*s = 0 to s = 1/],
  [`${SPIN + UP}  - { to: { s: s - 1 }, rate: s - 1 }`, 5, "jumps.0", /no way back/],
  [`${SPIN + UP}  - { to: { s: s - 1 }, rate: -2 }`, 6, "jumps.1.rate", /it is -2 at s = 1.*not negative/],
  [`${SPIN + UP}  - { to: { t: 1 }, rate: 1 }`, 6, "jumps.1.to.t", /discrete slow variables only/],
  [`${SPIN + UP}  - { to: { s: 1 } }`, 6, "jumps.1.rate", /missing/],
  [`${STEERED}  z: { of: x }\nfast:\n  w: { mean: 0, sd: 1 }`, 5, "fast", /beside "coordinates"/],
  [`${STEERED}  z: { of: x^2 }`, 4, "slow.z.of", /no gradient at the start/],
  [`${STEERED}  z: { of: log(x) }`, 4, "slow.z.of", /undefined at the start/],
  [`${STEERED}  z: { of: y, max: 0 }`, 4, "slow.z.of", /outside its range/],
  [`${STEERED}  z: { of: x + y }\n  w: { of: 2 * x + 2 * y }`, 5, "slow.w.of", /follows from those of the others/],
  [`${STEERED}  z: {}`, 4, "slow.z", /Add "of"/],
  ["potential: y^2\ncoordinates: { x: 0, y: 1 }\nslow:\n  z: { of: x }", 4, "slow.z", /does not confine/],
  [
    `${LEVEL}  - freeEnergy: m\n  - { variables: { m: { mean: 0, sd: 1 } }, freeEnergy: 0 }`,
    4,
    "levels.0.freeEnergy",
    /depends on "m"/,
  ],
  [
    `${LEVEL}  - variables: { m: { mean: 0, sd: 1 } }\n    freeEnergy: log(m)`,
    5,
    "levels.0.freeEnergy",
    /undefined at z/,
  ],
  [`${LEVEL}  - variables: { m: { mean: 0, sd: -1 } }\n    freeEnergy: 0`, 4, "levels.0.variables.m.sd", /positive/],
])("fault %# is placed", async (content, line, key, cause) => {
  const running = async () =>
    run(parseModel({ name: "bad.yaml", content }), { seed: 1, backend: "cpu", chains: 1, steps: 1 });
  const error = await running().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.place).toMatchObject({ file: "bad.yaml", line, key });
  expect(error.message).toMatch(cause);
});

test.each([
  [SPIN, { proposal: "kinetic" }, /no "jumps"/],
  [SPIN, { method: "mala" }, /discrete variable cannot move/],
  [SPIN, { start: { s: 0.5 } }, /not one of its values/],
  [SPIN, { steeringSteps: 4 }, /"coordinates"/],
  [`${STEERED}  z: { of: x }`, { reconstruction: "learn" }, /steered/],
])("option %# does not fit its model", async (content, options, cause) => {
  await expect(run(parseModel({ name: "model.yaml", content }), options)).rejects.toThrow(cause);
});

test("a jump lands on the listed value that it names, and else has no rate", () => {
  const lists = fc.uniqueArray(fc.integer({ min: -12, max: 12 }), { minLength: 2, maxLength: 8 });
  const property = fc.property(
    lists,
    fc.constantFrom(1, 0.25, 0.1, 1e-9),
    fc.integer({ min: -5, max: 5 }),
    (list, unit, step) => {
      const description = {
        slow: { s: { values: list.map((k) => k * unit) } },
        jumps: [{ to: { s: `s + ${step * unit}` }, rate: 3 }],
        potential: 0,
      };
      const { slow, jumps } = modelFromDescription(description);
      const jump = toFunction([slow[0].symbol], [jumps[0].rate, jumps[0].to[0].index]);
      const sorted = list.toSorted((a, b) => a - b);
      sorted.forEach((k, index) => {
        const target = step === 0 ? -1 : sorted.indexOf(k + step);
        expect(jump([index + 0.5])).toEqual(target < 0 ? [0, expect.any(Number)] : [3, target]);
      });
    },
  );
  fc.assert(property, { seed: 1 });
});
