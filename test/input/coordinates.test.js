import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { formatPdbFrame, formatXyzFrame } from "../../src/output/conformations.js";
import { firstFrameOf, placeMolecule } from "../../src/input/coordinates/coordinates.js";
import { loadFrameReader } from "../../src/input/formats.js";
import { readTopologyFile } from "../../src/node/topology-files.js";
import { MOLECULES, projectPath, projectText, refusalOf, SAVED_FORMS } from "../support/molecule-fixtures.js";
import { measure, topologyEnergy } from "../support/topology-energy.js";

const ethanol = readTopologyFile(projectPath("examples/ethanol.top"));
const [first, second] = MOLECULES.ethanol.conformations.map((conformation) => conformation.positions);
const READERS = {};
for (const format of ["gro", "pdb", "xyz"]) READERS[format] = await loadFrameReader(`in.${format}`);
function place(format, content, topology = ethanol) {
  const name = `in.${format}`;
  return placeMolecule({ kind: "molecule", topology }, firstFrameOf({ name, content }, READERS[format]), name);
}
const read = (...given) => place(...given).coordinates;
const near = (values) => values.map((value) => expect.closeTo(value, 3));
const points = (positions) => ethanol.atoms.map((_, index) => positions.slice(3 * index, 3 * index + 3));

function gro(positions, { box = "3 3 3", decimals = 5, velocities = "" } = {}) {
  const rows = points(positions).map((point, index) => {
    const columns = point.map((value) => value.toFixed(decimals).padStart(decimals + 5)).join("");
    return `    1EOH  ${ethanol.atoms[index].name.padStart(5)}${String(index + 1).padStart(5)}${columns}${velocities}`;
  });
  return ["ethanol", rows.length, ...rows, box, ""].join("\n");
}
const WRITERS = { gro, pdb: (x) => formatPdbFrame(ethanol, x, 1), xyz: (x) => formatXyzFrame(ethanol, x, 1) };

