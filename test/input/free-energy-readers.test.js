import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { MAX_TABLE_ROWS } from "../../src/input/free-energy/raw-table.js";
import { readFreeEnergyTable } from "../../src/input/free-energy/read-table.js";
import { formatPlumedGrid, plumedBias } from "../../src/output/write-plumed.js";
import { TABLE_WRITERS, writeColumns, writeColvars, writePlumed, writeXvg } from "../support/table-writers.js";

const { PI, sin, cos } = Math;
const phi = { name: "phi", min: -PI, max: PI, periodic: true, bins: 24 };
const psi = { ...phi, name: "psi", bins: 18 };
const theta = { name: "theta", min: 0, max: PI, periodic: false, bins: 15 };
const x = { name: "x", min: 0, max: 2, periodic: false };
const energy = (a, b = 0) => 2 * sin(a + 0.4) + cos(2 * a - 1) + 1.5 * sin(b - 0.7) + 0.8 * cos(a - 2 * b);
const physical = { beta: 0.4, kJPerMol: 1 };

const read = (content, slow, { name = "table", ...context } = {}) =>
  readFreeEnergyTable({ name, content }, { slow, beta: 1, ...context });
const editLines = (text, edit) => `${edit(text.trimEnd().split("\n")).join("\n")}\n`;

/** The largest gap between a grid and a function at the grid's own nodes, once both have minimum 0. */
function errorOf({ axes, values }, exact) {
  const points = axes.reduce(
    (heads, { first, spacing, count }) =>
      heads.flatMap((head) => Array.from({ length: count }, (_, i) => [...head, first + i * spacing])),
    [[]],
  );
  expect(values).toHaveLength(points.length);
  const expected = points.map((point) => exact(...point));
  const lowest = Math.min(...expected);
  return Math.max(...expected.map((value, node) => Math.abs(value - lowest - values[node])));
}

describe.each(Object.entries(TABLE_WRITERS))("%s", (name, write) => {
  describe.each([false, true])("degrees: %s", (degrees) => {
    test.each([
      ["a torsion", [phi]],
      ["a bounded angle", [theta]],
      ["two torsions", [phi, psi]],
      ["a bounded angle and a torsion", [theta, psi]],
      ["a torsion from 0 to 2π", [{ ...phi, min: 0, max: 2 * PI }]],
    ])("gives back an asymmetric function of %s", (_, axes) => {
      const slow = axes.map((axis) => (axis.periodic ? { ...axis, min: -PI, max: PI } : axis));
      const { grid, notes } = read(write(axes, energy, { degrees }), slow, { name });
      expect(errorOf(grid, energy)).toBeLessThan(1e-7);
      expect(grid.axes.map((axis) => axis.variable)).toEqual(axes.map((axis) => axis.name));
      for (const axis of grid.axes.filter((axis) => axis.periodic)) {
        expect(axis.count * axis.spacing).toBeCloseTo(2 * PI, 13);
      }
      expect(notes.join().includes("degrees")).toBe(degrees);
    });
  });

  test("reads coordinates rounded to two decimals", () => {
    const { grid } = read(write([{ ...phi, bins: 82 }], energy, { digits: 2 }), [phi]);
    expect(grid.axes[0].count).toBe(82);
    expect(errorOf(grid, energy)).toBeLessThan(0.015);
  });

  test.each([[[phi]], [[theta]], [[phi, psi]]])("refuses a truncated file (%#)", (axes) => {
    const text = editLines(write(axes, energy), (lines) => lines.slice(0, -3));
    expect(() => read(text, axes)).toThrow(/^table:\d+: .*truncated/);
  });

  test("refuses the wrong number of dimensions", () => {
    expect(() => read(write([phi, psi], energy), [phi])).toThrow(/has 2 dimension.*has 1 slow/);
    expect(() => read(write([theta], energy), [phi, psi])).toThrow(/has 1 dimension.*has 2 slow/);
  });
});

