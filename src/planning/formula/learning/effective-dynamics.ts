// The coefficients of the effective dynamics, on a grid. With ξ the slow variables in terms of the positions,
// σ² = E[∇ξ ∇ξᵀ | z] and β b = −σ² ∇βA + ∇·σ². That equals E[−β∇V·∇ξ + Δξ | z], without the noise of stiff forces.
// Ā stands for A, as in the paper: a drift that fought the macro test's own energy would leave chains stuck.
import { InputError } from "../../../base/errors.js";
import { gradient } from "../../../expression/differentiate.js";
import * as n from "../../../expression/node.js";
import { cost, substitute, withoutConstant } from "../../../expression/traverse.js";
import type { Backend } from "../../../kernel/backend.js";
import type { Span } from "../../../kernel/histograms.js";
import type { Reconstruction } from "../../../kernel/formula/reconstruction.js";
import type { GridAxis } from "../../../model/grid.js";
import { nodeAt, nodeCount, unravel } from "../../../model/interpolate.js";
import type { Model } from "../../../model/model.js";
import type { Random } from "../../../base/random.js";
import { logSumExp } from "../tuning/survey.js";
import type { DynamicsTable } from "../../../kernel/formula/dynamics.js";

/** The nodes along an axis, by dimension. */
const SIDES = [256, 48, 16, 8, 6];
const WORK = 2e10;
const MOST_ROWS = 2 ** 18;

export function checkDynamicsSize({ slow }: Model): void {
  if (slow.length <= SIDES.length) return;
  const limit = `a grid is limited to ${SIDES.length} slow variables, and this model has ${slow.length}`;
  throw new InputError(`${limit}. Give the model its "dynamics", or choose another proposal.`, { key: "proposal" });
}

export async function computeDynamics(
  model: Model,
  reconstruction: Reconstruction,
  spans: Span[],
  backend: Backend,
  random: Random,
): Promise<DynamicsTable> {
  const { slow, fast } = model;
  const size = slow.length;
  const axes = slow.map(({ name, periodic }, i): GridAxis => {
    const spacing = (spans[i][1] - spans[i][0]) / SIDES[size - 1];
    return { variable: name, first: spans[i][0] + spacing / 2, spacing, count: SIDES[size - 1], periodic };
  });
  const { coordinates, positions, variables } = model.cartesian();
  const gradients = variables.slice(0, size).map((variable) => gradient(variable, coordinates));
  const gram = gradients.flatMap((a) => gradients.map((b) => n.sum(a.map((entry, k) => n.mul(entry, b[k])))));
  const atState = substitute(
    substitute(gram, coordinates, positions),
    fast.map(({ symbol }) => symbol),
    reconstruction.fast,
  );
  const outputs = [reconstruction.defined, withoutConstant(reconstruction.logWeight), ...atState];

  // The same draws at every node keep the differences between nodes smooth.
  const inputs = [...slow.map(({ symbol }) => symbol), ...reconstruction.normals];
  const nodes = nodeCount(axes);
  const count = 2 * Math.max(4, Math.floor(Math.min(MOST_ROWS, WORK / cost(outputs)) / nodes / 2));
  const draws = random.antithetic(count, reconstruction.normals.length);
  const rows = new Float64Array(nodes * count * inputs.length);
  for (let node = 0; node < nodes; node++) {
    const z = nodeAt(node, axes);
    draws.forEach((normals, draw) => rows.set([...z, ...normals], (node * count + draw) * inputs.length));
  }
  const values = await backend.evaluate(inputs, outputs, rows);

  const estimates = Array.from({ length: nodes }, (_, node) => {
    const samples = draws
      .map((_, draw) => outputs.map((_, i) => values[(node * count + draw) * outputs.length + i]))
      .filter((sample) => sample[0] === 1 && sample.every(Number.isFinite));
    const normaliser = logSumExp(samples.map((sample) => sample[1]));
    const mean = (i: number): number =>
      samples.reduce((total, sample) => total + Math.exp(sample[1] - normaliser) * sample[2 + i], 0);
    return samples.length > 0 ? gram.map((_, i) => mean(i)) : undefined;
  });
  const fallback = estimates.find(Boolean);
  if (!fallback) throw new InputError("the energy is undefined on the whole grid of the effective dynamics.");
  const diffusion = slow.map((_, i) =>
    slow.map((_, j) => estimates.map((estimate) => (estimate ?? fallback)[i * size + j])),
  );
  const divergence = diffusion.map((row) =>
    estimates.map((_, node) => row.reduce((total, entry, j) => total + slope(entry, node, j, axes), 0)),
  );
  return { axes, divergence, diffusion };
}

/** A central difference along axis k, one-sided at an end. */
function slope(values: number[], node: number, k: number, axes: GridAxis[]): number {
  const { count, periodic, spacing } = axes[k];
  const index = unravel(node, axes)[k];
  const [down, up] = [periodic || index > 0 ? 1 : 0, periodic || index < count - 1 ? 1 : 0];
  const at = (offset: number): number =>
    values[node + (((index + offset + count) % count) - index) * nodeCount(axes.slice(k + 1))];
  return (at(up) - at(-down)) / ((up + down) * spacing);
}
