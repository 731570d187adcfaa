// Files as GROMACS's and AMBER's tools write them, against the energies of those engines.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseMolecule } from "../../src/input/parse-molecule.js";
import { objectiveOf } from "../../src/molecule/force-field/forces.js";
import { forceFieldOf } from "../../src/molecule/force-field/tables.js";
import { loadModel } from "../../src/node/files.js";
import { projectPath, projectText, SAVED_FORMS } from "../support/molecule-fixtures.js";

const pathOf = (name) => projectPath(`test/fixtures/engines/${name}`);
const textOf = (name) => readFileSync(pathOf(name), "utf8");
const { rows } = JSON.parse(textOf("energies.json"));
const rowOf = (name) => rows.find(({ topology }) => topology === name);
const load = (name) => loadModel(pathOf(name), { coordinates: pathOf(rowOf(name).coordinates) });

function energyOf({ topology, coordinates }, solvent) {
  return objectiveOf(forceFieldOf(topology, { solvent }))(coordinates, new Float64Array(coordinates.length));
}

/** How far the engine's energy is from that of the file after `edit`. */
async function errorAfter(name, edit = (text) => text) {
  const { coordinates, energy } = rowOf(name);
  const files = { coordinates: { name: coordinates, content: readFileSync(pathOf(coordinates)) } };
  return Math.abs(energyOf(await parseMolecule({ name, content: edit(textOf(name)) }, files)) - energy);
}

// GROMACS works in single precision, and CHARMM's Coulomb constant is not CODATA's.
test.each(rows.map(({ topology }) => topology))("%s has its engine's energy to 0.02 kJ/mol", async (name) => {
  expect(await errorAfter(name)).toBeLessThan(0.02);
});