describe("plain columns", () => {
  test.each([
    ["a title above the titles", "My profile\n\nx,F\n0,1.5\n1,0.5\n2,2.5\n"],
    ["semicolons and decimal commas", "x;F\r\n0;1,5\r\n1;0,5\r\n2;2,5\r\n;\r\n"],
    ["spaces and decimal commas", "0,0 1,5\n1,0 0,5\n2,0 2,5"],
    ["quoted decimal commas", '"x","F"\n"0","1,5"\n"1","0,5"\n"2","2,5"\n'],
    ["trailing separators", "x,F,\n0, 1.5,\n1, 0.5,\n2, 2.5\n"],
    ["an empty column and one of remarks", "x,,F,note\n0,,1.5,checked\n1,,0.5,\n2,,2.5,run 2\n"],
    ["row numbers", ",q,F\n0,2,2.5\n1,1,0.5\n2,0,1.5\n"],
    ["errors before the energy", "x error dF/dx PMF\n0 9 8 1.5\n1 7 6 0.5\n2 5 4 2.5\n"],
    ["the energy first", "F\tx\n1.5\t0\n0.5\t1\n2.5\t2\n"],
    ["Fortran exponents and comments", "0 1.5D0 # first\n# gap\n1 5d-1\n2 +.25E+01\n"],
    ["both edges of each bin", "from,to,F\n-0.5,0.5,1.5\n0.5,1.5,0.5\n1.5,2.5,2.5\n"],
    ["UTF-16", Buffer.from("\uFEFFx,F\n0,1.5\n1,0.5\n2,2.5\n", "utf16le")],
  ])("reads %s", (_, content) => {
    expect(read(content, [x]).grid).toEqual({
      axes: [{ variable: "x", first: 0, spacing: 1, count: 3, periodic: false }],
      values: [1, 0, 2],
    });
  });

  test("takes a node's value from the repeated end if it has none", () => {
    expect(read("0 nan\n1 3\n2 1\n", [{ ...x, periodic: true }]).grid.values).toEqual([0, 2]);
  });

  test("keeps one period of a wider table", () => {
    const wide = { ...phi, min: -1.25 * PI, max: 1.25 * PI, bins: 30 };
    const { grid } = read(writeColumns([wide], energy, { degrees: true }), [phi]);
    expect(grid.axes[0]).toMatchObject({ count: 24, first: expect.closeTo(-PI, 8) });
    expect(errorOf(grid, energy)).toBeLessThan(1e-7);
  });

  test.each([
    ["a length", "q,F\n0,0\n50,1\n100,2", { ...x, max: 1 }, 50],
    ["a model in degrees", "q (deg),F\n0,0\n90,1\n180,2", { ...x, max: 180 }, 90],
    ["a narrow angle", "q,F\n60,0\n90,1\n120,2", { ...x, min: 1.1, max: 2 }, PI / 6],
    ["an unbounded angle with a label", "q [°],F\n0,0\n90,1\n180,2", { ...x, max: Infinity }, PI / 2],
  ])("tells degrees from other coordinates: %s", (_, text, variable, spacing) => {
    expect(read(text, [variable]).grid.axes[0].spacing).toBeCloseTo(spacing, 12);
  });

  test("accepts any grid for an unbounded variable, with a note", () => {
    expect(read("5 0\n6 1\n", [{ ...x, max: Infinity }]).notes.join()).toMatch(/x is unbounded.*from 5 to 6/);
  });
});

describe("matching", () => {
  const swapped = (b, a) => energy(a, b);

  test.each([
    ["PLUMED components", writePlumed([{ ...psi, name: "psi.x" }, phi], swapped)],
    [
      "Greek titles",
      writeColumns(
        [
          { ...psi, name: "Ψ (rad)" },
          { ...phi, name: "φ (rad)" },
        ],
        swapped,
      ),
    ],
    ["a comment", `# psi phi free energy\n${writeColumns([psi, phi], swapped, { titles: false, separator: " " })}`],
    ["a line added to a Colvars file", `# psi phi A\n${writeColvars([psi, phi], swapped)}`],
    ["one name of two", writeColumns([psi, { ...phi, name: "cv2" }], swapped)],
  ])("goes by name with %s", (_, text) => {
    const { grid, notes } = read(text, [phi, psi]);
    expect(errorOf(grid, energy)).toBeLessThan(1e-7);
    expect(notes[0]).toMatch(/column 1 .* is psi, by name/);
  });

  test("goes by order without names", () => {
    expect(read(writeColvars([phi, psi], energy), [phi, psi]).notes[0]).toMatch(/column 2 is psi, by order/);
  });

  test("lets a named table cover some of the slow variables", () => {
    const { grid } = read(writePlumed([psi], energy), [phi, psi, theta]);
    expect(grid.axes.map((axis) => axis.variable)).toEqual(["psi"]);
  });
});

