// Conformers of geometries that are built, not sampled.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Random } from "../../../src/base/random.js";
import { buildMoleculeModel, sourceOf } from "../../../src/input/build.js";
import { applySymmetry, symmetryGenerators } from "../../../src/molecule/chemistry/symmetry.js";
import { Basins } from "../../../src/molecule/conformers/basins.js";
import { DEGREE } from "../../../src/molecule/conformers/feature.js";
import { namesOf } from "../../../src/molecule/conformers/names.js";
import { peaksOf } from "../../../src/molecule/conformers/peaks.js";
import { readingsOf } from "../../../src/molecule/conformers/pose.js";
import { surveyFeatures } from "../../../src/molecule/conformers/wells.js";
import { objectiveOf } from "../../../src/molecule/force-field/forces.js";
import { Shape } from "../../../src/molecule/geometry/shape.js";
import { superpose } from "../../../src/molecule/geometry/superpose.js";
import { subjectOf } from "../../../src/molecule/molecule-model.js";

const modelOf = async (smiles) => buildMoleculeModel(await sourceOf(smiles), { set: {} });
const turning = ({ anatomy }) => anatomy.rotors.filter(({ symmetric }) => !symmetric);

function turned(model, angles) {
  const shape = new Shape([...model.resting]);
  turning(model).forEach((rotor, i) => shape.turn(rotor, angles[i] * DEGREE - shape.dihedral(rotor.atoms)));
  return shape.positions;
}

const everyChoice = (lists) =>
  lists.reduce((all, list) => all.flatMap((some) => list.map((one) => [...some, one])), [[]]);
const basinsOf = (model, survey) => new Basins(subjectOf(model), surveyFeatures(subjectOf(model), survey));

/** Each conformer's name and degeneracy, which must be the number of the geometries that it takes in. */
function tally(basins, geometries) {
  const found = geometries.map((positions) => basins.classify(positions));
  const specimens = [
    ...new Map(found.map(({ key, inFirstCopy }) => [key, { key, positions: inFirstCopy() }])).values(),
  ];
  for (const { key } of specimens)
    expect(found.filter((one) => one.key === key)).toHaveLength(basins.degeneracyOf(key));
  const names = namesOf(basins, specimens);
  expect(new Set(names).size).toBe(names.length);
  return Object.fromEntries(specimens.map(({ key }, i) => [names[i], basins.degeneracyOf(key)]));
}

describe("the staggered forms", () => {
  const staggered = async (smiles) => {
    const model = await modelOf(smiles);
    const forms = everyChoice(turning(model).map(() => [180, 60, -60])).map((angles) => turned(model, angles));
    return tally(basinsOf(model, forms), forms);
  };

  test.each([
    ["CCCC", { t: 1, "g+": 2 }],
    ["CCCCC", { "t t": 1, "t g+": 4, "g+ g+": 2, "g+ g-": 2 }],
    ["CC(C)C(C)C", { t: 1, "g+": 2 }],
    ["CC(C)(C)CC", { rigid: 1 }],
    // The meso form is its own mirror image, and the other is not.
    ["C[C@H](Br)[C@H](Br)C", 2],
    ["C[C@H](Br)[C@@H](Br)C", 3],
    // By Burnside's lemma over reversal and reflection: (27 + 9 + 3 + 1) / 4 and (81 + 9 + 9 + 1) / 4.
    ["CCCCCC", 10],
    ["CCCCCCC", 25],
  ])("of %s", async (smiles, expected) => {
    const found = await staggered(smiles);
    expect(typeof expected === "number" ? Object.keys(found).length : found).toEqual(expected);
  });
});

