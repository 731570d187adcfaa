// Compares a topology with what scripts/fixtures/sage.py recorded from the OpenFF toolkit.
import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { COULOMB_CONSTANT } from "../../src/molecule/topology.js";
import { topologyEnergy } from "./topology-energy.js";

/** In e. The network's weights are stored in 16 bits. */
const CHARGE_TOLERANCE = 1e-4;

export const toolkitRecords = (name) => JSON.parse(readFileSync(`test/fixtures/sage/${name}.json`, "utf8"));

export function digestOf(topology) {
  const { atoms, terms } = topology;
  const scrambled = Array.from({ length: 3 * atoms.length }, (_, i) => 0.1 * Math.sin((i + 1) ** 2));
  const ofKind = (kind) => terms.filter((term) => term.kind === kind);
  const energy = (kind) => topologyEnergy({ ...topology, terms: ofKind(kind) }, scrambled);
  const weighted = (valueOf) =>
    ofKind("pair").reduce(
      (sum, term) => sum + (2 + Math.sin((term.atoms[0] + 1) * (term.atoms[1] + 1))) * valueOf(term),
      0,
    );
  return {
    bonds: energy("harmonic-bond"),
    angles: energy("harmonic-angle"),
    torsions: energy("periodic-dihedral"),
    c6: weighted(({ c6 }) => c6),
    c12: weighted(({ c12 }) => c12),
    coulombScale: weighted(
      ({ atoms: [i, j], coulomb }) => coulomb && coulomb / (COULOMB_CONSTANT * atoms[i].charge * atoms[j].charge),
    ),
  };
}

export function expectToolkitAgreement(topology, { digest, charges }) {
  for (const [key, value] of Object.entries(digestOf(topology))) {
    expect(Math.abs(value - digest[key]), key).toBeLessThanOrEqual(1e-7 * Math.abs(digest[key]));
  }
  expect(topology.atoms).toHaveLength(charges.length);
  const errors = topology.atoms.map(({ charge }, atom) => Math.abs(charge - charges[atom]));
  expect(Math.max(...errors), "charges").toBeLessThan(CHARGE_TOLERANCE);
}
