import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { buildMoleculeModel } from "../../../src/input/build.js";
import { BondGraph } from "../../../src/molecule/chemistry/bond-graph.js";
import { lewisStructure } from "../../../src/molecule/chemistry/bond-orders.js";
import { objectiveOf } from "../../../src/molecule/force-field/forces.js";
import { Shape } from "../../../src/molecule/geometry/shape.js";
import { loadModel } from "../../../src/node/index.js";
import { angleTerm, dihedralTerm, toyMolecule } from "../../support/toy-molecules.js";

/** As a topology file has it: with partial charges, but no bond orders. */
async function asTopology(smiles) {
  const { topology, coordinates } = await loadModel(smiles);
  const atoms = topology.atoms.map((atom) => ({ ...atom, formalCharge: undefined }));
  return { kind: "molecule", coordinates, topology: { ...topology, atoms, bondOrders: undefined, smiles: undefined } };
}

const modelOf = (source, options) => buildMoleculeModel(source, { set: {}, ...options });
const bondOf = (atoms) =>
  atoms
    .slice(1, 3)
    .toSorted((a, b) => a - b)
    .join("-");
const locksOf = ({ kept }) => kept.flatMap(({ kind, atoms }) => (kind === "hand" ? [] : `${kind} ${bondOf(atoms)}`));

describe("bond orders from valences", () => {
  test.each([
    "C=CC=O",
    "c1ccc2ccccc2c1",
    "Cc1c[nH]cn1",
    "O=[N+]([O-])c1ccncc1",
    "CC(=O)[O-]",
    "[NH3+]CC(=O)[O-]",
    "CNC(N)=[NH2+]",
    "CS(=O)(=O)N",
    "CS(C)=O",
    "COP(=O)([O-])OC",
    "CCC#N",
    "CN=[N+]=[N-]",
    "C[n+]1ccccc1",
  ])("are those of %s, up to resonance", async (smiles) => {
    const [written, { topology }] = [(await loadModel(smiles)).topology, await asTopology(smiles)];
    const { orderOf, formalCharges } = lewisStructure(new BondGraph(topology), topology);
    const sorted = (numbers) => numbers.toSorted((a, b) => a - b);
    expect(sorted(topology.bonds.map((bond) => orderOf(...bond)))).toEqual(sorted(written.bondOrders));
    expect(sorted(formalCharges)).toEqual(sorted(written.atoms.map(({ formalCharge }) => formalCharge ?? 0)));
  });

  test("are not made up for united atoms", async () => {
    const { topology } = await loadModel("examples/pentane.top");
    expect(lewisStructure(new BondGraph(topology), topology)).toBeUndefined();
  });
});

describe("what is kept", () => {
  test.each([
    ["C=CC=O", ["double bond 1-2"]],
    ["C=C/C=C/C", ["double bond 1-2", "double bond 3-4"]],
    ["CC(=O)OC", []],
    ["C/C=N/O", ["double bond 2-3"]],
    ["CNC(N)=[NH2+]", []],
    ["CC(=O)NC", ["amide 2-4"]],
    ["c1ccccc1-c1ccccc1", []],
    ["C1CCCC/C=C/C1", ["double bond 6-7"]],
    ["CNc1cc[nH+]cc1", []],
    ["[nH+]1ccc(NC)cc1", []],
    ["[O-]c1ccc(cc1)C(C)=O", []],
    ["C/C=C/C(=O)[O-]", ["double bond 2-3"]],
    ["CC(=O)N=C(C)C", ["double bond 4-5"]],
  ])("in a topology of %s", async (smiles, locks) => {
    expect(locksOf(await modelOf(await asTopology(smiles)))).toEqual(locks);
  });

  test("a cyclic peptide with no coordinates is built with trans amides", async () => {
    const ring = await asTopology("O=C1CNC(=O)CNC(=O)CNC(=O)CNC(=O)CNC(=O)CN1");
    const { kept } = await modelOf({ ...ring, coordinates: undefined });
    expect(kept.flatMap(({ isomer }) => isomer ?? [])).toEqual(Array(6).fill("trans"));
  });

  test.each([
    ["CC=C=CC", ["loose-allene"]],
    ["CN=C=O", []],
  ])("the twist of %s is warned of if nothing holds it", async (smiles, codes) => {
    expect((await modelOf(await loadModel(smiles))).warnings.map(({ code }) => code)).toEqual(codes);
  });

  test("an amide turns by default for a SMILES, and for a topology on request or among the torsions", async () => {
    const [smiles, topology] = [await loadModel("CC(=O)NC"), await asTopology("CC(=O)NC")];
    expect(locksOf(await modelOf(smiles))).toEqual([]);
    expect(locksOf(await modelOf(smiles, { amides: "keep" }))).toEqual(["amide 2-4"]);
    expect(locksOf(await modelOf(topology, { amides: "sample" }))).toEqual([]);
    expect(locksOf(await modelOf(topology, { torsions: ["2-4"] }))).toEqual([]);
  });

  test.each([
    ["C[S@](=O)CC", [1, 2, 4, 5], []],
    ["C[P@](CC)c1ccccc1", [1, 2, 3, 4], []],
    ["CN(C)C=O", [1, 3], []],
    ["CNC", [1, 3], [2]],
    ["N12CCC(C1)CC2", [1, 2, 3, 4, 5, 6, 7], []],
    ["N12CCCC1CCC2", [2, 3, 4, 5, 6, 7, 8], [1]],
    ["N1C2CCC1CC2", [2, 3, 4, 5, 6, 7], [1]],
  ])("the hands of %s, and not those of its amines", async (smiles, hands, amines) => {
    const { kept, anatomy } = await modelOf(await loadModel(smiles));
    expect(kept.flatMap(({ centre }) => centre ?? [])).toEqual(hands);
    expect(anatomy.amines.map(({ atoms }) => atoms[0] + 1)).toEqual(amines);
  });

  test.each([
    [20, [], []],
    [40, ["stiff bond 2-3"], ["unclassified-bond"]],
    [100, ["double bond 2-3"], []],
  ])("united atoms go by their barriers: twice %d kJ/mol", async (k, locks, codes) => {
    const terms = [
      angleTerm([0, 1, 2], 500, 120),
      angleTerm([1, 2, 3], 500, 120),
      dihedralTerm([0, 1, 2, 3], k, 2, 180),
    ];
    const model = await modelOf(
      toyMolecule(
        "CCCC",
        [0, 1, 2].map((i) => [i, i + 1]),
        terms,
      ),
    );
    expect(locksOf(model)).toEqual(locks);
    expect(model.warnings.map(({ code }) => code)).toEqual(codes);
  });
});