describe("units", () => {
  const plain = writeColumns([phi], energy);

  test.each([
    [writePlumed([phi], energy), physical, "kJ/mol", 0.4, /default of a PLUMED/],
    [writePlumed([phi], energy), { beta: 3 }, "model", 3, /not physical/],
    [writePlumed([phi], energy), { ...physical, energyUnit: "kcal/mol" }, "kcal/mol", 1.6736, /--energy-unit/],
    [writeXvg([phi], energy, { unit: "kcal/mol", errors: true }), physical, "kcal/mol", 1.6736, /line 5/],
    [writeXvg([phi], energy, { unit: "kJ/mol" }), { beta: 3, kJPerMol: 2 }, "kJ/mol", 1.5, /line 5/],
    [writeXvg([phi], energy, { unit: "kJ/mol" }), { ...physical, energyUnit: "model" }, "model", 0.4, /--energy-unit/],
    [writeXvg([phi], energy, { unit: "kT" }), { beta: 3 }, "kT", 1, /line 5/],
    [`# kT = 2.5 kJ/mol\n# energies in kT\n${plain}`, physical, "kT", 1, /line 2/],
    [`# F = -kT ln P, in kJ/mol\n${plain}`, physical, "kJ/mol", 0.4, /line 1/],
  ])("converts to kT and says why (%#)", (text, context, unit, factor, why) => {
    const table = read(text, [phi], context);
    expect(table.unit).toBe(unit);
    expect(errorOf(table.grid, (a) => factor * energy(a))).toBeLessThan(1e-7);
    expect(table.notes[1]).toContain(unit);
    expect(table.notes[1]).toMatch(why);
  });
});

describe("unvisited cells", () => {
  test.each(["inf", "-nan", "Infinity", "NA", "#NUM!", "", "1e30"])("%j gets a high finite value", (cell) => {
    const { grid, notes } = read(`0,${cell}\n1,3\n2,3\n`, [x]);
    expect(grid.values).toEqual([expect.closeTo(Math.log(500), 12), 0, 0]);
    expect(notes.join()).toMatch(/1 of 3 cells were not visited/);
  });

  test("hold a thousandth of the mass together", () => {
    const { values } = read(
      writePlumed([phi, psi], (a, b) => (a > 0.1 ? Infinity : energy(a, b) / 4)),
      [phi, psi],
    ).grid;
    const mass = (part) => part.reduce((sum, value) => sum + Math.exp(-value), 0);
    expect(mass(values.slice(13 * 18)) / mass(values.slice(0, 13 * 18))).toBeCloseTo(1e-3, 10);
  });

  test("slope down from a high rim", () => {
    const { values } = read("0 0\n1 100\n2 inf\n3 inf\n4 inf\n", [x]).grid;
    const plateau = Math.log(3000);
    expect(values.slice(2)).toEqual([2, 4, 8].map((part) => expect.closeTo(plateau + (100 - plateau) / part, 10)));
  });
});

