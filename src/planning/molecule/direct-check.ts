// Whether direct reconstruction is safe alone. Its own draws cannot tell, since they seldom reach the states where its
// normal is too thin. So it is tried on states that the other kernel found.
import { Random } from "../../base/random.js";
import { toFunction } from "../../expression/emit-js.js";
import type { Graphs } from "../../kernel/formula/graphs.js";
import { energyOf } from "../../kernel/formula/landscape.js";
import { basisFunctions } from "../../kernel/formula/reconstruction.js";
import { Starts } from "../../kernel/formula/starts.js";
import { logWeightOf } from "../formula/tuning/survey.js";

const PROPOSALS = 512;

/** For each geometry, the steps for which a chain would stay there. It is infinite where it could never go. */
export function holdingTimes(graphs: Graphs, geometries: readonly ArrayLike<number>[]): number[] {
  const { model, macro, reconstruction, plan } = graphs;
  const [logWeight, energy] = [logWeightOf(macro.z, reconstruction), energyOf(macro)];
  const weightOf = (z: Float64Array, normals: Float64Array): number => logWeight(z, normals) + energy(z);
  const [starts, random] = [new Starts(graphs, "pilot"), new Random(plan.settings.seed, "safety")];
  const offered = Array.from({ length: PROPOSALS }, (_, i) =>
    weightOf(starts.draw(i, 0).slice(0, macro.z.length), random.normals(reconstruction.normals.length)),
  );

  const { coordinates, variables } = model.cartesian();
  const measure = toFunction(coordinates, variables);
  const normalsOf = inverseReconstruction(graphs);
  return geometries.map((geometry) => {
    const values = measure(geometry);
    const z = Float64Array.from(values.slice(0, macro.z.length));
    const weight = weightOf(z, normalsOf(z, values.slice(z.length)));
    const leaving = offered.reduce((sum, other) => sum + Math.min(1, Math.exp(other - weight)), 0);
    return weight > -Infinity ? PROPOSALS / leaving : Infinity;
  });
}

/** The normals that rebuild some fast variables. A molecule's first guesses are constants. */
function inverseReconstruction({ model, macro, plan }: Graphs): (z: Float64Array, fast: number[]) => Float64Array {
  const { basis, rows } = plan.reconstruction!;
  const basisAt = toFunction(macro.z, basisFunctions(basis, model));
  const combine = (terms: [number, number][], values: number[]): number =>
    terms.reduce((sum, [j, coefficient]) => sum + coefficient * values[j], 0);
  return (z, fast) => {
    const functions = basisAt(z);
    const noise = model.fast.map(({ mean, sd }, i) => (fast[i] - mean.value) / sd.value);
    const draws = rows.map(
      (row, i) => (noise[i] - combine(row.basis, functions) - combine(row.earlier, noise)) / row.sd,
    );
    // The last normal chooses the narrow part of the mixture, whose density is the same either way.
    return Float64Array.of(...draws, 0);
  };
}
