import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { projectPath } from "./molecule-fixtures.js";

const COULOMB = 138.935457644;

/** The pairs that OpenMM's NonbondedForce makes of the atoms. The fixture leaves them out, as they are many. */
function pairsOf({ atoms, excluded }) {
  const isExcluded = new Set(excluded.flatMap(([i, j]) => [`${i} ${j}`, `${j} ${i}`]));
  const pair = (i, j) => {
    const [a, b] = [atoms[i], atoms[j]];
    const [sixth, depth] = [((a.sigma + b.sigma) / 2) ** 6, 4 * Math.sqrt(a.epsilon * b.epsilon)];
    return {
      kind: "pair",
      atoms: [i, j],
      c6: depth * sixth,
      c12: depth * sixth ** 2,
      coulomb: COULOMB * a.charge * b.charge,
    };
  };
  return atoms.flatMap((_, i) =>
    atoms.slice(0, i).flatMap((_, j) => (isExcluded.has(`${i} ${j}`) ? [] : [pair(i, j)])),
  );
}

/** What scripts/fixtures/forces.py wrote. Each geometry has the energy and forces of `springs`, `rest` and `solvent`. */
export const FORCE_CASES = Object.fromEntries(
  Object.entries(JSON.parse(gunzipSync(readFileSync(projectPath("test/fixtures/forces.json.gz")))).cases).map(
    ([name, { geometries, dielectric, ...molecule }]) => {
      const topology = { ...molecule, name, terms: [...molecule.terms, ...pairsOf(molecule)] };
      return [name, { topology, geometries, solvent: { dielectric } }];
    },
  ),
);

export const isSpring = ({ kind }) => /bond|angle|improper/.test(kind);

export const largestGap = (a, b) => Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i])));