describe("refusals", () => {
  const plumed = writePlumed([phi], energy);
  const colvars = writeColvars([phi], energy);
  const cube = Array.from({ length: 8 }, (_, i) => `${i >> 2} ${(i >> 1) & 1} ${i & 1} ${i}`).join("\n");

  test.each([
    ["an empty file", "", [x], {}, 1, /no rows/],
    ["one column", "1\n2\n", [x], {}, 1, /one column/],
    ["a short row", "0 1 5\n1 2\n2 3 5\n", [x], {}, 2, /ragged/],
    ["a long row", "0,1\n1,2,5\n2,3\n", [x], {}, 2, /ragged/],
    ["a word", "0 1\n1 two\n2 3\n", [x], {}, 2, /"two" in column 2/],
    ["a slip in the first cell", "x,F\nO,1\n1,2\n2,3\n", [x], {}, 2, /"O" in column 1/],
    ["two decimal marks", "0;1.5\n1;1,234\n2;3\n", [x], {}, 2, /decimal mark/],
    ["a missing coordinate", "0 1\nnan 2\n2 3\n", [x], {}, 2, /coordinate and has no value/],
    ["one node", "0 1\n", [x], {}, 1, /two or more/],
    ["a gap", "0 1\n1 1\n2 1\n4 1\n5 1\n", [x], {}, 4, /from 2 to 4/],
    ["a repeated row", "0 1 9\n1 1 9\n1 2 9\n2 1 9\n", [x], {}, 3, /repeats.*line 2/],
    ["a hole", "0 0 1\n0 2 1\n1 0 1\n2 0 1\n2 2 1\n", [x, { ...x, name: "y" }], {}, 3, /\(1, 2\) has none/],
    ["a late start", "1 0\n1.5 0\n2 0\n", [x], {}, 1, /misses part/],
    ["half the range in degrees", "0 0\n45 0\n90 0\n", [theta], {}, 3, /90 degrees.*misses part/],
    ["another period", plumed, [{ ...phi, min: 0 }], {}, 29, /periods differ/],
    ["three dimensions", cube, [phi, psi, theta], {}, 1, /3 dimension.*one or two/],
    ["one name twice", writeColumns([phi, phi], energy), [phi, psi], {}, 2, /two columns name/],
    ["no finite value", "0 inf\n2 nan\n", [x], {}, 1, /no finite/],
    ["no unit", colvars, [phi], physical, 4, /ambiguous.*--energy-unit/],
    ["two units", "# kJ/mol\n# or kcal/mol\n0 1\n2 1\n", [x], physical, 2, /ambiguous.*both/],
    ["a contradicted unit", "x,F (kT)\n0,1\n2,1\n", [x], { ...physical, energyUnit: "kJ/mol" }, 1, /file says kT/],
    ["an inconvertible unit", "x,F (kJ/mol)\n0,1\n2,1\n", [x], {}, 1, /not physical/],
    ["an unknown unit", "x,F (eV)\n0,1\n2,1\n", [x], {}, 1, /eV are not read/],
    ["a HILLS file", "#! FIELDS time phi height\n1 0 1\n", [phi], {}, 1, /sum_hills/],
    ["a missing field", plumed.replace(" der_phi", ""), [phi], {}, 6, /FIELDS.*names 2/],
    ["a broken setting", plumed.replace("max_phi pi", "max_phi pie"), [phi], {}, 3, /max_phi/],
    ["a broken Colvars header", colvars.replace("24  1", "24"), [phi], {}, 2, /header is broken/],
    ["Colvars gradients", colvars, [phi], { name: "abf.grad" }, 1, /\.pmf/],
    ["wham's histograms", '@ title "Umbrella histograms"\n0 1\n2 1\n', [x], {}, 1, /not a free energy/],
    ["too many columns", "1 ".repeat(65), [x], {}, 1, /limit is 64/],
    ["too many rows", "0 0\n".repeat(MAX_TABLE_ROWS + 1), [x], {}, MAX_TABLE_ROWS + 1, /limit of \d+ rows/],
  ])("%s", (_, text, slow, context, line, cause) => {
    expect(() => read(text, slow, context)).toThrow(
      expect.objectContaining({
        name: "InputError",
        place: { file: context.name ?? "table", line },
        reason: expect.stringMatching(cause),
      }),
    );
  });
});

