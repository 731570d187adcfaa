import fc from "fast-check";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readPrmtop } from "../../src/input/amber/read-prmtop.js";
import { readNetcdfFrame, readRestartFrame } from "../../src/input/amber/restart.js";
import { projectPath, projectText, refusalOf } from "../support/molecule-fixtures.js";

const PRMTOP = projectText("test/fixtures/engines/ff19sb.prmtop");
const read = (content, options) => readPrmtop({ name: "in.prmtop", content }, options);

/** The file with the first column of a section replaced. */
function withFirst(flag, value) {
  const pattern = new RegExp(`(%FLAG ${flag}\\s*\\n(?:%.*\\n)+) *\\S+`);
  return PRMTOP.replace(pattern, (whole, head) => head + value.padStart(whole.length - head.length));
}

describe("a prmtop", () => {
  test.each(
    [
      [/no %FLAG POINTERS/, "title\n 12 4 6"],
      [/600000 atoms, and the limit is 500000/, withFirst("POINTERS", "600000")],
      [/ATOM_NAME: expected 5 values/, withFirst("POINTERS", "5")],
      [/^in.prmtop:\d+: "x" in %FLAG CHARGE is not a number/, withFirst("CHARGE", "x")],
      [/N is an extra point/, withFirst("MASS", "0.0")],
      [/polarisation/, withFirst("IPOL", "1")],
      [/BONDS_INC_HYDROGEN: .* does not name 2 atoms/, withFirst("BONDS_INC_HYDROGEN", "4")],
      [/ATOM_TYPE_INDEX: it refers to entry 99/, withFirst("ATOM_TYPE_INDEX", "99")],
      [/12-6-4/, `${PRMTOP}%FLAG LENNARD_JONES_CCOEF\n%FORMAT(5E16.8)\n1 1 1`],
      [/occurs twice/, PRMTOP + PRMTOP],
      [/missing, so the file may be cut short/, PRMTOP.split("%FLAG EXCLUDED_ATOMS_LIST")[0]],
    ].map(([message, text]) => ({ message, text })),
  )("is refused with $message", ({ message, text }) => expect(refusalOf(() => read(text))?.message).toMatch(message));

  test("names its molecules when another is asked for", () => {
    expect(refusalOf(() => read(PRMTOP, { molecule: "benzene" }))?.reason).toMatch(/GLY-ASN-ARG-TYR-SER, .*HOH/);
  });

  test("gives finite terms or an InputError that names the file when it is damaged", () => {
    const junk = fc.oneof(fc.constantFrom("", "0", "-3", "9", "1e308", "0.5", "%", "\n"), fc.string());
    const property = fc.property(fc.nat(PRMTOP.length), fc.boolean(), junk, (start, keepsColumns, word) => {
      const damaged = PRMTOP.slice(0, start) + word + PRMTOP.slice(start + (keepsColumns ? word.length : 40));
      const error = refusalOf(() => expect(JSON.stringify(read(damaged))).not.toContain("null"));
      if (error) expect(error.place.file).toBe("in.prmtop");
    });
    fc.assert(property, { seed: 1, numRuns: 80 });
  });
});

describe("a restart file", () => {
  const block = (values) =>
    values
      .map((x, i) => x.toFixed(7).padStart(12) + (i % 6 === 5 ? "\n" : ""))
      .join("")
      .trimEnd();
  const readText = (...parts) => readRestartFrame(parts.join("\n").split("\n"), "in.rst7");

  test("gives its positions, whether or not they touch, and velocities and a box follow", () => {
    const point = fc.array(fc.integer({ min: -999, max: 9999 }), { minLength: 3, maxLength: 3 });
    const property = fc.property(
      fc.array(point, { minLength: 3 }),
      fc.boolean(),
      fc.boolean(),
      (points, isMoving, isBoxed) => {
        const rest = [...(isMoving ? [points.flat().reverse()] : []), ...(isBoxed ? [[20, 30, 40, 90, 90, 90]] : [])];
        const { atoms, box } = readText("", `${points.length} 0.5`, ...[points.flat(), ...rest].map(block));
        expect(atoms.map(({ position }) => position)).toEqual(points.map((each) => each.map((x) => x / 10)));
        expect(box?.[2][2]).toBe(isBoxed ? 4 : undefined);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test.each([
    ["2\n1.0 2.0 3.0 4.0", /^in.rst7:2: 2 atoms are declared, and 4 numbers follow/],
    ["1\n   1.0000000************   3.0000000", /^in.rst7:3: "\*+" is not a number/],
  ])("is refused with %j", (text, message) =>
    expect(refusalOf(() => readText("title", text))?.message).toMatch(message),
  );

  test("in NetCDF gives finite positions or an InputError when it is cut or damaged", () => {
    const bytes = readFileSync(projectPath("test/fixtures/engines/ff19sb.rst7"));
    const property = fc.property(fc.nat(bytes.length - 1), fc.option(fc.nat(255)), (index, byte) => {
      const damaged = byte === null ? new Uint8Array(bytes).slice(0, index) : new Uint8Array(bytes).with(index, byte);
      const positions = () => readNetcdfFrame(damaged, "in.rst7").atoms.flatMap(({ position }) => position);
      const error = refusalOf(() => expect(positions().every(Number.isFinite)).toBe(true));
      if (error) expect(error.place.file).toBe("in.rst7");
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