describe.each(Object.keys(WRITERS))("a .%s file", (format) => {
  const write = WRITERS[format];

  test("gives its first frame in nm", () => expect(read(format, write(first) + write(second))).toEqual(near(first)));

  test.each(Object.keys(SAVED_FORMS))("reads the same with %s", (form) => {
    expect(read(format, SAVED_FORMS[form](write(first)))).toEqual(read(format, write(first)));
  });

  test("is refused for another molecule", () => {
    const pentane = readTopologyFile(projectPath("examples/pentane.top"));
    const error = refusalOf(() => read(format, write(first), pentane));
    expect(error?.reason).toMatch(/has 9 atoms, and the topology of pentane has 5/);
  });

  test("is refused when two hydrogens have changed carbons", () => {
    const atoms = points(first);
    const swapped = atoms.with(1, atoms[5]).with(5, atoms[1]).flat();
    expect(refusalOf(() => read(format, write(swapped)))?.message).toMatch(
      /^in\.\w+:\d+: the bonded atoms 1 and 2.*order/,
    );
  });

  test("is refused in the wrong unit", () => {
    const scaled = first.map((value) => value * (format === "gro" ? 10 : 0.1));
    expect(refusalOf(() => read(format, write(scaled)))?.reason).toMatch(/Check the unit/);
  });

  test("gives finite numbers or an InputError when it is damaged", () => {
    const text = write(first);
    const property = fc.property(fc.nat(text.length), fc.nat(100), fc.string(), (start, count, junk) => {
      const damaged = text.slice(0, start) + junk + text.slice(start + count);
      const error = refusalOf(() => expect(read(format, damaged).filter(Number.isFinite)).toHaveLength(27));
      if (error) expect(error.place.file).toBe(`in.${format}`);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe("columns", () => {
  test("of a .gro file may touch, hold velocities or be lost", () => {
    const far = first.map((value) => Number((value - 200).toFixed(3)));
    expect(read("gro", gro(far, { decimals: 3, velocities: "  0.1234 -0.1234  0.1234" }))).toEqual(far);
    expect(read("gro", gro(first).replace(/ +/g, " "))).toEqual(first);
  });

  test("of a PDB frame are the standard's", () => {
    const rows = formatPdbFrame(ethanol, [-10, 0.25, 99, ...first.slice(3)], 12).split("\n");
    expect(rows.slice(0, 2)).toEqual([
      "MODEL       12",
      "ATOM      1  C1  EOH A   1    -100.000   2.500 990.000  1.00  0.00           C",
    ]);
    expect(() => formatPdbFrame(ethanol, first.with(0, -100), 1)).toThrow(/too far out/);
    expect(() => formatXyzFrame(ethanol, first.with(0, NaN), 1)).toThrow(/27 finite coordinates/);
  });
});

describe("alternate locations", () => {
  const records = (positions) => WRITERS.pdb(positions).split("\n").slice(1, 10);
  const locate = (row, mark, occupancy) =>
    row.slice(0, 16) + mark + row.slice(17, 54) + occupancy.padStart(6) + row.slice(60);

  test.each([
    ["0.20", "0.80", second, "B"],
    ["0.80", "0.20", first, "A"],
    ["0.50", "0.50", first, "A"],
  ])("with the occupancies %s and %s", (a, b, expected, mark) => {
    const rows = records(first).flatMap((row, i) => [locate(row, "A", a), locate(records(second)[i], "B", b)]);
    const { coordinates, topology } = place("pdb", rows.join("\n"));
    expect(coordinates).toEqual(near(expected));
    expect(topology.notes).toEqual([expect.stringContaining(`${mark} has the most occupancy`)]);
  });
});

describe.each([
  ["gro", 2],
  ["pdb", 1],
])("the names of a .%s file", (format, start) => {
  const lines = WRITERS[format](first).split("\n");
  const records = lines.slice(start, start + 9);
  const write = (rows) => lines.toSpliced(start, 9, ...rows).join("\n");

  test("put its atoms in order, with a hydrogen that is named otherwise", () => {
    const hydrogen = ethanol.atoms[8].name;
    const property = fc.property(fc.shuffledSubarray(records, { minLength: 9 }), (rows) => {
      expect(read(format, write(rows).replace(` ${hydrogen}`, ` ${"H".padEnd(hydrogen.length, "Z")}`))).toEqual(
        near(first),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
    expect(place(format, write(records.toReversed())).topology.notes[0]).toMatch(/matched by name/);
  });

  test("yield to the order where they make no molecule", () => {
    const renamed = write(records).replace(/ C([12]) /g, (_, digit) => ` C${3 - digit} `);
    expect(renamed).not.toBe(write(records));
    expect(read(format, renamed)).toEqual(near(first));
  });
});

describe("a molecule that is split over a periodic box", () => {
  const edges = [
    [2, 0, 0],
    [1, Math.sqrt(3), 0],
    [0, 0, 3],
  ];
  const lattice = edges.flat().map((length) => 10 * length);
  test.each([
    ["gro", (x) => gro(x, { box: "2 1.73205 3 0 0 1 0 0 0" })],
    ["pdb", (x) => `CRYST1   20.000   20.000   30.000  90.00  90.00  60.00 P 1\n${WRITERS.pdb(x)}`],
    ["xyz", (x) => WRITERS.xyz(x).replace("ethanol", `Lattice="${lattice.join(" ")}"`)],
  ])("is made whole from a .%s file", (format, write) => {
    const shifts = fc.array(fc.integer({ min: -2, max: 2 }), { minLength: 24, maxLength: 24 });
    const property = fc.property(shifts, (counts) => {
      const split = points([0, 0, 0, ...counts]).flatMap((cell, atom) =>
        points(first)[atom].map((value, axis) => edges.reduce((sum, edge, k) => sum + cell[k] * edge[axis], value)),
      );
      expect(read(format, write(split))).toEqual(near(first));
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  test.each(["0 0 0", "0.1 0.1 0.1", ""])("is not sought in the token box %j", (box) => {
    expect(read("gro", gro(first, { box }))).toEqual(first);
  });
});

test.each(
  [
    ["pdb", "\n", /^in.pdb: the file is empty/],
    ["gro", "title\nnine", /^in.gro:2: the number of atoms/],
    ["gro", gro(first).replace("\n9\n", "\n8\n"), /^in.gro:11: expected a box/],
    ["gro", gro(first).replace("\n9\n", "\n10\n"), /^in.gro:12: .*count on line 2/],
    ["xyz", WRITERS.xyz(first).replace("9", "90"), /^in.xyz:1: 90 atoms are declared/],
    ["xyz", WRITERS.xyz(first).replace("9", "8"), /^in.xyz:11: there are more atoms/],
    ["xyz", WRITERS.xyz(first).replace(".", ","), /^in.xyz:3: the coordinate .* is not a number/],
    ["xyz", WRITERS.xyz(first).replace("\nO ", "\nN "), /^in.xyz:10: atom 8 is "N" here/],
    ["xyz", WRITERS.xyz(points(first).with(2, points(first)[1]).flat()), /^in.xyz:5: atoms 2 and 3 are in the same/],
    ["pdb", WRITERS.pdb(first).replace(/ +/g, " "), /^in.pdb:2: .*columns 31 to 54/],
  ].map(([format, text, message]) => ({ format, text, message })),
)("refuses with $message", ({ format, text, message }) => {
  expect(refusalOf(() => read(format, text))?.message).toMatch(message);
});

test("a .gro file whose names hint at other elements is taken in order, with a warning", () => {
  const { coordinates, topology } = place("gro", gro(first).replace("   C1", "   N1"));
  expect(coordinates).toEqual(first);
  expect(topology.warnings).toEqual([
    { code: "atom-names", message: expect.stringMatching(/^in.gro:3: atom 1 is "N1"/) },
  ]);
});

test("an unknown format is refused with the known ones", () => {
  expect(refusalOf(() => loadFrameReader("in.dcd"))?.message).toMatch(/^in.dcd: .*\.gro, \.pdb, \.xyz/);
});

describe("the project's own coordinates", () => {
  function load(stem) {
    const topology = readTopologyFile(projectPath(`${stem}.top`));
    return [topology, read("gro", projectText(`${stem}.gro`), topology)];
  }

  test.each(["examples/ethanol", "examples/methylcyclohexane", "src/input/built-in/alanine-dipeptide"])(
    "%s.gro is at a minimum, to within its rounding",
    (stem) => {
      const [topology, positions] = load(stem);
      const energy = topologyEnergy(topology, positions);
      const nudged = positions.flatMap((value, index) =>
        [-0.004, 0.004].map((step) => positions.with(index, value + step)),
      );
      expect(Math.min(...nudged.map((each) => topologyEnergy(topology, each)))).toBeGreaterThan(energy);
    },
  );

  test("alanine dipeptide is L, with trans amides", () => {
    const [, positions] = load("src/input/built-in/alanine-dipeptide");
    const degrees = (...atoms) => (measure(positions, atoms) * 180) / Math.PI;
    // The improper CA N C CB is near +35° in an L amino acid.
    expect(Math.abs(degrees(8, 6, 14, 10) - 35)).toBeLessThan(5);
    expect(Math.abs(degrees(1, 4, 6, 8))).toBeGreaterThan(170);
    expect(Math.abs(degrees(8, 14, 16, 18))).toBeGreaterThan(170);
  });
});