describe("what moves", () => {
  test.each([
    ["CCC#N", ["1-2"]],
    ["CC#CCO", ["1-4", "4-5"]],
  ])("linear groups in %s have no torsion of their own", async (smiles, axes) => {
    const { anatomy } = await modelOf(await loadModel(smiles));
    expect(anatomy.rotors.map(({ atoms }) => bondOf(atoms.map((atom) => atom + 1)))).toEqual(axes);
  });

  test.each([
    ["c1ccccc1", 0, 0],
    ["C1CCCCC1", 6, 1],
    ["C1Cc2ccccc2C1", 4, 1],
    ["c1ccc2ncccc2c1", 0, 0],
    ["CN1c2ccccc2Sc2ccccc21", 4, 1],
    ["C1CC[C@H]2CCCC[C@H]2C1", 11, 0],
    ["C1CCC2(C1)CCC2", 9, 2],
  ])("%s has %d ring bonds that twist, and %d systems that invert", async (smiles, twisting, inverting) => {
    const { anatomy } = await modelOf(await loadModel(smiles));
    expect([anatomy.ringTorsions.length, anatomy.ringFrames.length]).toEqual([twisting, inverting]);
  });

  test("a turn of any rotor changes its own torsion alone, and no hard term", async () => {
    const { anatomy, field, resting } = await modelOf(await loadModel("CC(C)C(=O)N[C@@H](CO)c1ccc(C#CC)cc1"));
    const hard = objectiveOf({ ...field, soft: Object.fromEntries(Object.keys(field.soft).map((kind) => [kind, []])) });
    const hardAt = (x) => hard(Float64Array.from(x), new Float64Array(x.length));
    const total = (x) => objectiveOf(field)(Float64Array.from(x), new Float64Array(x.length));
    const plain = anatomy.rotors.filter(({ bridged }) => !bridged);
    const turned = fc.record({
      rotor: fc.constantFrom(...anatomy.rotors),
      angle: fc.double({ min: 0.3, max: 0.9, noNaN: true }),
    });
    const holds = ({ rotor, angle }) => {
      const [before, after] = [new Shape(resting), new Shape([...resting])];
      after.turn(rotor, angle);
      expect(hardAt(after.positions)).toBeCloseTo(hardAt(resting), 7);
      expect(total(after.positions)).not.toBe(total(resting));
      expect(after.keeps(anatomy)).toBe(true);
      for (const other of plain) {
        const change = after.dihedral(other.atoms) - before.dihedral(other.atoms) - (other === rotor ? angle : 0);
        expect(Math.cos(change)).toBeCloseTo(1, 12);
      }
    };
    fc.assert(fc.property(turned, holds), { seed: 1, numRuns: 60 });
  });
});
