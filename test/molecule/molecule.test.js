import { determinant, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { gradient } from "../../src/expression/differentiate.js";
import { toFunction } from "../../src/expression/emit-js.js";
import { compileExpression } from "../../src/expression/lower.js";
import { inOrder, loopIterations, substitute, symbolsIn, withoutConstant } from "../../src/expression/traverse.js";
import { sub } from "../../src/expression/node.js";
import { buildMolecule } from "../../src/molecule/direct/build-molecule.js";
import { BUTANE, buildButane } from "../../src/molecule/direct/butane.js";
import { MAX_UNROLLED_NODES } from "../../src/molecule/force-field/potential.js";
import { readTopologyFile } from "../../src/node/topology-files.js";
import { MOLECULES, projectPath, refusalOf } from "../support/molecule-fixtures.js";
import { measure, topologyEnergy } from "../support/topology-energy.js";

const beta = 1 / (0.0083144626 * 300);
const radians = (degrees) => (degrees * Math.PI) / 180;
const topologyOf = (name) => readTopologyFile(projectPath(MOLECULES[name].topology));
const build = (topology, options) => buildMolecule(topology, { beta, ...options });
const built = new Map();
const modelOf = (name) => built.get(name) ?? built.set(name, build(topologyOf(name))).get(name);

const variablesOf = (model) => [...model.slow, ...model.fast];
const symbolsOf = (model) => variablesOf(model).map(({ symbol }) => symbol);
const inVariables = (model, nodes) => toFunction(symbolsOf(model), nodes);
const inCoordinates = (model, nodes) => toFunction(model.cartesian().coordinates, nodes);
const positionsOf = (model) => inVariables(model, model.cartesian().positions);
const namesOf = (variables) => variables.map(({ name }) => name);
const codesOf = (model) => model.warnings.map(({ code }) => code);
const mirrored = (positions) => positions.map((x, i) => (i % 3 === 0 ? -x : x));
const expectClose = (actual, expected, tolerance) => {
  expect(actual).toHaveLength(expected.length);
  expect(Math.max(...actual.map((x, i) => Math.abs(x - expected[i])))).toBeLessThan(tolerance);
};

/** A state whose fast variables are up to `spread` standard deviations from their means. */
function stateOf(model, spread = 1) {
  const slow = model.slow.map(({ min, max, periodic }, i) => (periodic ? 2.9 - 0.11 * (i % 7) : (min + max) / 2));
  return [...slow, ...model.fast.map(({ mean, sd }, i) => mean.value + spread * sd.value * Math.sin(3 * i + 1))];
}

/** The central differences of a vector function, one row for each input. */
function differences(f, point, step = 1e-6) {
  return point.map((x, i) => {
    const [below, above] = [x - step, x + step].map((moved) => f(point.with(i, moved)));
    return above.map((y, j) => (y - below[j]) / (2 * step));
  });
}

/** A made-up molecule from atom names and bonds such as "1-2 2-3", with one rest angle for each centre. */
function sketch(names, bondList, angleAt = () => 109.5) {
  const atoms = names
    .split(" ")
    .map((name) => ({ name, residue: "MOL", residueNumber: 1, element: name[0], mass: 12 }));
  const bonds = bondList.split(" ").map((bond) => bond.split("-").map((atom) => atom - 1));
  const terms = bonds.map((pair) => ({ kind: "harmonic-bond", atoms: pair, k: 250000, r0: 0.15 }));
  for (const centre of atoms.keys()) {
    const around = bonds.flatMap(([a, b]) => (a === centre ? [b] : b === centre ? [a] : []));
    for (const [a, b] of around.flatMap((a, i) => around.slice(0, i).map((b) => [a, b]))) {
      terms.push({ kind: "harmonic-angle", atoms: [a, centre, b], k: 400, theta0: radians(angleAt(centre + 1)) });
    }
  }
  return { name: "sketch", atoms, bonds, terms };
}

const SKETCHES = {
  diatomic: sketch("C1 O2", "1-2"),
  water: sketch("O H1 H2", "1-2 1-3"),
  methane: sketch("C H1 H2 H3 H4", "1-2 1-3 1-4 1-5"),
  cyclopropane: sketch("C1 C2 C3", "1-2 2-3 3-1", () => 60),
  cyclohexane: sketch("C1 C2 C3 C4 C5 C6", "1-2 2-3 3-4 4-5 5-6 6-1"),
  "two rings with no terminal atom": sketch(
    "C1 C2 C3 C4 C5 C6 C7 C8 C9 C10",
    "1-2 2-3 3-4 4-5 5-1 5-6 6-7 7-8 8-9 9-10 10-6",
  ),
  "a chain from the atom that closes a ring": sketch("O1 C2 C3 C4 C5 C6 C7 C8", "1-2 2-3 3-4 4-5 5-6 6-2 5-7 7-8"),
  norbornane: sketch("C1 C2 C3 C4 C5 C6 C7", "1-2 2-3 3-4 4-5 5-6 6-1 1-7 7-4"),
};

// The fixture for the precedence of parameters lacks the angle terms that would give it a shape.
const WITH_SHAPE = Object.keys(MOLECULES).filter((name) => name !== "precedence");
const WITH_ENERGIES = Object.keys(MOLECULES).filter((name) => MOLECULES[name].conformations?.length > 0);

describe.each(WITH_ENERGIES)("%s", (name) => {
  test("has OpenMM's energies, in its variables and in Cartesian coordinates", () => {
    const model = modelOf(name);
    const { potential, variables } = model.cartesian();
    const [direct, inverse] = [inCoordinates(model, [potential]), inCoordinates(model, variables)];
    const internal = inVariables(model, [model.potential]);
    for (const { positions, energy } of MOLECULES[name].conformations) {
      expectClose([...direct(positions), ...internal(inverse(positions))], [energy, energy], 1e-3);
    }
  });
});

describe.each([
  ...WITH_SHAPE.map((name) => [name, () => [topologyOf(name), modelOf(name)]]),
  ...Object.entries(SKETCHES).map(([name, topology]) => [name, () => [topology, build(topology)]]),
])("the model of %s", (_, load) => {
  test("has 3N − 6 variables that its positions give back, and the energy of those positions", () => {
    const [topology, model] = load();
    const state = stateOf(model);
    expect(state).toHaveLength(Math.max(1, 3 * topology.atoms.length - 6));
    const positions = positionsOf(model)(state);
    expectClose(inCoordinates(model, model.cartesian().variables)(positions), state, 1e-9);
    expect(inCoordinates(model, [model.cartesian().allowed])(positions)).toEqual([1]);
    const energy = topologyEnergy(topology, positions);
    expectClose(inVariables(model, [model.potential])(state), [energy], 1e-9 * (1 + Math.abs(energy)));
  });

  test("has first guesses that lie well inside their ranges", () => {
    const [, model] = load();
    expect(model.slow.length).toBeGreaterThan(0);
    for (const { mean, sd, min, max } of model.fast) {
      expect(Math.min(mean.value - min, max - mean.value) / sd.value).toBeGreaterThan(3);
    }
    const slow = model.slow.map(({ symbol }) => symbol);
    expect([...symbolsIn([model.freeEnergy])].filter((symbol) => !slow.includes(symbol))).toEqual([]);
  });
});

describe("derivatives", () => {
  /** The positions after three turns about the axes and a shift. */
  function moved(positions, [a, b, c, ...shift]) {
    const points = Array.from({ length: positions.length / 3 }, (_, i) => positions.slice(3 * i, 3 * i + 3));
    const turn = ([x, y, z], t) => [y * Math.cos(t) - z * Math.sin(t), y * Math.sin(t) + z * Math.cos(t), x];
    return points.flatMap((point) => [a, b, c].reduce(turn, point).map((x, i) => x + shift[i]));
  }

  test.each(["2-methylbutane", "ethanol", "methylcyclohexane", "alanine-dipeptide"])(
    "the Jacobian of %s is that of the whole map with rigid motions",
    (name) => {
      const model = modelOf(name);
      const [place, claimed] = [positionsOf(model), inVariables(model, [model.logJacobian])];
      const whole = (point) => moved(place(point.slice(6)), point.slice(0, 6));
      const gaps = [0, 3, -2].map((spread) => {
        const state = stateOf(model, spread);
        const jacobian = new Matrix(differences(whole, [0.3, 0.5, 0.7, 0, 0, 0, ...state]));
        return Math.log(Math.abs(determinant(jacobian))) - claimed(state)[0];
      });
      expectClose(gaps, [gaps[0], gaps[0], gaps[0]], 1e-6);
    },
  );

  test.each(["functions", "gromos-peptide", "alanine-dipeptide", "icosane"])("both gradients of %s", (name) => {
    const model = modelOf(name);
    const { coordinates, potential } = model.cartesian();
    const state = stateOf(model);
    for (const [inputs, energy, point] of [
      [symbolsOf(model), model.potential, state],
      [coordinates, potential, positionsOf(model)(state)],
    ]) {
      const numerical = differences(toFunction(inputs, [energy]), point).flat();
      const tolerance = 1e-6 * Math.max(...numerical.map(Math.abs));
      expectClose(toFunction(inputs, gradient(energy, inputs))(point), numerical, tolerance);
    }
  });

  test("the looped terms and their gradients are finite with all atoms at one point", () => {
    for (const name of ["gromos-peptide", "icosane"]) {
      const { coordinates, potential } = modelOf(name).cartesian();
      const values = toFunction(coordinates, [potential, ...gradient(potential, coordinates)])(
        coordinates.map(() => 0),
      );
      expect(values.map(Math.fround).every(Number.isFinite)).toBe(true);
    }
  });
});

describe("size", () => {
  const operations = (node) => inOrder([node]).filter(({ args }) => args.length > 0).length;

  test("alanine dipeptide unrolls, and icosane loops and stays within the limit", () => {
    expect(loopIterations([modelOf("alanine-dipeptide").potential])).toBe(0);
    const { potential } = modelOf("icosane");
    expect(loopIterations([potential])).toBeGreaterThan(1000);
    expect(operations(potential)).toBeLessThanOrEqual(MAX_UNROLLED_NODES);
  });

  test("the weight and the energy observable share one loop", () => {
    const { potential, fast } = modelOf("icosane");
    const [from, to] = [fast.map(({ symbol }) => symbol), fast.map(({ mean }) => mean)];
    const twice = [0, 1].flatMap(() => substitute([potential], from, to));
    expect(loopIterations(twice)).toBe(loopIterations([potential]));
  });

  test("no logarithm in a large Jacobian takes a number that float32 cannot hold", () => {
    const model = modelOf("icosane");
    const products = inOrder([model.logJacobian]).flatMap(({ op, args }) => (op === "log" ? args : []));
    expect(Math.min(...inVariables(model, products)(stateOf(model)))).toBeGreaterThan(1e-25);
  });

  test("butane needs no positions", () => {
    expect(operations(buildButane().potential)).toBeLessThan(30);
  });
});

describe("slow torsions", () => {
  test("are named after their atoms, and a methyl group has no populations", () => {
    expect(namesOf(modelOf("pentane").slow)).toEqual(["C1_C2_C3_C4", "C2_C3_C4_C5"]);
    const model = modelOf("ethanol");
    expect(model.slow).toHaveLength(2);
    const hydroxyl = model.slow[1].name;
    const conformers = ["trans", "gauche_plus", "gauche_minus"].map((conformer) => `${hydroxyl}_${conformer}`);
    expect([...model.observables.keys()]).toEqual(["energy", ...conformers]);
    const nodes = conformers.map((name) => compileExpression(model.observables.get(name), model.scope, {}));
    const populations = [-3, 1, -1].map((angle) => inVariables(model, nodes)(stateOf(model).with(1, angle)));
    expect(populations).toEqual(Matrix.eye(3).to2DArray());
  });

  test("of a peptide are phi and psi, coupled first, and its amides stay trans", () => {
    const model = modelOf("alanine-dipeptide");
    expect(model.slow).toHaveLength(5);
    expect(model.coupledPairs[0].map((i) => model.slow[i].name)).toEqual(["phi", "psi"]);
    const state = stateOf(model);
    const valueOf = (name) => state[namesOf(model.slow).indexOf(name)];
    const positions = positionsOf(model)(state);
    const backbone = [measure(positions, [4, 6, 8, 14]), measure(positions, [6, 8, 14, 16])];
    expectClose(backbone, [valueOf("phi"), valueOf("psi")], 1e-9);
    expect(model.notes.join().match(/stays trans/g)).toHaveLength(2);
    const omega = model.fast.find(({ name }) => name === "dihedral_2_5_7_9");
    expect(omega.max - omega.min).toBeCloseTo(Math.PI);
    expect(model.warnings).toEqual([]);
    expect(namesOf(modelOf("amber-peptide").slow)).toEqual(expect.arrayContaining(["psi2", "phi4"]));
  });

  test("can be chosen by name, by bond or by four atoms, with a warning for the rest", () => {
    for (const choice of ["C2_C3_C4_C5", "4-3", "5-4-3-2"]) {
      const model = build(topologyOf("pentane"), { torsions: [choice] });
      expect(namesOf(model.slow)).toEqual(["C2_C3_C4_C5"]);
      expect(model.warnings).toEqual([{ code: "frozen-torsion", message: expect.stringContaining("add 2-3") }]);
    }
  });

  test("can be an amide, and can be measured from atoms off the main chain", () => {
    const topology = topologyOf("alanine-dipeptide");
    const chains = [
      [5, 4, 6, 7],
      [17, 16, 14, 15],
      [9, 8, 14, 15],
    ];
    const model = build(topology, { torsions: chains.map((chain) => chain.map((atom) => atom + 1).join("-")) });
    const state = stateOf(model);
    const positions = positionsOf(model)(state);
    const measured = chains.map((chain) => measure(positions, chain));
    expectClose(measured, state.slice(0, 3), 1e-9);
    expectClose(inVariables(model, [model.potential])(state), [topologyEnergy(topology, positions)], 1e-6);
    expect(model.notes.join()).not.toContain("keep their isomer");
  });

  test("have the torsion term as the first free energy of a united-atom chain", () => {
    const model = modelOf("pentane");
    const { c } = topologyOf("pentane").terms.find(({ kind }) => kind === "ryckaert-bellemans");
    const term = (phi) => c.reduce((total, value, power) => total + value * (-Math.cos(phi)) ** power, 0);
    const guess = (phi) => inVariables(model, [model.freeEnergy])(stateOf(model).with(0, phi))[0];
    expect(guess(1) - guess(3)).toBeCloseTo(term(1) - term(3), 9);
    const bond = model.fast.find(({ name }) => name === "bond_1_2");
    const { k } = topologyOf("pentane").terms.find(({ kind }) => kind === "harmonic-bond");
    expect(bond.sd.value * Math.sqrt(beta * k)).toBeCloseTo(1, 3);
  });

  test("give way to a bond length in a rigid molecule", () => {
    const model = build(SKETCHES.water);
    expect(model.slow).toMatchObject([{ name: "bond_2_1", periodic: false }]);
    expect(model.notes.join()).toContain("no rotatable bond");
  });
});

describe("stereochemistry", () => {
  const referenceOf = (model) => positionsOf(model)(stateOf(model, 0));

  test.each(["alanine-dipeptide", "amber-peptide", "opls-peptide", "gromos-peptide"])(
    "%s is built L, with flat trans amides",
    (name) => {
      const { atoms } = topologyOf(name);
      const model = modelOf(name);
      const centres = atoms.flatMap(({ name, residueNumber }) => {
        const find = (wanted) =>
          atoms.findIndex((atom) => atom.name === wanted && atom.residueNumber === residueNumber);
        return name === "CB" ? [["CA", "N", "C", "CB"].map(find)] : [];
      });
      expect(centres.length).toBeGreaterThan(0);
      const impropers = centres.map((centre) => measure(referenceOf(model), centre));
      expectClose(impropers, Array(centres.length).fill(radians(35)), radians(10));
      expect(model.notes.join()).toContain("chirality");
      expect(model.notes.join()).not.toContain("stays cis");
      expect(codesOf(model)).not.toContain("amine-inversion");
    },
  );

  test("given coordinates keep their chirality, and the mirror image is not allowed", () => {
    const natural = referenceOf(modelOf("alanine-dipeptide"));
    const model = build(topologyOf("alanine-dipeptide"), { coordinates: mirrored(natural) });
    expect(measure(referenceOf(model), [8, 6, 14, 10])).toBeLessThan(0);
    expect(model.notes.join()).not.toContain("chirality");
    expect([mirrored(natural), natural].flatMap(inCoordinates(model, [model.cartesian().allowed]))).toEqual([1, 0]);
    const inverse = inCoordinates(model, model.cartesian().variables)(natural);
    expect(variablesOf(model).some(({ min, max }, i) => inverse[i] < min || inverse[i] > max)).toBe(true);
  });

  test("a given cis amide stays cis", () => {
    const trans = modelOf("alanine-dipeptide");
    const omega = namesOf(variablesOf(trans)).indexOf("dihedral_2_5_7_9");
    const coordinates = positionsOf(trans)(stateOf(trans, 0).with(omega, 0));
    const model = build(topologyOf("alanine-dipeptide"), { coordinates });
    expect(model.notes.join()).toMatch(/\(2-5-7-9\) stays cis/);
    expect(inCoordinates(model, [model.cartesian().allowed])(referenceOf(trans))).toEqual([0]);
  });

  test("a saturated ring is built as a chair, and it and an amine are warned of", () => {
    const model = modelOf("methylcyclohexane");
    const ring = model.warnings[0].message.match(/\d+/g).map((atom) => atom - 1);
    const torsions = ring.map((_, i) => Math.abs(measure(referenceOf(model), [...ring, ...ring].slice(i, i + 4))));
    expectClose(torsions, Array(6).fill(radians(55)), radians(5));
    expect(codesOf(model)).toEqual(["ring-pucker"]);
    expect(codesOf(build(SKETCHES.cyclopropane))).toEqual([]);
    expect(codesOf(build(sketch("C1 N2 C3 C4", "1-2 2-3 2-4")))).toEqual(["amine-inversion"]);
  });

  test("the same input gives the same model", () => {
    expect(stateOf(build(topologyOf("methylcyclohexane")))).toEqual(stateOf(modelOf("methylcyclohexane")));
  });
});

describe("expressions", () => {
  test("measure any atoms alike in both forms", () => {
    const model = modelOf("methylcyclohexane");
    const { bonds } = topologyOf("methylcyclohexane");
    const steps = [...bonds, ...bonds.map((bond) => bond.toReversed())];
    const longer = (chains) =>
      chains.flatMap((chain) =>
        steps.flatMap(([a, b]) => (a === chain.at(-1) && !chain.includes(b) ? [[...chain, b]] : [])),
      );
    const chains = [...steps, ...longer(steps), ...longer(longer(steps)), [0, 20], [3, 9, 17], [2, 19, 5, 11]];
    const texts = chains.map(
      (atoms) => `${["distance", "angle", "dihedral"][atoms.length - 2]}(${atoms.map((i) => i + 1)})`,
    );
    const state = stateOf(model);
    const positions = positionsOf(model)(state);
    const expected = chains.map((atoms) => measure(positions, atoms));
    const nodesIn = (scope) => texts.map((text) => compileExpression(text, scope, {}));
    expectClose(inVariables(model, nodesIn(model.scope))(state), expected, 1e-9);
    expectClose(inCoordinates(model, nodesIn(model.cartesian().scope))(positions), expected, 1e-9);
    expect(model.cartesian().scope.names).toEqual(model.scope.names);
  });

  test("use a variable itself where there is one", () => {
    const model = modelOf("pentane");
    expect(compileExpression("dihedral(4, 3, 2, 1)", model.scope, {})).toBe(model.slow[0].symbol);
  });

  test.each([
    ["distance(0, 1)", "from 1 to 5, not 0"],
    ["angle(1, 2, 2.5)", "not 2.5"],
    ["distance(1, energy)", "not a variable"],
    ["dihedral(1, 2, 3, 1)", "4 different atoms"],
  ])("refuse %s", (text, message) => {
    expect(refusalOf(() => compileExpression(text, modelOf("pentane").scope, {}))?.message).toContain(message);
  });
});

describe("refusals", () => {
  const line = (step) => Array.from({ length: 15 }, (_, i) => (i % 3 === 0 ? (step * i) / 3 : 0));

  test.each([
    [{ torsions: ["phi"] }, "Choose from: C1_C2_C3_C4 (1-2-3-4), C2_C3_C4_C5 (2-3-4-5)."],
    [{ torsions: ["1-2"] }, "terminal"],
    [{ torsions: ["2-4"] }, "not bonded"],
    [{ torsions: ["1-2-3-5"] }, "not a chain"],
    [{ torsions: ["2-9"] }, "from 1 to 5"],
    [{ torsions: ["2-3", "C1_C2_C3_C4"] }, "twice"],
    [{ torsions: [] }, "empty"],
    [{ beta: 0 }, "positive"],
    [{ coordinates: [0, 0, 0] }, "need 15 coordinates"],
    [{ coordinates: line(NaN) }, "not a finite number"],
    [{ coordinates: line(1.54) }, "Check the units"],
  ])("pentane with %j", (options, message) => {
    expect(refusalOf(() => build(topologyOf("pentane"), options))?.message).toContain(message);
  });

  test.each([
    ["a linear group at C2", sketch("C1 C2 N3", "1-2 2-3", () => 180)],
    ["No chain of bonds joins C3", sketch("C1 C2 C3", "1-2")],
    ["has no spring", { ...SKETCHES.water, terms: [] }],
    ["2 to 250 atoms", sketch(Array(251).fill("C").join(" "), "1-2")],
    [
      "multiplicity 13",
      { ...BUTANE, terms: [{ kind: "periodic-dihedral", atoms: [0, 1, 2, 3], k: 1, n: 13, phase: 0 }] },
    ],
    ["in a ring", SKETCHES.cyclohexane, { torsions: ["1-2"] }],
  ])("%s", (message, topology, options) => {
    expect(refusalOf(() => build(topology, options))?.message).toContain(message);
  });

  test("coordinates of the hand that the impropers forbid", () => {
    const topology = sketch("C1 N2 O3 S4", "1-2 1-3 1-4");
    topology.terms.push({ kind: "harmonic-improper", atoms: [0, 1, 2, 3], k: 335, phi0: radians(35) });
    const model = build(topology);
    const coordinates = mirrored(positionsOf(model)(stateOf(model, 0)));
    expect(refusalOf(() => build(topology, { coordinates }))?.message).toContain("inverts the chirality given at C1");
  });
});

describe("butane", () => {
  const model = buildButane();
  const evaluate = (text, state) => inVariables(model, [compileExpression(text, model.scope, {})])(state)[0];

  test("has the paper's free energy, with trans at 0", () => {
    expect(model).toMatchObject({ beta: 0.01, prefersLearning: false, notes: [], warnings: [] });
    expect(namesOf(model.slow)).toEqual(["phi"]);
    for (const phi of [0, 0.4, -2, 3]) {
      const state = stateOf(model).with(0, phi);
      const c = Math.cos(phi);
      const paper = 1031.36 + 2037.82 * c + 158.52 * c ** 2 - 3227.7 * c ** 3;
      const positions = positionsOf(model)(state);
      expectClose(inVariables(model, [model.freeEnergy])(state), [paper], 1e-9);
      expectClose([evaluate("energy", state)], [topologyEnergy(BUTANE, positions)], 1e-7);
      expectClose([evaluate("dihedral(1, 2, 3, 4)", state)], [phi < 0 ? phi + Math.PI : phi - Math.PI], 1e-9);
      expectClose(inCoordinates(model, model.cartesian().variables)(positions), state, 1e-9);
      expect(evaluate(model.observables.get("gauche"), state)).toBe(+(Math.abs(phi) > Math.PI / 3));
    }
  });

  test("has an exact reconstruction at any temperature", () => {
    const warm = buildButane({ beta: 1 / 300 });
    const state = stateOf(warm, 2);
    const [excess] = inVariables(warm, [sub(warm.potential, warm.freeEnergy)])(state);
    const squares = warm.fast.map(({ mean, sd }, i) => ((state[i + 1] - mean.value) / sd.value) ** 2);
    expect(warm.beta * excess).toBeCloseTo(squares.reduce((a, b) => a + b) / 2, 9);
    expect(symbolsIn([withoutConstant(sub(warm.potential, warm.freeEnergy))]).has(warm.slow[0].symbol)).toBe(false);
  });
});