test.each([
  ["the order of LEaP", "impropers.top", /#define _FF_AMBER.*/g, ""],
  ["the impropers of an earlier molecule", "impropers.top", /\[ moleculetype \]\nearlier[^]*?(?=\[ moleculetype)/, ""],
  ["CMAP", "charmm27.top", /\[ cmap \][^[]*/, ""],
  ["a residue's own map", "amber19sb.top", / ASN /g, " ARG "],
  ["CMAP in a prmtop", "ff19sb.prmtop", /%FLAG CMAP/g, "%FLAG OTHER"],
  ["a bond that only connects", "spellings.top", "1 7 5\n", ""],
])("the comparison sees %s", async (_, name, pattern, replacement) => {
  expect(await errorAfter(name, (text) => text.replace(pattern, replacement))).toBeGreaterThan(0.1);
});

test("a prmtop's own radii give OpenMM's energy in water", async () => {
  expect(energyOf(await load("ff19sb.prmtop"), { dielectric: 78.5 })).toBeCloseTo(rowOf("ff19sb.prmtop").inWater, 2);
});

test.each(Object.keys(SAVED_FORMS))("AMBER's files read the same with %s", async (form) => {
  const [file, coordinates] = ["chamber.parm7", "chamber.inpcrd"].map((name) => ({
    name,
    content: SAVED_FORMS[form](textOf(name)),
  }));
  expect(await parseMolecule(file, { coordinates })).toEqual(await load("chamber.parm7"));
});

test("a prmtop may be called .top", async () => {
  const { topology } = await parseMolecule({ name: "amber.top", content: textOf("chamber.parm7") });
  expect(topology).toEqual((await load("chamber.parm7")).topology);
});

describe("a system with solvent", () => {
  test.each([
    ["charmm27.top", /^One Protein is taken alone. Left out: 2 SOL, 1 CL/],
    ["ff19sb.prmtop", /^One GLY-ASN-ARG-TYR-SER is taken alone. Left out: .*3 HOH/],
  ])("%s says what is left out", async (name, note) => {
    expect((await load(name)).topology.notes[0]).toMatch(note);
  });

  test.each([
    ["charmm27.top", "sol"],
    ["ff19sb.prmtop", "HOH"],
  ])("%s gives its water when asked", async (name, molecule) => {
    const { topology, coordinates } = await loadModel(pathOf(name), {
      molecule,
      coordinates: pathOf(rowOf(name).coordinates),
    });
    expect(topology.atoms.map(({ element }) => element)).toEqual(["O", "H", "H"]);
    expect(topology.bonds.map(String).sort()).toEqual(["0,1", "0,2"]);
    expect(coordinates).toHaveLength(9);
  });

  test("takes coordinates with another number of waters", async () => {
    const lines = textOf("charmm27.gro").split("\n");
    const content = lines.toSpliced(1, 4, lines[1] - 3).join("\n");
    const file = { name: "in.top", content: textOf("charmm27.top") };
    const { coordinates } = await parseMolecule(file, { coordinates: { name: "in.gro", content } });
    expect(coordinates).toEqual((await load("charmm27.top")).coordinates);
  });
});

describe("virtual sites", () => {
  test("are in no bond, and come after what they are built from", async () => {
    const { sites, bonds } = (await load("sites.top")).topology;
    const order = sites.map(({ atom }) => atom);
    expect(bonds.flat().filter((atom) => order.includes(atom))).toEqual([]);
    expect(order.indexOf(16)).toBeGreaterThan(order.indexOf(2));
  });

  test("may be missing from the coordinates", async () => {
    const lines = textOf("sites.gro")
      .split("\n")
      .filter((line) => !line.includes("V"));
    const coordinates = { name: "in.gro", content: lines.with(1, "6").join("\n") };
    expect(await parseMolecule({ name: "in.top", content: textOf("sites.top") }, { coordinates })).toEqual(
      await load("sites.top"),
    );
  });
});

describe("a bare .itp", () => {
  const whole = projectText("examples/ethanol.top");
  const bare = whole.slice(whole.indexOf("[ atomtypes ]"), whole.indexOf("[ system ]"));
  const withRules = (rules) => `[ defaults ]\n${rules}\n${bare}\n[ system ]\nx\n[ molecules ]\nethanol 1`;
  const termsOf = async (name, content, options) => (await parseMolecule({ name, content }, options)).topology.terms;

  test.each([
    ["; GENERATED BY LigParGen Server", undefined, "1 3 yes 0.5 0.5"],
    ["; x_GMX_OPLS.itp created by acpype (v: 2023.10.27)", undefined, "1 3 yes 0.5 0.5"],
    ["; x_GMX.itp created by acpype (v: 2023.10.27)", undefined, `1 2 yes 0.5 ${1 / 1.2}`],
    ["; Built itp for x.mol2, http://swissparam.ch", undefined, "1 2 yes 1 1"],
    ["; GENERATED BY LigParGen Server", "GAFF", `1 2 yes 0.5 ${1 / 1.2}`],
    ["", "opls", "1 3 yes 0.5 0.5"],
  ])("with the header %j and the force field %s has the rules %s", async (header, forceField, rules) => {
    expect(await termsOf("in.itp", `${header}\n${bare}`, { forceField })).toEqual(
      await termsOf("in.top", withRules(rules)),
    );
  });

  test.each(["mine", "mine.ff", "mine.ff/forcefield.itp"])(
    "takes its types from the force field %s",
    async (forceField) => {
      const start = whole.indexOf("[ moleculetype ]");
      const include = (name) =>
        name === "mine.ff/forcefield.itp" ? { name, content: whole.slice(0, start) } : undefined;
      const content = whole.slice(start, whole.indexOf("[ system ]"));
      const { topology } = await parseMolecule({ name: "in.itp", content }, { include, forceField });
      expect(topology).toMatchObject({ forceField: "mine", terms: await termsOf("in.top", whole) });
    },
  );

  test.each([
    ["in.itp", bare, {}, /^in.itp: there is no \[ defaults \].*--force-field/],
    ["in.itp", bare, { forceField: "none" }, /^forceField: "none" was not found/],
    ["in.top", whole, { forceField: "amber" }, /^forceField: in.top has its own/],
    ["in.prmtop", "", { forceField: "amber" }, /^forceField: only a bare .itp/],
    ["in.itp", `; LigParGen\n${bare.split("[ moleculetype ]")[0]}`, {}, /there is no \[ moleculetype \]/],
  ])("refuses %s (%#)", (name, content, options, message) =>
    expect(termsOf(name, content, options)).rejects.toThrow(message),
  );
});

test.each(["a.pdb", "a.XYZ", "a.gro", "a.rst7"])("%s as the model says what to give instead", (name) => {
  return expect(loadModel(name)).rejects.toThrow(/has positions, but.*SMILES.*\.top.*--coordinates/);
});