describe("wells from a survey", () => {
  const random = new Random(1, "survey");
  const around = (centres, width, count = 2000) =>
    Array.from({ length: count }, (_, i) => centres[i % centres.length] + width * random.normal());

  test("a phenyl's flip and its mirror image are copies, even where the survey saw only one", async () => {
    const model = await modelOf("c1ccccc1-c1ccccc1");
    const basins = basinsOf(
      model,
      around([35], 9).map((angle) => turned(model, [angle])),
    );
    expect(
      tally(
        basins,
        [35, -35, 145, -145].map((angle) => turned(model, [angle])),
      ),
    ).toEqual({ "+30°": 4 });
  });

  test("a well that it missed is not taken for the one that it saw", async () => {
    const model = await modelOf("CC(=O)OC");
    const basins = basinsOf(
      model,
      around([180], 10).map((angle) => turned(model, [angle])),
    );
    expect(
      tally(
        basins,
        [180, 0].map((angle) => turned(model, [angle])),
      ),
    ).toEqual({ trans: 1, cis: 1 });
  });

  test("two peaks need a pass of 1 kT between them", () => {
    const peaks = (angles) =>
      peaksOf(
        angles.map((angle) => [angle * DEGREE]),
        1,
      ).map(({ centres }) => centres[0][0] / DEGREE);
    // With the blur the width is 22°, and the passes lie 0.2 and 2.5 kT up.
    expect(peaks(around([-30, 30], 20))).toHaveLength(1);
    expect(peaks(around([-56, 56], 20)).map(Math.round)).toEqual([expect.closeTo(-56, -1), expect.closeTo(56, -1)]);
    expect(peaks(Array.from({ length: 2000 }, () => 360 * random.uniform()))).toHaveLength(1);
  });
});

test.each([
  ["CC(C)Cc1ccc(cc1)[C@H](C)C(=O)[O-]", false],
  ["C[C@H]1CC[C@@H](C)CC1", true],
  ["C/C=C/CN(CC)CC", true],
  ["CCC(CC)(CC)CC", true],
])("each symmetry of %s keeps the energy, the hands and the sides", async (smiles, isAchiral) => {
  const model = await modelOf(smiles);
  const generators = symmetryGenerators(model.graph, model.anatomy, new Shape(model.resting));
  expect(generators.some(({ isMirror }) => isMirror)).toBe(isAchiral);
  const [objective, gradient] = [objectiveOf(model.field), new Float64Array(model.resting.length)];
  const energy = (positions) => objective(Float64Array.from(positions), gradient);
  const basins = basinsOf(model, [model.resting]);
  const angles = fc.tuple(...turning(model).map(() => fc.constantFrom(170, 70, -65)));
  fc.assert(
    fc.property(angles, fc.constantFrom(...generators), (chosen, symmetry) => {
      const positions = turned(model, chosen);
      const image = applySymmetry(symmetry, positions);
      expect(new Shape(image).keeps(model.anatomy)).toBe(true);
      expect(energy(image) / energy(positions)).toBeCloseTo(1, 5);
      const { key, inFirstCopy } = basins.classify(positions);
      expect([image, inFirstCopy()].map((copy) => basins.classify(copy).key)).toEqual([key, key]);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("a pose without hydrogens is read with each place of its hydroxyl, however its like branches are numbered", async () => {
  const model = await modelOf("CCC(CC)[C@@H](C)O");
  const basins = basinsOf(model, [model.resting]);
  const angles = fc.tuple(...turning(model).map(() => fc.constantFrom(180, 60, -60)));
  const numberings = fc.constantFrom([0, 1, 2, 3, 4, 5, 6, 7], [4, 3, 2, 1, 0, 5, 6, 7]);
  fc.assert(
    fc.property(angles, numberings, (chosen, atoms) => {
      const pose = applySymmetry({ atoms, isMirror: false }, turned(model, chosen));
      const keys = [180, 60, -60].map((hydroxyl) => basins.classify(turned(model, chosen.with(-1, hydroxyl))).key);
      expect(
        readingsOf(basins, pose)
          .map(({ key }) => key)
          .sort(),
      ).toEqual(keys.sort());
    }),
    { seed: 1, numRuns: 40 },
  );
});

test("superposing undoes a rigid motion, and never a reflection", () => {
  const number = fc.integer({ min: -3000, max: 3000 }).map((x) => x / 1000);
  const atoms = [0, 1, 2, 3, 4];
  fc.assert(
    fc.property(fc.array(number, { minLength: 15, maxLength: 15 }), number, number, (fixed, angle, shift) => {
      const [whole, moved] = [new Shape(fixed), new Shape(fixed.map((x) => x + shift))];
      fc.pre(Math.abs(whole.volume(atoms)) > 0.1);
      moved.turn({ axis: [0, 1], branch: [2, 3, 4] }, angle);
      superpose(moved.positions, fixed, atoms).forEach((x, i) => expect(x).toBeCloseTo(fixed[i], 8));
      const mirrored = superpose(
        fixed.map((x) => -x),
        fixed,
        atoms,
      );
      expect(new Shape(mirrored).volume(atoms)).toBeCloseTo(-whole.volume(atoms), 8);
    }),
    { seed: 1 },
  );
});