describe("writing a PLUMED grid", () => {
  test("follows PLUMED's layout, derivatives included", () => {
    const axes = [
      { ...phi, bins: 200 },
      { ...theta, bins: 100 },
    ];
    const original = writePlumed(axes, energy).split("\n");
    const written = formatPlumedGrid(read(original.join("\n"), axes).grid, { scale: 1, unit: "kT" }).split("\n");
    const words = (line) => line.trim().split(/\s+/);
    expect(written.slice(0, 9).map(words)).toEqual(original.slice(0, 9).map(words));
    for (const column of [0, 1, 3, 4]) {
      expect(Number(words(written[1001])[column])).toBeCloseTo(Number(words(original[1000])[column]), 2);
    }
  });

  test("as a bias has the other sign, and the field that EXTERNAL looks for", () => {
    const { grid } = read(writeColvars([theta, psi], energy), [theta, psi]);
    const bias = plumedBias(grid, { scale: 2, unit: "kT" }, [theta, { ...psi, dihedral: [0, 1, 2, 5] }]);
    const energiesOf = (text) => text.match(/^ .*/gm).map((row) => Number(row.trim().split(/\s+/)[2]) + 0);
    expect(energiesOf(bias.grid)).toEqual(
      energiesOf(formatPlumedGrid(grid, { scale: 2, unit: "kT" })).map((x) => 0 - x),
    );
    expect(bias.grid).toMatch(/^#! FIELDS theta psi external.bias der_theta der_psi\n/);
    expect(bias.input("b.dat")).toMatch(/\npsi: TORSION ATOMS=1,2,3,6\nexternal: EXTERNAL ARG=theta,psi FILE=b.dat\n$/);
  });

  test.each([
    ["kJ/mol", 2.5],
    ["kcal/mol", 2.5 / 4.184],
    ["kT", 1],
    ["model", 2.5],
  ])("reads back in %s", (unit, scale) => {
    const { grid } = read(writeColvars([theta, psi], energy), [theta, psi]);
    const table = read(formatPlumedGrid(grid, { scale, unit }), [theta, psi], physical);
    expect(table.unit).toBe(unit);
    expect(errorOf(table.grid, energy)).toBeLessThan(1e-7);
  });
});

describe("properties", () => {
  const settings = { seed: 1, numRuns: 200 };
  const axesArbitrary = fc
    .array(fc.tuple(fc.constantFrom(phi, theta), fc.integer({ min: 3, max: 12 })), { minLength: 1, maxLength: 2 })
    .map((axes) => axes.map(([axis, bins], i) => ({ ...axis, name: `q${i}`, bins })));

  test("every layout of columns, in any row order, gives the function back", () => {
    const layouts = fc.record({
      placement: fc.constantFrom("centres", "edges", "bothEnds"),
      fastest: fc.constantFrom("first", "last"),
      separator: fc.constantFrom(",", ", ", ";", "\t", "   "),
      degrees: fc.boolean(),
      decimalComma: fc.boolean(),
    });
    const property = fc.property(axesArbitrary, layouts, fc.integer(), (axes, layout, salt) => {
      fc.pre(!(layout.decimalComma && layout.separator.includes(",")));
      const text = editLines(writeColumns(axes, energy, { ...layout, titles: false }), (lines) =>
        lines
          .map((line, i) => ({ line, key: sin(salt * (i + 1)) }))
          .sort((a, b) => a.key - b.key)
          .map(({ line }) => line),
      );
      expect(errorOf(read(text, axes).grid, energy)).toBeLessThan(1e-7);
    });
    fc.assert(property, settings);
  });

  test("a damaged file gives a sound grid, or an InputError with a line", () => {
    const writers = fc.constantFrom(...Object.values(TABLE_WRITERS));
    const scraps = fc.constantFrom("", "\n", " ", ",", ";", "#", '"', "-", "inf", "1e308", "@", "0");
    const damage = fc.tuple(fc.nat(600), fc.nat(30), scraps);
    const property = fc.property(axesArbitrary, writers, damage, (axes, write, [at, length, scrap]) => {
      const text = write(axes, energy);
      let grid;
      try {
        ({ grid } = read(text.slice(0, at) + scrap + text.slice(at + length), axes));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.place.line).toBeGreaterThan(0);
        return;
      }
      expect(grid.values).toHaveLength(grid.axes.reduce((product, axis) => product * axis.count, 1));
      expect(grid.values.every(Number.isFinite)).toBe(true);
      expect(Math.min(...grid.values)).toBe(0);
    });
    fc.assert(property, { ...settings, numRuns: 1000 });
  });
});
