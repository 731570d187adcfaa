import fc from "fast-check";
import { determinant } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { openBackend } from "../../src/backend/devices.js";
import { isDefined } from "../../src/expression/defined.js";
import { logDeterminant } from "../../src/expression/determinant.js";
import { gradient } from "../../src/expression/differentiate.js";
import { toFunction } from "../../src/expression/emit-js.js";
import { compileExpression } from "../../src/expression/lower.js";
import { constant, mul, symbols } from "../../src/expression/node.js";
import { inOrder, withoutConstant } from "../../src/expression/traverse.js";
import { InputError } from "../../src/node/index.js";
import { ADAPTERS } from "../support/backends.js";

const variables = symbols(2);
const scope = { names: ["x", "y"], resolve: (name) => variables[name === "x" ? 0 : 1] };
const graphOf = (text) => compileExpression(text, scope, { key: "test" });
const valueOf = (text, x = 3, y = 2) => toFunction(variables, [graphOf(text)])([x, y])[0];
const SEEDED = { seed: 7, numRuns: 300 };

describe("expressions read as mathematics does", () => {
  test.each([
    ["-x^2", -9],
    ["2^3^2", 512],
    ["2**3**2", 512],
    ["2^-y", 0.25],
    ["(-x)^3", -27],
    ["x - y - 1", 0],
    ["12 / x / y", 2],
    ["1 + x < 5", 1],
    ["1 < x < 2", 0],
    ["1 < y <= 2 && !(x == y) || 0", 1],
    ["x > y ? 10 : y > 1 ? 20 : 30", 10],
    ["1e-1 * .5E1 + 1.", 1.5],
    ["x − y × 2", -1],
    ["mod(-x, y) + max(x, y, 7) + hypot(x, 4)", 13],
    ["0^y + (x - 3)^y", 0],
  ])("%s is %d", (text, value) => expect(valueOf(text)).toBeCloseTo(value, 12));

  test.each([
    ["x +", /expected a number.*ends.*character 4/],
    ["2x", /expected an operator/],
    ["(x", /expected "\)"/],
    ["x = 1", /Write ==/],
    ["x² + 1", /Write the power as \^2\./],
    ["x⁻¹²", /Write the power as \^-12\./],
    ["√x", /sqrt\(x\)/],
    ["x ≤ 1", /Write <=/],
    ["x % 2", /Write what it stands for/],
    ["x; process.exit()", /";" has no meaning/],
    ["sqr(x)", /unknown function "sqr". Did you mean "sqrt"/],
    ["atan2(x)", /takes 2 arguments, not 1/],
    ["constructor", /unknown name "constructor"/],
    [`${"(".repeat(101)}x${")".repeat(101)}`, /nested past the limit of 100/],
    [`${"-".repeat(50_000)}x`, /nested past the limit/],
    [`x${"+x".repeat(50_000)}`, /limit is 100000/],
  ])("a fault is refused with its cause (%#)", (text, message) => expect(() => graphOf(text)).toThrow(message));

  test("a sum of 10,000 terms is not deep", () => {
    const terms = Array.from({ length: 10_000 }, (_, i) => `(x>${i})`);
    expect(valueOf(terms.join("+"), 4321.5)).toBe(4322);
  });

  test("any text gives a graph or an InputError", () => {
    const pieces = fc.constantFrom(..."xy01.e+-*/^()<>=!?:,& ", "sin(", "**", "pi", "1e400", "θ", "\n");
    fc.assert(
      fc.property(fc.string({ unit: pieces, maxLength: 12 }), (text) => {
        try {
          return typeof valueOf(text) === "number";
        } catch (error) {
          return error instanceof InputError;
        }
      }),
      { ...SEEDED, numRuns: 3000 },
    );
  });
});

/** Pairs of a smooth expression and the same in JavaScript. */
const { smooth } = fc.letrec((tie) => {
  const unary = (write, apply) => tie("smooth").map(([a, f]) => [write(a), (x, y) => apply(f(x, y))]);
  const binary = (write, apply) =>
    fc.tuple(tie("smooth"), tie("smooth")).map(([[a, f], [b, g]]) => [write(a, b), (x, y) => apply(f(x, y), g(x, y))]);
  return {
    smooth: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(
        fc.constantFrom(["x", (x) => x], ["y", (_, y) => y]),
        fc.integer({ min: -6, max: 6 }).map((n) => [`(${n / 4})`, () => n / 4]),
      ),
      binary(
        (a, b) => `(${a} + ${b})`,
        (a, b) => a + b,
      ),
      binary(
        (a, b) => `(${a} - ${b})`,
        (a, b) => a - b,
      ),
      binary(
        (a, b) => `(${a} * ${b})`,
        (a, b) => a * b,
      ),
      binary(
        (a, b) => `(${a} / (1 + ${b}^2))`,
        (a, b) => a / (1 + b * b),
      ),
      binary(
        (a, b) => `atan2(${a}, 2 + cos(${b}))`,
        (a, b) => Math.atan2(a, 2 + Math.cos(b)),
      ),
      binary(
        (a, b) => `((2 + sin(${a}))^tanh(${b}))`,
        (a, b) => (2 + Math.sin(a)) ** Math.tanh(b),
      ),
      unary(
        (a) => `log(3 * sqrt(2 * (1 + ${a}^2)))`,
        (a) => Math.log(3 * Math.sqrt(2 * (1 + a * a))),
      ),
      unary(
        (a) => `acos(sin(${a}) / 2)`,
        (a) => Math.acos(Math.sin(a) / 2),
      ),
      unary(
        (a) => `sinh(cos(${a}))`,
        (a) => Math.sinh(Math.cos(a)),
      ),
    ),
  };
});
const coordinate = fc.integer({ min: -150, max: 150 }).map((n) => n / 100);

