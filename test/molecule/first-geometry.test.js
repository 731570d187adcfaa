// Built coordinates, as RDKit reads them back and as plain measurements find them.
import fc from "fast-check";
import { expect, test } from "vitest";
import { sourceOf } from "../../src/input/build.js";
import { faultsOf } from "../../src/molecule/structure/geometry-faults.js";
import { RDKit } from "../../src/molecule/structure/rdkit.js";
import { inchiOf, molfileOf, namedSmiles } from "../support/molfiles.js";
import { measure } from "../support/topology-energy.js";

async function expectSound(smiles) {
  const source = await sourceOf(smiles);
  const { topology, coordinates, built } = source;
  expect(built).toBe(true);
  expect(topology.warnings).toEqual([]);
  expect(inchiOf(molfileOf(source))).toBe(inchiOf(smiles));
  const strains = (kind, strain) =>
    topology.terms.filter((term) => term.kind === kind).map((term) => strain(measure(coordinates, term.atoms), term));
  expect(Math.max(...strains("harmonic-bond", (r, { r0 }) => Math.abs(r / r0 - 1)))).toBeLessThan(0.1);
  expect(Math.min(...strains("pair", (r) => r))).toBeGreaterThan(0.15);
}

test.for(namedSmiles("shapes"))("$name is built as it is written", ({ smiles }) => expectSound(smiles));

test("every stereoisomer of a chain with a ring is built as it is written", async () => {
  const [hand, side] = [fc.constantFrom("@", "@@"), fc.constantFrom("/", "\\")];
  const property = fc.asyncProperty(hand, hand, hand, hand, side, side, (a, b, c, d, e, f) =>
    expectSound(`F/C=C${e}[C${a}H](O)[C${b}H]1CC[C${c}](C)(N)O[C${d}H]1C/C=C${f}Cl`),
  );
  await fc.assert(property, { seed: 1, numRuns: 12 });
});

test.for([
  ["a secondary amide is trans", "CC(=O)NC", [0, 1, 3, 4], -1],
  ["a formamide is trans", "O=CNC", [0, 1, 2, 3], 1],
  ["a bond to proline is trans", "CC(=O)N1CCC[C@H]1C(N)=O", [0, 1, 3, 7], -1],
  ["an ester is Z", "CC(=O)OC", [2, 1, 3, 4], 1],
  ["an acid is Z", "CC(=O)O", [2, 1, 3, 7], 1],
  ["a small lactam is cis", "C1C(=O)NCCCC1", [0, 1, 3, 4], 1],
  ["a large lactam is trans", "C1C(=O)NCCCCCCCCC1", [0, 1, 3, 4], -1],
])("%s", async ([, smiles, atoms, cosine]) => {
  const { coordinates } = await sourceOf(smiles);
  expect(cosine * Math.cos(measure(coordinates, atoms))).toBeGreaterThan(Math.cos(Math.PI / 3));
});

test("a bond through a ring is a fault", async () => {
  const { coordinates } = await sourceOf("c1ccccc1");
  const structure = (await RDKit.load()).parse("c1ccccc1.FF");
  const at = (atom) => coordinates.slice(3 * atom, 3 * atom + 3);
  const middle = at(0).map((x, axis) => (x + at(3)[axis]) / 2);
  const [u, v] = [0, 1].map((atom) => at(atom).map((x, axis) => x - middle[axis]));
  const normal = [0, 1, 2].map((i) => u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3]);
  const threaded = (heights) => {
    const fluorines = heights.flatMap((height) =>
      middle.map((x, i) => x + height * normal[i] + 0.1 * u[i] + 0.05 * v[i]),
    );
    const { faults } = faultsOf(
      structure,
      coordinates.toSpliced(18, 0, ...fluorines),
      structure.bonds.map(() => 0.13),
      [],
    );
    return faults.filter((fault) => fault.includes("through a ring"));
  };
  expect(threaded([-4, 4])).toEqual(["the bond F7-F8 passes through a ring"]);
  expect(threaded([2, 10])).toEqual([]);
});

test("the same SMILES gives the same molecule, which JSON keeps whole", async () => {
  const source = await sourceOf("CC(N)C(=O)O");
  expect(JSON.parse(JSON.stringify(await sourceOf("CC(N)C(=O)O")))).toStrictEqual(source);
});
