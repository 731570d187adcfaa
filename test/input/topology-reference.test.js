import { describe, expect, test } from "vitest";
import { readTopology } from "../../src/input/gromacs/read-topology.js";
import { readTopologyFile } from "../../src/node/topology-files.js";
import { MOLECULES, projectPath, projectText } from "../support/molecule-fixtures.js";
import { topologyEnergy } from "../support/topology-energy.js";

const read = (name) => readTopologyFile(projectPath(MOLECULES[name].topology));
const radians = (degrees) => (degrees * Math.PI) / 180;
const pair = (atoms, c6, c12, chargeProduct) => ({ kind: "pair", atoms, c6, c12, coulomb: 138.935458 * chargeProduct });
const spring = (atoms, [r0, k]) => ({ kind: "harmonic-bond", atoms, r0, k });
const bend = (atoms, [angle, k]) => ({ kind: "harmonic-angle", atoms, theta0: radians(angle), k });
const periodic = (atoms, [phase, k, , , n]) => ({ kind: "periodic-dihedral", atoms, phase: radians(phase), k, n });

/** From the names and columns of gmx dump to terms. */
const DUMPED = {
  BONDS: spring,
  HARMONIC: spring,
  G96BONDS: (atoms, [squared, k]) => ({ kind: "quartic-bond", atoms, r0: Math.sqrt(squared), k }),
  ANGLES: bend,
  G96ANGLES: (atoms, [cosine, k]) => ({ kind: "cosine-angle", atoms, theta0: Math.acos(cosine), k }),
  UREY_BRADLEY: (atoms, values) => [bend(atoms, values), spring([atoms[0], atoms[2]], values.slice(2))],
  PDIHS: periodic,
  PIDIHS: periodic,
  IDIHS: (atoms, [angle, k]) => ({ kind: "harmonic-improper", atoms, phi0: radians(angle), k }),
  RBDIHS: (atoms, c) => ({ kind: "ryckaert-bellemans", atoms, c }),
  FOURDIHS: (atoms, [f1, f2, f3, f4]) => ({
    kind: "ryckaert-bellemans",
    atoms,
    c: [f2 + 0.5 * (f1 + f3), 0.5 * (-f1 + 3 * f3), -f2 + 4 * f4, -2 * f3, -4 * f4, 0],
  }),
  LJ14: (atoms, [c6, c12], { charges, fudgeQQ }) =>
    pair(atoms, c6, c12, fudgeQQ * charges[atoms[0]] * charges[atoms[1]]),
  LJC14_Q: (atoms, [fudgeQQ, qi, qj, c6, c12]) => pair(atoms, c6, c12, fudgeQQ * qi * qj),
};

function dumpedTerms(dump) {
  const { types, charges, lennardJones, exclusions, interactions } = dump;
  const nonbonded = types.flatMap((_, i) =>
    [...types.keys()]
      .filter((j) => j > i && !exclusions[i].includes(j))
      .map((j) => pair([i, j], ...lennardJones[types[i]][types[j]], charges[i] * charges[j])),
  );
  const listed = interactions.flatMap(([name, atoms, values]) => DUMPED[name](atoms, values, dump));
  return [...listed, ...nonbonded].filter((term) =>
    [term.k, term.c, term.c6, term.c12, term.coulomb].flat().some(Boolean),
  );
}

/** Terms in an order that depends on neither the file's order nor the direction of their atoms. */
function canonical(terms) {
  const rows = terms.map(({ kind, atoms, ...parameters }) => ({
    label: `${kind} ${(atoms[0] < atoms.at(-1) ? atoms : atoms.toReversed()).join(" ")}`,
    values: Object.keys(parameters)
      .sort()
      .flatMap((key) => parameters[key]),
  }));
  const key = ({ label, values }) => `${label}: ${values.map((value) => value.toPrecision(3))}`;
  return rows.sort((a, b) => (key(a) < key(b) ? -1 : 1));
}

describe("the reader against GROMACS and OpenMM", () => {
  test.each(Object.keys(MOLECULES))("%s has the terms and masses of gmx dump", (name) => {
    const { gromacs } = MOLECULES[name];
    const topology = read(name);
    const [actual, expected] = [canonical(topology.terms), canonical(dumpedTerms(gromacs))];
    expect(actual.map((row) => row.label)).toEqual(expected.map((row) => row.label));
    // gmx dump prints six digits.
    const differs = (row, index) =>
      row.values.some((value, column) => !(Math.abs(value - expected[index].values[column]) <= 1e-5 * Math.abs(value)));
    expect(actual.filter(differs)).toEqual([]);
    expect(topology.atoms.map((atom) => atom.mass)).toEqual(gromacs.masses.map((mass) => expect.closeTo(mass, 3)));
  });

  const withEnergies = Object.keys(MOLECULES).filter((name) => MOLECULES[name].conformations.length > 0);
  test.each(withEnergies)("%s has OpenMM's energies to 1e-3 kJ/mol", (name) => {
    const topology = read(name);
    for (const { positions, energy } of MOLECULES[name].conformations) {
      expect(Math.abs(topologyEnergy(topology, positions) - energy)).toBeLessThan(1e-3);
    }
  });
});

describe("the project's own topologies", () => {
  const shipped = Object.values(MOLECULES).filter(({ topology }) => !topology.startsWith("test/"));
  test.each(shipped.map(({ topology }) => topology))("%s needs no other file, and is plain JSON", (path) => {
    const topology = readTopology({ name: path, content: projectText(path) });
    expect(JSON.parse(JSON.stringify(topology))).toEqual(topology);
  });

  test.each([
    ["ethanol", "opls-ethanol"],
    ["alanine-dipeptide", "amber-alanine"],
  ])("%s has the terms that the installed force field gives", (own, installed) => {
    const names = (topology) => topology.atoms.map(({ residue, name }) => `${residue} ${name}`);
    const [ours, theirs] = [read(own), read(installed)];
    const renumber = (atom) => names(ours).indexOf(names(theirs)[atom]);
    const renumbered = theirs.terms.map((term) => ({ ...term, atoms: term.atoms.map(renumber) }));
    const rounded = (terms) =>
      canonical(terms).map(({ label, values }) => [label, values.map((x) => x.toPrecision(9))]);
    expect(rounded(ours.terms)).toEqual(rounded(renumbered));
  });
});
