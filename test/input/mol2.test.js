// The fixtures are Open Babel's, by scripts/fixtures/mol2.js.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { sourceOf } from "../../src/input/build.js";
import { parseMolecule, withCoordinates } from "../../src/input/parse-molecule.js";
import { mol2Records, readRecord } from "../../src/input/structure/records.js";
import { inchiOf, namedSmiles } from "../support/molfiles.js";

const recordsOf = (name) =>
  mol2Records({ name, content: gunzipSync(readFileSync(`test/fixtures/sage/${name}.mol2.gz`)) });
const smilesOf = (name) => namedSmiles("molecules").find((molecule) => molecule.name === name).smiles;
const read = (content) => parseMolecule({ name: "in.mol2", content });

/** With GAFF's types, and both of its bonds to oxygen single. */
const ACETATE = `# a comment
@<TRIPOS>MOLECULE
acetate
 7 6 1 0 0
SMALL
bcc

@<TRIPOS>ATOM
 11 CA   0.000  0.000  0.000 c3 3 ACT -0.20
 12 C    1.520  0.000  0.000 c  3 ACT  0.90
 13 OA   2.080  1.120  0.000 o  3 ACT -0.85
 14 OB   2.080 -1.120  0.000 o  3 ACT -0.85
 15 HA  -0.370  0.000  1.030 hc 3 ACT  0.00
 16 HB  -0.370  0.890 -0.510 hc 3 ACT  0.00
 17 HC  -0.370 -0.890 -0.510 hc 3 ACT  0.00
@<TRIPOS>BOND
 1 11 12 1
 2 12 13 1
 3 12 14 1
 4 11 15 1
 5 11 16 1
 6 11 17 1
`;

test.for(recordsOf("whole"))("$name gets its bond orders and charges back", async (record) => {
  const { topology, built } = await readRecord(record);
  expect([inchiOf(topology.smiles), built, topology.warnings]).toEqual([inchiOf(smilesOf(record.name)), undefined, []]);
});

test.for(recordsOf("no-hydrogens"))("$name with no hydrogens is right, or has a warning", async (record) => {
  const { topology, built } = await readRecord(record);
  const [found, meant] = [topology.smiles, smilesOf(record.name)].map((smiles) => inchiOf(smiles));
  expect(built).toBe(true);
  if (found === meant) return;
  expect(topology.warnings.map(({ code }) => code)).toEqual(["hydrogens-added"]);
  expect(found.split("/").find((layer) => layer[0] === "c")).toBe(meant.split("/").find((layer) => layer[0] === "c"));
});

test("a file keeps its names, residue and coordinates, but not its partial charges", async () => {
  const { topology, coordinates } = await read(ACETATE);
  expect(topology.atoms.map(({ name }) => name).join()).toBe("CA,C,OA,OB,HA,HB,HC");
  expect(topology.atoms[0]).toMatchObject({ element: "C", residue: "ACT", residueNumber: 3 });
  expect(coordinates.slice(3, 6)).toEqual([0.152, 0, 0]);
  const { atoms } = (await sourceOf("CC(=O)[O-]")).topology;
  expect(topology.atoms.map(({ charge }) => charge)).toEqual(atoms.map(({ charge }) => charge));
  expect((await read(ACETATE.replace("HB", "HA"))).topology.atoms[0].name).toBe("C1");
});

test.for([
  ["aromatic bonds", ACETATE.replace(/(12 1[34]) 1/g, "$1 ar")],
  ["two double bonds", ACETATE.replace(/(12 1[34]) 1/g, "$1 2")],
  ["CRLF, tabs and blank lines", ACETATE.replace(/ +/g, "\t").replaceAll("\n", "\r\n\r\n")],
  ["no optional columns", ACETATE.replace(/ 3 ACT.*/g, "")],
])("acetate may have %s", async ([, content]) => expect((await read(content)).topology.smiles).toBe("CC(=O)[O-]"));

test("partial charges that tell of another ion give a warning", async () => {
  expect((await read(ACETATE.replace("-0.20", "0.80"))).topology.warnings[0].code).toBe("net-charge");
});

test("an anion that no partial charges vouch for gives a warning", async () => {
  const { warnings } = (await read(ACETATE.replace(/ 3 ACT.*/g, ""))).topology;
  expect(warnings.map(({ code }) => code)).toEqual(["net-charge"]);
});

test.each([0, 1, 2, 3, 4])("an aromatic ring with its sulfur in place %d is thiophene", async (place) => {
  const ring = [0, 1, 2, 3, 4];
  const at = (i, radius) => [Math.cos, Math.sin].map((f) => (radius * f((2 * Math.PI * i) / 5)).toFixed(3)).join(" ");
  const carbons = ring.filter((i) => i !== place);
  const lines = [
    ...["@<TRIPOS>MOLECULE", "ring", "9 9", "SMALL", "NO_CHARGES", "@<TRIPOS>ATOM"],
    ...ring.map((i) => `${i + 1} A${i} ${at(i, 1.28)} 0 ${i === place ? "S.2" : "C.ar"}`),
    ...carbons.map((i, h) => `${h + 6} H${h} ${at(i, 2.36)} 0 H`),
    "@<TRIPOS>BOND",
    ...ring.map((i) => `${i + 1} ${i + 1} ${((i + 1) % 5) + 1} ar`),
    ...carbons.map((i, h) => `${h + 6} ${i + 1} ${h + 6} 1`),
  ];
  expect((await read(lines.join("\n"))).topology.smiles).toBe("c1ccsc1");
});

test("it serves as coordinates", async () => {
  const { coordinates } = await withCoordinates(await sourceOf("CC(=O)[O-]"), { name: "in.mol2", content: ACETATE });
  expect(coordinates).toEqual((await read(ACETATE)).coordinates);
});

test.for([
  [ACETATE.replace(" 6 11 17 1\n", ""), /^in\.mol2:4: these counts are not those of the 7 atoms and 5 bonds/],
  [ACETATE.replace("11 17 1", "11 18 1"), /^in\.mol2:22: a bond must join two atoms/],
  [ACETATE.replace("11 17 1", "11 17 nc"), /^in\.mol2:15: this is a salt or a mixture/],
  [ACETATE.replace("11 12 1", "11 12 2"), /at C1 fit no valence/],
  [ACETATE.replace("c3", "Si"), /atom 1 is Si/],
  [ACETATE + ACETATE, /holds 2 molecules/],
  ["CCO", /holds no molecule/],
])("bad file %$ is refused with its place and cause", ([content, message]) =>
  expect(read(content)).rejects.toThrow(message),
);

test("a file with any one change gives a molecule or an InputError", async () => {
  const change = fc.tuple(
    fc.nat(ACETATE.length),
    fc.nat(3),
    fc.constantFrom("", " ", "\n", "3", "ar", "N.4", "1e99", "é"),
  );
  const property = fc.asyncProperty(change, async ([at, cut, added]) => {
    const result = await read(ACETATE.slice(0, at) + added + ACETATE.slice(at + cut)).catch((error) => error);
    if (result instanceof Error) expect(result).toBeInstanceOf(InputError);
    else expect(result.coordinates.filter(Number.isFinite)).toHaveLength(3 * result.topology.atoms.length);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});