describe("the graph", () => {
  test("keeps the value that the text has", () => {
    fc.assert(
      fc.property(
        smooth,
        coordinate,
        coordinate,
        ([text, f], x, y) => void expect(valueOf(text, x, y)).toBeCloseTo(f(x, y), 9),
      ),
      SEEDED,
    );
  });

  test("has the gradient that finite differences give", () => {
    const h = 1e-6;
    fc.assert(
      fc.property(smooth, coordinate, coordinate, ([text, f], x, y) => {
        const [byX, byY] = toFunction(variables, gradient(graphOf(text), variables))([x, y]);
        expect(byX).toBeCloseTo((f(x + h, y) - f(x - h, y)) / (2 * h), 5);
        expect(byY).toBeCloseTo((f(x, y + h) - f(x, y - h)) / (2 * h), 5);
      }),
      SEEDED,
    );
  });

  test("is defined, with its gradient, where a branch that is not taken is not", () => {
    const graph = graphOf("x > 0 ? sqrt(x) * log(x) : -2 * x");
    const slope = gradient(graph, variables)[0];
    expect(toFunction(variables, [isDefined([graph, slope]), slope])([-1, 0])).toEqual([1, -2]);
    expect(
      toFunction(
        variables,
        ["sqrt(x)", "log(y)", "1 / y", "x^0.3"].map((text) => isDefined([graphOf(text)])),
      )([-1, 0]),
    ).toEqual([0, 0, 0, 0]);
  });

  test.each(["x^2 + 1e300", "3 * (1e20 + x^2) / 3 - 7", "x > -9 ? 1e20 + x^2 : 1e20", "max(1e20, 1e20 + x^2)"])(
    "sheds the constant of %s",
    (text) => {
      expect(toFunction(variables, [withoutConstant(graphOf(text))])([0.5, 0])[0]).toBeCloseTo(0.25, 12);
    },
  );

  test("gives the determinant of dense and sparse matrices", () => {
    const entry = fc.oneof(fc.constant(0), fc.integer({ min: -9, max: 9 }), fc.integer({ min: -9, max: 9 }));
    const square = fc
      .integer({ min: 1, max: 9 })
      .chain((n) => fc.array(fc.array(entry, { minLength: n, maxLength: n }), { minLength: n, maxLength: n }));
    fc.assert(
      fc.property(square, (rows) => {
        fc.pre(Math.abs(determinant(rows)) > 0.5);
        const cells = rows.map((row) => symbols(row.length));
        const graph = logDeterminant(
          rows.map((row, i) => row.map((value, j) => (value ? mul(cells[i][j], value) : constant(0)))),
        );
        expect(toFunction(cells.flat(), [graph])(cells.flat().map(() => 1))[0]).toBeCloseTo(
          Math.log(Math.abs(determinant(rows))),
          7,
        );
      }),
      { ...SEEDED, numRuns: 100 },
    );
  });

  test("reduces a polar Jacobian to r", () => {
    const graph = logDeterminant(["x * cos(y)", "x * sin(y)"].map((text) => gradient(graphOf(text), variables)));
    expect(inOrder([graph])).not.toContain(variables[1]);
    expect(toFunction(variables, [graph])([3, 1])[0]).toBeCloseTo(Math.log(3), 14);
  });
});

describe.each(ADAPTERS)("on %s", (adapter) => {
  async function largestErrors(texts, points) {
    const graphs = texts.map(graphOf);
    const { backend } = await openBackend({ backend: "webgpu", adapter });
    const values = await backend.evaluate(variables, graphs, Float64Array.from(points.flat())).finally(backend.dispose);
    const exact = points.map(toFunction(variables, graphs));
    return texts.map((_, i) =>
      Math.max(
        ...exact.map((row, p) => Math.abs(values[p * texts.length + i] - row[i]) / Math.max(1, Math.abs(row[i]))),
      ),
    );
  }

  test("angles are good to a few units of float32, on the axes and far from 0 too", async () => {
    const axes = [
      [0, 1],
      [1, 0],
      [0, -1],
      [-1, 0],
      [0, 0],
      [1, 1],
    ];
    const points = [
      ...axes,
      ...Array.from({ length: 4000 }, (_, i) => [Math.fround((i - 2000) / 19.7), Math.fround(40 * Math.sin(i))]),
    ];
    for (const error of await largestErrors(
      ["sin(x)", "cos(x)", "atan2(y, x)", "tanh(100 * x)", "(-abs(x))^3"],
      points,
    ))
      expect(error).toBeLessThan(4e-7);
  });

  test("random expressions have the values that they have in float64", async () => {
    const texts = fc.sample(smooth, { seed: 3, numRuns: 40 }).map(([text]) => text);
    const errors = await largestErrors(texts, fc.sample(fc.tuple(coordinate, coordinate), { seed: 4, numRuns: 50 }));
    expect(Math.max(...errors)).toBeLessThan(2e-5);
  });
});
