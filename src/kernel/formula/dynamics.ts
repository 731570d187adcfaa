// The coefficients of the effective dynamics, from their table.
import * as n from "../../expression/node.js";
import type { Node } from "../../expression/node.js";
import type { Model } from "../../model/model.js";
import { gradient } from "../../expression/differentiate.js";
import type { GridAxis } from "../../model/grid.js";
import { interpolate } from "../../model/interpolate.js";

export interface DynamicsTable {
  axes: GridAxis[];
  /** ∇·σ² for each variable. The steep rest of β b is differentiated, not interpolated. */
  divergence: number[][];
  diffusion: number[][][];
}

/** β b and σ², in terms of the slow variables. */
export function interpolateDynamics(
  table: DynamicsTable,
  { slow }: Model,
  energy: Node,
): { force: Node[]; diffusion: Node[][] } {
  const between = (values: number[]): Node => interpolate({ axes: table.axes, values }, slow);
  const lower = table.diffusion.map((row, i) => row.slice(0, i + 1).map(between));
  const diffusion = slow.map((_, i) => slow.map((_, j) => lower[Math.max(i, j)][Math.min(i, j)]));
  const slopes = gradient(
    energy,
    slow.map(({ symbol }) => symbol),
  );
  const force = diffusion.map((row, i) =>
    n.sub(between(table.divergence[i]), n.sum(row.map((entry, j) => n.mul(entry, slopes[j])))),
  );
  return { force, diffusion };
}
